"""The Python package beside sklearn-crfsuite and beside the command. It must be installed."""

import argparse
import itertools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import sklearn_crfsuite
from harness import Bench

import morphcut

COLUMNS = ["data", "measure", "morphcut", "peer", "ratio"]
OPTIONS: dict[str, Any] = {"c1": 0.1, "c2": 0.1, "max_iterations": 100}
Sentence = tuple[list[dict[str, Any]], list[str]]


def features(words: list[str], index: int) -> dict[str, Any]:
    word = words[index]
    found = {
        "bias": 1.0,
        "lower": word.lower(),
        "end3": word[-3:],
        "end2": word[-2:],
        "start": word[:3],
    }
    found |= {"upper": word.isupper(), "title": word.istitle(), "digit": word.isdigit()}
    for offset in (-2, -1, 1, 2):
        other = words[index + offset] if 0 <= index + offset < len(words) else "<>"
        found |= {f"{offset}:lower": other.lower(), f"{offset}:title": other.istitle()}
    return found


def read(path: Path) -> list[Sentence]:
    """CoNLL-2000's chunks, or a treebank's universal tags."""
    is_treebank, sentences = path.suffix == ".conllu", []
    for block in path.read_text().strip().split("\n\n"):
        rows = [line.split("\t" if is_treebank else " ") for line in block.split("\n")]
        pairs = [
            (r[1], r[3]) if is_treebank else (r[0], r[2])
            for r in rows
            if not is_treebank or r[0].isdigit()
        ]
        words = [word for word, _ in pairs]
        sentences.append(
            ([features(words, i) for i in range(len(words))], [label for _, label in pairs])
        )
    return sentences


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return sorted(times)[repeats // 2]


def tagging(bench: Bench, name: str, train: Path, test: Path) -> None:
    (x, y), (x_test, y_test) = (zip(*read(path), strict=True) for path in (train, test))
    both = morphcut.CRF(**OPTIONS), sklearn_crfsuite.CRF(**OPTIONS)
    ours, peer = (seconds(partial(crf.fit, x, y)) for crf in both)
    bench.row(data=name, measure="fit, seconds", morphcut=ours, peer=peer, ratio=peer / ours)
    ours, peer = (seconds(partial(crf.predict, x_test), 5) for crf in both)
    bench.row(data=name, measure="predict, seconds", morphcut=ours, peer=peer, ratio=peer / ours)
    ours, peer = (crf.score(x_test, y_test) for crf in both)
    bench.row(data=name, measure="accuracy", morphcut=ours, peer=peer)


def generated(path: Path, count: int) -> Iterator[Sentence]:
    """Real sentences over and over, each with one word that no other has."""
    for number, (x, y) in zip(range(count), itertools.cycle(read(path)), strict=False):
        yield [{**x[0], "lower": str(number)}, *x[1:]], y


def stream(bench: Bench, path: Path) -> None:
    fit = "morphcut.CRF(c1=0.1, c2=0.1, max_iterations=7, memory='1G').fit"
    start = "import sys; sys.path.insert(0, sys.argv[1]); from package import *"
    code = f"{start}; {fit}(generated(Path(sys.argv[2]), 10**6))"
    run = bench.run([sys.executable, "-c", code, Path(__file__).parent, path])
    bench.row(data="a million sentences", measure="peak MiB", morphcut=run.peak_mib)
    bench.row(data="a million sentences", measure="seconds, 7 iterations", morphcut=run.seconds)


def reducing(bench: Bench) -> None:
    stem, text = bench.data / "ar-en/bible/train", bench.work / "text"
    job = partial(morphcut.run, f"{stem}.ar", f"{stem}.en", lang="ar", out=bench.work, quiet=True)
    model = job().out / "tagger.model"
    text.write_text(Path(f"{stem}.ar").read_text() * 4)
    lines = text.read_text().split("\n")[:-1]
    ours = seconds(lambda: morphcut.Tagger.load(model).reduce_batch(lines), 3)
    peer = bench.morphcut("reduce", "-m", model, text, repeats=3).seconds
    bench.row(
        data="bible",
        measure="reduce_batch and the command",
        morphcut=ours,
        peer=peer,
        ratio=peer / ours,
    )
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    delays = []
    for after in (0.5, 1.5, 2.5, 3.5, 4.5):
        threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
        started = time.perf_counter()
        with suppress(KeyboardInterrupt):
            while True:
                job()
        delays.append(time.perf_counter() - started - after)
    bench.row(data="bible", measure="longest wait after Ctrl-C", morphcut=max(delays))


def main() -> None:
    bench = Bench(argparse.ArgumentParser(description=__doc__), COLUMNS)
    chunks, treebank = bench.data / "conll2000", bench.data / "treebanks"
    tagging(bench, "conll2000", chunks / "train.txt", chunks / "test.txt")
    tagging(bench, "en-ewt", treebank / "en-ewt-train.conllu", treebank / "en-ewt-dev.conllu")
    reducing(bench)
    stream(bench, treebank / "en-ewt-train.conllu")


if __name__ == "__main__":
    main()
