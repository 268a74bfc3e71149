"""Trains CRFsuite on the features of a CRF++ template.

Usage: crfsuite_train.py TEMPLATE COLUMNS [TEST OUT]

It prints "ready" once Python has built the features, and then each loss. The model is CRF++'s, with
C = 1. Given TEST it is the sparse one that most people train: it then prints the seconds that
training took, and writes TEST with its labels to OUT.
"""

import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import pycrfsuite

MACRO = re.compile(r"%x\[(-?\d+),(\d+)\]")
DENSE = {
    "c2": 0.5,
    "feature.possible_states": True,
    "feature.possible_transitions": True,
    "delta": 0.0,
}
SPARSE = {"c1": 0.1, "c2": 0.1, "max_iterations": 100, "feature.possible_transitions": True}
Table = list[list[str]]


class Trainer(pycrfsuite.Trainer):  # type: ignore[misc]
    def message(self, message: str) -> None:
        if message.startswith("Loss:"):
            print(f"obj={message.split()[1]}", flush=True)


def expand(pieces: list[str], rows: list[list[str]], row: int) -> str:
    text = pieces[0]
    for offset, column, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        place = row + int(offset)
        if 0 <= place < len(rows):
            text += rows[place][int(column)] + after
        else:
            text += f"_B{place if place < 0 else place - len(rows) + 1:+}{after}"
    return text


def sentences(columns: str) -> Iterator[tuple[Table, Table]]:
    """The rows of each sentence, and their features."""
    lines = Path(sys.argv[1]).read_text().splitlines()
    templates = [MACRO.split(line) for line in lines if line.startswith("U")]
    for sentence in Path(columns).read_text().split("\n\n"):
        if rows := [line.split() for line in sentence.split("\n") if line]:
            yield (
                rows,
                [
                    [expand(template, rows, row) for template in templates]
                    for row in range(len(rows))
                ],
            )


def main() -> None:
    trainer = Trainer()
    for rows, features in sentences(sys.argv[2]):
        trainer.append(features, [row[-1] for row in rows])
    is_sparse = len(sys.argv) > 3
    trainer.set_params(SPARSE if is_sparse else DENSE)
    print("ready", flush=True)
    if not is_sparse:
        trainer.train("")
        return
    model, started = sys.argv[4] + ".crfsuite", time.perf_counter()
    trainer.train(model)
    print(time.perf_counter() - started)
    tagger = pycrfsuite.Tagger()
    tagger.open(model)
    with Path(sys.argv[4]).open("w") as out:
        for rows, features in sentences(sys.argv[3]):
            for row, label in zip(rows, tagger.tag(features), strict=True):
                print(*row, label, file=out)
            print(file=out)


if __name__ == "__main__":
    main()
