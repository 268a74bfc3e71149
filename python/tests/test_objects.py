"""The job and the four objects, as a script uses them."""

import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from itertools import cycle, islice

import pytest
from conftest import ROOT

import morphcut


def command(*arguments):
    call = [sys.executable, "-m", "morphcut", *map(str, arguments)]
    return subprocess.run(call, capture_output=True, check=True, encoding="utf-8").stdout


def test_run_and_reduce_batch_give_what_the_command_gives(result, sample, tmp_path):
    files = ROOT / "src/sample"
    sides = ["--source", files / "train.ar", "--target", files / "train.en"]
    command("run", "--lang", "ar", "--reorder", *sides, "--out", tmp_path)
    assert result.tagger.to_bytes() == (tmp_path / "tagger.model").read_bytes()
    assert result.report == json.loads((result.out / "report.json").read_text("utf-8"))
    assert "<iframe" in result._repr_html_()
    lines = command("reduce", "-m", tmp_path / "tagger.model", files / "test.ar").splitlines()
    assert result.tagger.reduce_batch(iter(sample[2])) == lines
    assert [result.tagger.explain(line).text for line in sample[2]] == lines


def test_a_published_corpus_is_read(result, sample, tmp_path):
    pairs = zip(sample[0], sample[1], strict=True)
    path = tmp_path / "pairs.jsonl"
    path.write_text("\n".join(json.dumps({"ar": ar, "en": en}) for ar, en in pairs))
    other = morphcut.run(corpus=path, lang="ar", reorder=True, out=tmp_path)
    assert other.tagger.to_bytes() == result.tagger.to_bytes()


def test_spans_index_the_str():
    line = "😀 وَالْكِتَابُ"
    word = morphcut.Segmenter("ar").segment(line).words[1]
    assert [line[m.start : m.end] for m in word.morphemes] == ["وَ", "الْ", "كِتَابُ"]
    assert [m.role for m in word.morphemes] == ["prefix", "prefix", "stem"]


def test_the_four_objects_train_from_memory_and_pickle(sample):
    def copy(thing):
        return pickle.loads(pickle.dumps(thing))

    segmenter = copy(morphcut.Segmenter("ar"))
    english = [line.lower().rstrip(".?").split() for line in sample[1]]
    pairs = list(zip(segmenter.segment_batch(sample[0]), english, strict=True))
    aligner = copy(morphcut.Aligner.train(iter(pairs)))
    assert aligner.align(["ال", "كتاب"], ["the", "book"]) == [(0, 0), (1, 1)]
    linked = [(*pair, aligner.align(*pair)) for pair in pairs]
    tagger = copy(morphcut.Tagger.train(linked, segmenter=segmenter))
    assert tagger.reduce("شرحت المعلمة الدرس").endswith("ال درس")
    order = copy(morphcut.Reorderer.train(linked)).order(segmenter.segment("قرأ الولد الكتاب"))
    assert sorted(order) == list(range(5)) and order.index(2) < order.index(0)


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_batches_work_after_a_fork(result, sample):
    expected = result.tagger.reduce_batch(sample[2])
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.map_async(result.tagger.reduce_batch, [sample[2]] * 2).get(timeout=120)
    assert found == [expected] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="no kill")
@pytest.mark.parametrize("job", ["run", "fit", "reduce"])
def test_ctrl_c_ends_a_long_job_and_leaves_all_usable(job, result, sample, tmp_path):
    sides = [list(islice(cycle(side), 300_000)) for side in sample[:2]]
    jobs = {
        "run": lambda: morphcut.run(*sides, lang="ar", out=tmp_path),
        "fit": lambda: morphcut.CRF().fit(cycle([([["a"], ["b"]], ["A", "B"])])),
        "reduce": lambda: result.tagger.reduce_batch(cycle(sample[0])),
    }
    threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        jobs[job]()
    assert not (tmp_path / "tagger.model").exists()
    assert morphcut.CRF().fit([[["a"]]], [["A"]]).predict_single([["a"]]) == ["A"]


def test_other_threads_run_during_a_batch(result, sample):
    ticks, lines = [], [" ".join(sample[0][:50])] * 1000
    worker = threading.Thread(target=result.tagger.reduce_batch, args=(lines,))
    worker.start()
    while worker.is_alive():
        ticks.append(time.sleep(0.001))
    assert len(ticks) > 10


def test_errors_have_a_type_a_place_and_a_remedy(tmp_path):
    with pytest.raises(morphcut.InputError) as caught:
        morphcut.run(["كتاب", "قلم"], ["book"], lang="ar", out=tmp_path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.file.endswith("target") and error.line == 2 and "line by line" in error.remedy
    with pytest.raises(morphcut.OptionsError, match="did you mean `reorder`"):
        morphcut.run(reordr=True)
    with pytest.raises(morphcut.OptionsError, match="threshold"):
        morphcut.run(threshold="high", out=tmp_path)
    with pytest.raises(morphcut.ModelError):
        morphcut.Tagger.from_bytes(b"MORPHCUT")
    with pytest.raises(OSError, match="check the path"):
        morphcut.Aligner.load(tmp_path / "missing")


def test_the_first_pickles_still_open():
    stored = pickle.loads((ROOT / "python/tests/objects-v1.pickle").read_bytes())
    line, sentence = stored["line"], stored["sentence"]
    assert stored["segmenter"].segment(line) == sentence
    assert stored["tagger"].explain(line).text == stored["reduction"].text
    assert stored["aligner"].align(sentence, stored["english"]) == stored["links"]
    assert stored["reorderer"].order(sentence) == stored["order"]
    assert stored["crf"].predict_single([{"size": 3.0}, {"w": "end"}]) == ["BIG", "END"]


def test_a_built_in_tagger_needs_no_corpus_and_pickles(sample):
    tagger = morphcut.Tagger.built_in("ar")
    lines = command("reduce", "--lang", "ar", ROOT / "src/sample/test.ar").splitlines()
    assert pickle.loads(pickle.dumps(tagger)).reduce_batch(sample[2]) == lines
    with pytest.raises(morphcut.OptionsError, match="no tagger ships"):
        morphcut.Tagger.built_in("en")
