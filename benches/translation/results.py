"""The finished conditions as rows with significance, and as tables."""

import csv
import json
from pathlib import Path
from typing import Any

from sacrebleu.significance import PairedTest

from .conditions import Condition
from .experiment import bleu
from .texts import Corpus, read, write

Row = dict[str, Any]
# Each column's heading and format.
COLUMNS = {
    "condition": ("Condition", "`{}`"),
    "source_tokens": ("Source tokens", "{:,}"),
    "unknown_tokens": ("Unknown", "{:,}"),
    "dev_bleu": ("Dev BLEU", "{:.1f}"),
    "test_bleu": ("BLEU", "{:.1f}"),
    "spread": ("Spread", "{:.1f}"),
    "chrf": ("chrF", "{:.1f}"),
    "length": ("Length", "{:.2f}"),
    "decoding_seconds": ("Decoding, s", "{:.0f}"),
    "p_against_whole": ("p, words", "{:.3f}"),
    "p_against_split": ("p, morphemes", "{:.3f}"),
}


def rows(corpus: Corpus, finished: dict[Condition, Path]) -> list[Row]:
    """The p-values are the highest of the tunings, each against the same tuning of the other."""
    tests = {
        condition.name: [read(path) for path in sorted(out.glob("test-*"))]
        for condition, out in finished.items()
    }
    found = []
    for condition, out in finished.items():
        row = {"condition": condition.name, **json.loads((out / "scores.json").read_text())}
        references = [corpus.references("test", condition.from_english)]
        for column, name in [("whole", condition.whole), ("split", condition.split)]:
            if name and name != condition.name and tests.get(name):
                pairs = zip(tests[name], tests[condition.name], strict=True)
                row[f"p_against_{column}"] = max(
                    p_value(condition, other, ours, references) for other, ours in pairs
                )
        found.append(row)
    return found


def p_value(
    condition: Condition, other: list[str], ours: list[str], references: list[list[str]]
) -> float:
    systems = [("other", other), ("ours", ours)]
    _, scores = PairedTest(systems, {"BLEU": bleu(condition)}, references, test_type="bs")()
    return float(scores["BLEU"][1].p_value)


def write_csv(rows: list[Row], path: Path) -> None:
    with path.open("w") as out:
        table = csv.DictWriter(out, [*COLUMNS, "target_tokens", "seconds"])
        table.writeheader()
        table.writerows(rows)


def write_markdown(rows: list[Row], path: Path) -> None:
    shown = {key: look for key, look in COLUMNS.items() if any(key in row for row in rows)}
    lines = [[heading for heading, _ in shown.values()], ["---"] * len(shown)]
    for row in rows:
        lines.append([form.format(row[k]) if k in row else "" for k, (_, form) in shown.items()])
    write(path, (f"| {' | '.join(cells)} |" for cells in lines))
