"""The examples, run as their users run them."""

import json
import os
import shutil
import subprocess
import sys

import nbclient
import nbformat
import pytest
from conftest import ROOT


def example(name, *arguments, **environment):
    call = [sys.executable, ROOT / "examples" / name, *arguments]
    subprocess.run(call, check=True, env=os.environ | environment)


def test_datasets_maps_in_two_processes(result, sample, tmp_path):
    corpus, out = tmp_path / "in.jsonl", tmp_path / "out.jsonl"
    corpus.write_text("\n".join(json.dumps({"ar": line}) for line in sample[2]))
    offline = {"HF_HOME": str(tmp_path), "HF_HUB_OFFLINE": "1"}
    example("datasets_map.py", result.out / "tagger.model", corpus, out, **offline)
    found = [json.loads(line)["reduced"] for line in out.read_text().splitlines()]
    assert found == result.tagger.reduce_batch(sample[2])


@pytest.mark.skipif(not shutil.which("java"), reason="Spark needs Java")
def test_spark_broadcasts_a_tagger(result, sample, tmp_path):
    arguments = result.out / "tagger.model", ROOT / "src/sample/test.ar", tmp_path / "out"
    example(
        "spark_broadcast.py", *arguments, PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1"
    )
    text = "".join(part.read_text("utf-8") for part in sorted(tmp_path.glob("out/part-*")))
    assert text.splitlines() == result.tagger.reduce_batch(sample[2])


def test_the_notebook_compares_both_taggers(tmp_path):
    notebook = nbformat.read(ROOT / "examples/compare.ipynb", as_version=4)
    shutil.copytree(ROOT / "src/sample", tmp_path / "src/sample")
    nbclient.execute(notebook, cwd=tmp_path / "src")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<iframe" in out.get("data", {}).get("text/html", "") for out in outputs) == 2
    printed = "".join(output.text for output in notebook.cells[-1].outputs)
    rows = [line.split() for line in printed.splitlines()]
    assert [row[0] for row in rows] == ["crf", "bilstm"]
    assert all(float(row[1].rstrip("%")) > 70 for row in rows)
