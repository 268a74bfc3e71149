"""The kinds of tagger beside each other over three seeds, on our own labels of the two Bibles.

morphcut must be built with `--features neural`.
"""

import argparse
import csv

from harness import Bench, Command

PARTS = ["train", "dev", "test"]
COLUMNS = ["language", "figure", "context-free", "perceptron", "crf", "bilstm"]


def label(bench: Bench, language: str) -> Command:
    """Labels the three parts with one aligner, and gives the flags that name them."""
    folder = bench.data / f"{language}-en/bible"
    columns = bench.own_columns(language, {part: [folder / part] for part in PARTS})
    return [word for part, path in columns.items() for word in (f"--{part}", str(path))]


def main() -> None:
    bench = Bench(argparse.ArgumentParser(description=__doc__), COLUMNS)
    for language in ("ar", "fa"):
        out = bench.work / f"kinds-{language}"
        bench.morphcut("compare", *label(bench, language), "--seeds", 3, "--out", out)
        with (out / "comparison.csv").open(encoding="utf-8-sig") as table:
            kinds = {row.pop("kind"): row for row in csv.DictReader(table)}
        for figure in kinds["crf"]:
            cells = {kind: row[figure] for kind, row in kinds.items()}
            bench.row(language=language, figure=figure, **cells)


if __name__ == "__main__":
    main()
