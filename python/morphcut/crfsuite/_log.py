"""The record of a training run, in the form of python-crfsuite's `logparser`."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from .._progress import Progress

Iteration: TypeAlias = dict[str, Any]


class LabelScore(NamedTuple):
    """The held-out tokens that rightly got a label, that got it and that have it; its rates."""

    match: int
    model: int
    ref: int
    precision: float
    recall: float
    f1: float


@dataclass
class TrainingLog:
    """Each iteration has `num`, `loss`, `time`, `error_norm`, `feature_norm` and `active_features`.

    With held-out sentences it also has `scores` for each label, their means `avg_precision`,
    `avg_recall` and `avg_f1`, and `item_accuracy` and `instance_accuracy`, each with a `_float`.
    """

    iterations: list[Iteration] = field(default_factory=list)
    #: The lines of text that a `Trainer` was given.
    log: list[str] = field(default_factory=list)
    featgen_num_features: int | None = None

    @property
    def last_iteration(self) -> Iteration | None:
        return self.iterations[-1] if self.iterations else None

    @property
    def training_seconds(self) -> float:
        return float(sum(iteration["time"] for iteration in self.iterations))


class Listener:
    """Fills a log from the native trainer's news, and calls `on_iteration` with each entry."""

    def __init__(self, log: TrainingLog, on_iteration: Callable[[Iteration], None]) -> None:
        self.log, self.on_iteration = log, on_iteration
        self.details: dict[str, Any] = {}
        self.others = Progress(quiet=True)

    def __call__(self, kind: str, text: str, numbers: list[float | None]) -> None:
        if kind == "details":
            self.details = json.loads(text)
            self.log.featgen_num_features = self.details["features"]
        elif kind != "iteration":
            self.others(kind, text, numbers)
        elif number := int(numbers[0] or 0):
            entry: Iteration = {"num": number}
            entry |= zip(["loss", "error_norm", "time"], numbers[1:], strict=True)
            entry |= {name: self.details[name] for name in ("feature_norm", "active_features")}
            entry |= held_out_scores(self.details["labels"], *self.details["sentences"])
            self.log.iterations.append(entry)
            self.on_iteration(entry)


def label_score(match: int, model: int, ref: int) -> LabelScore:
    rates = match / max(model, 1), match / max(ref, 1), 2 * match / (model + ref)
    return LabelScore(match, model, ref, *rates)


def held_out_scores(labels: dict[str, list[int]], right: int, sentences: int) -> Iteration:
    scores = {label: label_score(*counts) for label, counts in labels.items()}
    entry: Iteration = {"scores": scores}
    if not scores:
        return entry
    for rate in "precision", "recall", "f1":
        entry[f"avg_{rate}"] = sum(getattr(score, rate) for score in scores.values()) / len(scores)
    matches, tokens, _ = (sum(column) for column in zip(*labels.values(), strict=True))
    for unit, share in (
        ("item", Fraction(matches, tokens)),
        ("instance", Fraction(right, sentences)),
    ):
        entry |= {f"{unit}_accuracy": share, f"{unit}_accuracy_float": float(share)}
    return entry


def iteration_text(entry: Iteration) -> str:
    """An iteration in the words of CRFsuite's log, which programs search for its figures."""
    lines = [f"***** Iteration #{entry['num']} *****", f"Loss: {entry['loss']:f}"]
    lines.append(f"Feature norm: {entry['feature_norm']:f}")
    if entry["error_norm"] is not None:
        lines.append(f"Error norm: {entry['error_norm']:f}")
    lines.append(f"Active features: {entry['active_features']}")
    lines.append(f"Seconds required for this iteration: {entry['time']:.3f}")
    if entry["scores"]:
        lines.append("Performance by label (#match, #model, #ref) (precision, recall, F1):")
        row = "    {}: ({}, {}, {}) ({:.4f}, {:.4f}, {:.4f})"
        lines += (row.format(label, *score) for label, score in entry["scores"].items())
        means = "({avg_precision:f}, {avg_recall:f}, {avg_f1:f})".format(**entry)
        lines.append(f"Macro-average precision, recall, F1: {means}")
        for unit in "item", "instance":
            share = entry[f"{unit}_accuracy"]
            counts = f"{share.numerator} / {share.denominator}"
            lines.append(f"{unit.title()} accuracy: {counts} ({float(share):.4f})")
    return "\n".join(lines) + "\n\n"
