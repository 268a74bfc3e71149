"""Each keyword means what the flag of its name means."""

import json
import math
import re
import struct
import subprocess
import sys

import pytest
from conftest import ROOT

import morphcut

DATA = ROOT / "tests/data"
RAW = {"source": ROOT / "src/sample/train.ar", "target": ROOT / "src/sample/train.en"}
LINKED = {"source": DATA / "train.ana", "target": DATA / "train.tok.en"}
# A name with a dot is a file that the `folder` fixture writes.
JOBS = [
    {
        **RAW,
        "lang": "ar",
        "verb_agreement": True,
        "fold": True,
        "protect": ["-?المدرسة", "[0-9]+"],
        "lexicon": "words.txt",
        "apply": [ROOT / "src/sample/test.ar"],
        "links_for": "intersection",
        "hard": True,
        "merge": True,
        "threshold": 0.7,
        "keep": "PRON,PREP",
        "escape_moses": True,
        "reorder": True,
        "keep_case": True,
        "variance": 0.3,
        "l1": 0.01,
        "min_count": 2,
        "no_prune": True,
        "tolerance": 0.01,
        "seed": 3,
        "threads": 1,
        "memory": "300M",
        "tmp_dir": "scratch.d",
        "resume": True,
        "checkpoint_every": 100,
    },
    {
        "corpus": "pairs.tsv",
        "corpus_format": "tab,no-header",
        "source_field": 2,
        "target_field": 1,
        "encoding": "utf-8",
        "analyser": DATA / "arabic-v2.model",
        "scheme": "d2",
        "pretokenised": True,
        "no_deletion": True,
        "from_scratch": True,
        "all_pairs": True,
    },
    {
        **LINKED,
        "links": "swapped.links",
        "swap_links": True,
        "links_from_one": True,
        "format": "analysed",
        "stem_tags": "PRON",
        "case_tags": ["NSUFF"],
        "no_glue": True,
        "match_length": True,
        "kind": "perceptron",
        "task": "deletion",
        "template": "small.template",
        "max_iterations": 3,
    },
    {**LINKED, "soft": True, "init": DATA / "tagger-v1.model", "dev": DATA / "checkpoint-v1.cols"},
    {
        **LINKED,
        "kind": "bilstm",
        "hidden": 4,
        "dropout": 0.2,
        "learning_rate": 0.01,
        "batch_size": 50,
        "patience": 1,
        "no_direct_features": True,
        "max_iterations": 1,
    },
    {
        **LINKED,
        "kind": "transformer",
        "encoder": "tiny",
        "encoder_layers": 1,
        "batch_size": 4,
        "max_iterations": 1,
    },
]
# These choose where the results go, and what the command prints.
OUTPUT_FLAGS = {"out", "quiet", "verbose", "json", "help"}


def command(*arguments, folder=None):
    call = [sys.executable, "-m", "morphcut", *arguments]
    return subprocess.run(call, capture_output=True, encoding="utf-8", cwd=folder)


def flags(keywords):
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        values = value if isinstance(value, list) else [value]
        yield from [flag] if value is True else (f"{flag}={item}" for item in values)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def write_encoder(folder):
    """A BERT of one layer and width 2, which knows no piece."""
    linear = ["attention.self.query", "attention.self.key", "attention.self.value"]
    linear += ["attention.output.dense", "intermediate.dense", "output.dense"]
    shapes = {
        f"embeddings.{kind}_embeddings.weight": [16, 2]
        for kind in ("word", "position", "token_type")
    }
    for name in linear:
        shapes |= {f"encoder.layer.0.{name}.weight": [2, 2], f"encoder.layer.0.{name}.bias": [2]}
    for name in ("embeddings", "encoder.layer.0.attention.output", "encoder.layer.0.output"):
        shapes |= {f"{name}.LayerNorm.{part}": [2] for part in ("weight", "bias")}
    header, data = {}, b""
    for name, shape in shapes.items():
        own = b"".join(struct.pack("<f", math.sin(len(data) + i)) for i in range(math.prod(shape)))
        header[name] = {
            "dtype": "F32",
            "shape": shape,
            "data_offsets": [len(data), len(data + own)],
        }
        data += own
    text = json.dumps(header).encode()
    sizes = {"hidden_size": 2, "intermediate_size": 2, "max_position_embeddings": 16}
    tokenizer = {
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
        "model": {"type": "WordLevel", "unk_token": "[UNK]", "vocab": {"[UNK]": 0}},
    }
    folder.mkdir()
    (folder / "model.safetensors").write_bytes(struct.pack("<Q", len(text)) + text + data)
    (folder / "config.json").write_text(
        json.dumps(sizes | {"num_attention_heads": 1, "num_hidden_layers": 1})
    )
    (folder / "tokenizer.json").write_text(json.dumps(tokenizer))


