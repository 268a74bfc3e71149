"""`morphcut.crfsuite` beside python-crfsuite on CoNLL-2000, through the same calls.

Each algorithm trains on the same feature dicts. One short sentence is then tagged at a time, also
by underthesea's CRF, which takes only lists of names. The package must be installed.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from types import ModuleType
from typing import Any

import pycrfsuite
import underthesea_core
from harness import Bench
from package import COLUMNS, OPTIONS, Sentence, read, seconds
from seqeval.metrics import f1_score

from morphcut import CRF, crfsuite

ALGORITHMS = {"lbfgs": OPTIONS} | {
    name: {"max_iterations": 30} for name in ("l2sgd", "ap", "pa", "arow")
}
ROUNDS = 9


def trained(
    module: ModuleType, algorithm: str, model: str, train: list[Sentence], test: list[Sentence]
) -> tuple[float, float]:
    """The seconds from the first `append` to the written model, and its chunk F1."""
    started = time.perf_counter()
    trainer = module.Trainer(algorithm, ALGORITHMS[algorithm], verbose=False)
    for xseq, yseq in train:
        trainer.append(xseq, yseq)
    trainer.train(model)
    taken = time.perf_counter() - started
    # python-crfsuite scores both, which also shows that it can use our files.
    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    return taken, f1_score([y for _, y in test], [tagger.tag(x) for x, _ in test])


def names(xseq: list[dict[str, Any]]) -> list[list[str]]:
    items = pycrfsuite.ItemSequence(xseq).items()
    return [[name for name, value in item.items() if value] for item in items]


def microseconds(calls: list[Callable[[Any], object]], sentences: list[Any]) -> list[float]:
    """For each call, the median of rounds that the calls take by turns."""
    rounds: list[list[float]] = [[] for _ in calls]
    for _ in range(ROUNDS):
        for call, times in zip(calls, rounds, strict=True):
            started = time.perf_counter()
            for sentence in sentences:
                call(sentence)
            times.append(1e6 * (time.perf_counter() - started) / len(sentences))
    return [median(times) for times in rounds]


def one_sentence(bench: Bench, model: str, train: list[Sentence], test: list[Sentence]) -> None:
    ours, theirs = crfsuite.Tagger(), pycrfsuite.Tagger()
    ours.open(model)
    theirs.open(model)
    trainer = underthesea_core.CRFTrainer(l1_penalty=0.1, max_iterations=30, verbose=0)
    other = underthesea_core.CRFTagger.from_model(
        trainer.train([names(x) for x, _ in train[:2000]], [y for _, y in train[:2000]])
    )
    single = CRF(model_filename=model).predict_single
    for length in 2, 7, 30:
        dicts = [xseq[:length] for xseq, _ in test if len(xseq) >= length]
        *own, peer = microseconds([ours.tag, single, theirs.tag], dicts)
        rows = [("tag", own[0], peer), ("predict_single", own[1], peer)]
        first, *peers = microseconds([ours.tag, theirs.tag, other.tag], list(map(names, dicts)))
        rows += [("tag, names", first, peers[0]), ("tag, names, underthesea", first, peers[1])]
        row = partial(bench.row, data=f"{length} tokens")
        for call, mine, peer in rows:
            row(measure=f"µs, {call}", morphcut=mine, peer=peer, ratio=peer / mine)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(ALGORITHMS), default=list(ALGORITHMS))
    bench = Bench(parser, COLUMNS)
    train, test = (read(bench.data / f"conll2000/{part}.txt") for part in ("train", "test"))
    for algorithm in bench.arguments.only:
        model = str(bench.work / algorithm)
        ours, peer = (trained(m, algorithm, model, train, test) for m in (crfsuite, pycrfsuite))
        row = partial(bench.row, data=algorithm)
        row(measure="seconds", morphcut=ours[0], peer=peer[0], ratio=peer[0] / ours[0])
        row(measure="chunk F1", morphcut=ours[1], peer=peer[1])
        if algorithm == "lbfgs":
            fit = seconds(partial(CRF(**OPTIONS).fit, train))
            row(measure="seconds, CRF.fit", morphcut=fit, peer=peer[0], ratio=peer[0] / fit)
            one_sentence(bench, model, train, test)


if __name__ == "__main__":
    main()
