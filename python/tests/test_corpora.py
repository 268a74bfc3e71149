"""Corpora as Python's own libraries write them, and as iterables."""

import csv
import itertools
import json
import os
import signal
import subprocess
import sys
import threading

import pandas
import pytest

import morphcut

AWKWARD = [
    ('قال "نعم"، ثم ذهب.', '"Yes," he said; then he left.'),
    ("سطر أول\nوسطر ثان.", "One line\nand another, in C:\\temp."),
]


def writers(pairs):
    named, bare = pandas.DataFrame(pairs, columns=["ar", "en"]), pandas.DataFrame(pairs)
    longer = named.assign(en_len=named.en.str.len(), score=float("inf"), kept=True)
    yield from (named.to_csv, bare.to_csv, longer[longer.columns[::-1]].to_csv)
    yield lambda path: bare.to_csv(path, index=False)
    yield lambda path: named.to_csv(path, sep="\t", header=False)
    yield lambda path: longer.to_csv(path, sep=";", decimal=",", encoding="utf-16")
    yield lambda path: longer.to_json(path, orient="records", lines=True)
    yield lambda path: path.write_text("\n".join(map(json.dumps, longer.to_dict("records"))))
    styles = [{"quoting": q} for q in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC)]
    styles += [{"quoting": csv.QUOTE_NONE, "escapechar": "\\"}]
    styles += [{"doublequote": False, "escapechar": "\\"}]
    for style, delimiter in itertools.product(styles, ",\t"):

        def write(path, style=style, delimiter=delimiter):
            with path.open("w", newline="", encoding="utf-8") as file:
                rows = [("id", "Arabic", "English"), *((i, *pair) for i, pair in enumerate(pairs))]
                csv.writer(file, delimiter=delimiter, **style).writerows(rows)

        yield write


def test_every_file_of_pandas_and_csv_gives_the_pairs_in_it(sample, tmp_path, capsys):
    pairs = [*zip(sample[0][:10], sample[1], strict=False), *AWKWARD]
    options = {"lang": "ar", "no_deletion": True, "quiet": True, "out": tmp_path}

    def texts(name):
        return [(tmp_path / file).read_text("utf-8") for file in (f"{name}.reduced", "target.tok")]

    morphcut.run(*zip(*pairs, strict=True), **options)
    expected = texts("source")
    for number, write in enumerate(writers(pairs)):
        write(tmp_path / "corpus")
        morphcut.run(corpus=tmp_path / "corpus", **options)
        assert texts("corpus") == expected, number
        assert "12 pairs" in capsys.readouterr().err


def test_a_run_on_lists_resumes(sample, tmp_path, caplog):
    late, row = tmp_path / "late", "1\tكتب\t_\tVERB\t_\t_\t0\t_\t_\t_\n"
    options = {"lang": "ar", "apply": late, "checkpoint_every": 0, "out": tmp_path}
    late.write_text(row + "2\tbroken\n", "utf-8")
    with pytest.raises(morphcut.InputError):
        morphcut.run(sample[0][:40], sample[1][:40], **options)
    late.write_text(row, "utf-8")
    with caplog.at_level("INFO", "morphcut"):
        morphcut.run(sample[0][:40], sample[1][:40], resume=True, **options)
    assert "training the tagger is already done" in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGKILL")
def test_a_kill_leaves_no_copy_of_the_corpus(tmp_path):
    script = """
import morphcut, os
def sentences():
    yield from ["ذهب الولد"] * 50000
    os.kill(os.getpid(), 9)
morphcut.run(sentences(), ["the boy went"], lang="ar", tmp_dir=".", out="out")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -9
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="the threads are listed in /proc")
def test_ctrl_c_does_not_wait_for_a_long_document(result, sample):
    before, workers = set(os.listdir("/proc/self/task")), set()

    def interrupt_once_it_works():
        own = {str(threading.get_native_id())}
        while not workers:
            workers.update(set(os.listdir("/proc/self/task")) - before - own)
        os.kill(os.getpid(), signal.SIGINT)

    document = " ".join(sample[0]) * 200
    # A process that a script has started in the background ignores the signal.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Thread(target=interrupt_once_it_works, daemon=True).start()
            result.tagger.reduce_batch([document], threads=1)
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert workers & set(os.listdir("/proc/self/task"))