@pytest.fixture
def folder(sample, tmp_path, monkeypatch):
    def swapped(link):
        return f"{int(link[2]) + 1}-{int(link[1]) + 1}"

    pairs = zip(sample[1], sample[0], strict=True)
    files = {
        "words.txt": "المعلمة\n",
        "pairs.tsv": "".join(f"{english}\t{arabic}\n" for english, arabic in pairs),
        "swapped.links": re.sub(r"(\d+)-(\d+)", swapped, (DATA / "train.links").read_text()),
        "small.template": "U0:%x[0,0]\nB\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    write_encoder(tmp_path / "tiny")
    (tmp_path / "scratch.d").mkdir()
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_jobs_below_use_every_flag_of_run():
    listed = re.findall(r"^ +(?:-\w, )?--([a-z0-9-]+)", command("run", "-h").stdout, re.MULTILINE)
    used = {name for job in JOBS for name in job}
    assert {name.replace("-", "_") for name in listed} == used | OUTPUT_FLAGS


@pytest.mark.parametrize("keywords", JOBS)
def test_keywords_write_what_their_flags_write(keywords, folder):
    ran = command("run", "--out=by-flags", *flags(keywords), folder=folder)
    assert ran.returncode == 0, ran.stderr
    morphcut.run(out="by-keywords", **keywords)
    assert contents(folder / "by-keywords") == contents(folder / "by-flags")


@pytest.mark.parametrize(
    ("keywords", "flag"),
    [
        ({"soft": False}, "--hard"),
        ({"merge": False}, "--no-merge"),
        ({"no_merge": True}, "--no-glue"),
    ],
)
def test_false_means_the_opposite_flag(keywords, flag, folder):
    assert command("run", flag, *flags(LINKED), "--out=flag", folder=folder).returncode == 0
    default = morphcut.run(**LINKED, out="default").tagger.to_bytes()
    given = morphcut.run(**LINKED, **keywords, out="keyword").tagger.to_bytes()
    assert given == (folder / "flag/tagger.model").read_bytes() != default


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"hard": True, "soft": True}, "soft"),
        ({"no_deletion": True, "threshold": 0.5}, "threshold"),
        ({"no_deletion": True, "match_length": True}, "match_length"),
        ({"source_field": "ar"}, "corpus"),
        ({**RAW, "corpus": "pairs.tsv"}, "corpus"),
        ({"source": RAW["source"]}, "target"),
        ({**LINKED, "swap_links": True}, "links"),
        ({"kind": "forest"}, "kind"),
        ({"min_count": 1.5}, "min_count"),
    ],
)
def test_what_the_command_refuses_is_refused(keywords, named, folder):
    assert command("run", *flags(keywords), folder=folder).returncode == 2
    with pytest.raises(morphcut.OptionsError, match=f"the option `{named}`"):
        morphcut.run(**keywords)


def test_numbers_are_taken_in_any_type(folder):
    job = {"corpus": "pairs.tsv", "lang": "ar", "source_field": 2, "max_iterations": 2.0}
    result = morphcut.run(**job, memory=2e9, variance=float("inf"), threads=0)
    assert result.report["tagger"]["iterations"] == 2
    described = json.loads(command("inspect", "--json", result.out / "tagger.model").stdout)
    assert described["training"]["variance"] is None


def test_the_keywords_of_reducing_are_its_flags(result, sample):
    keywords = {"threshold": 0.2, "keep": "NSUFF, CONJ", "explain": True, "no_reorder": True}
    keywords |= {"escape_moses": True, "format": "tokens"}
    model, text = result.out / "tagger.model", ROOT / "src/sample/test.ar"
    expected = command("reduce", "-m", model, text, *flags(keywords)).stdout.splitlines()
    assert result.tagger.reduce_batch(sample[2], **keywords) == expected
    assert expected != result.tagger.reduce_batch(sample[2], **keywords | {"keep": "CONJ"})


def test_factors_and_json_lose_nothing(result):
    line = "قرأتِ المعلمةُ قصتها الجديدة"
    factored = result.tagger.reduce(line, to="factors")
    assert [factored] == result.tagger.reduce_batch([line], to="factors")
    assert morphcut.join_factors(factored) == "قرأت المعلمة قصتها الجديدة"
    tokens = json.loads(result.tagger.reduce(line, to="jsonl"))["tokens"]
    ordered = sorted(tokens, key=lambda token: token["position"])
    assert " ".join(token["form"] for token in ordered) == result.tagger.reduce(line)
    assert "معلمةُ" in [line[token["start"] : token["end"]] for token in tokens]
    with pytest.raises(morphcut.InputError, match="not a token with its factors"):
        morphcut.join_factors(line)


def test_a_table_is_no_batch_of_sentences(result):
    import pandas

    columns = {"ar": ["كتاب"], "en": ["book"]}
    for table in columns, pandas.DataFrame(columns):
        with pytest.raises(TypeError, match="one of its columns"):
            result.tagger.reduce_batch(table)
        with pytest.raises(TypeError, match="one of its columns"):
            morphcut.run(table, columns["en"])
    assert result.tagger.reduce_batch(pandas.DataFrame(columns)["ar"]) == ["كتاب"]
