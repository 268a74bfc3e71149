"""Scores of whole chunks, and the functions of `sklearn_crfsuite.metrics`.

The `flat_` ones need scikit-learn.
"""

import json
from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import chain
from typing import Any, TypeAlias

from . import _native
from .errors import InputError

_Labels: TypeAlias = Sequence[Sequence[str]]


def _flat(name: str) -> Callable[..., Any]:
    def score(y_true: _Labels, y_pred: _Labels, *labels: object, **options: object) -> object:
        function = getattr(import_module("sklearn.metrics"), name)
        options |= dict(zip(["beta" if name == "fbeta_score" else "labels"], labels, strict=False))
        return function(list(chain(*y_true)), list(chain(*y_pred)), **options)

    score.__name__ = score.__qualname__ = f"flat_{name}"
    score.__doc__ = f"`sklearn.metrics.{name}` over the tokens of all sentences."
    return score


flat_accuracy_score = _flat("accuracy_score")
flat_precision_score = _flat("precision_score")
flat_recall_score = _flat("recall_score")
flat_f1_score = _flat("f1_score")
flat_fbeta_score = _flat("fbeta_score")
flat_classification_report = _flat("classification_report")


def sequence_accuracy_score(y_true: _Labels, y_pred: _Labels) -> float:
    """The share of sentences in which every label is right."""
    right = sum(list(a) == list(b) for a, b in zip(y_true, y_pred, strict=True))
    return right / max(len(y_true), 1)


def chunk_scores(y_true: _Labels, y_pred: _Labels) -> dict[str, Any]:
    """The `precision`, `recall` and `f1` of whole chunks, such as named entities, as in `eval`.

    Under `types` are the same for each type. The labels show the scheme: IOB1, IOB2, IOE, BIOES,
    BILOU or BMES.
    """
    if any(isinstance(labels, str) for labels in chain(y_true, y_pred)):
        raise InputError("a str was given for a sentence", "give a list of labels for each")
    if list(map(len, y_true)) != list(map(len, y_pred)):
        raise InputError("y_true and y_pred differ in length", "give one label for each token")
    sentences = [[list(gold), list(found)] for gold, found in zip(y_true, y_pred, strict=True)]
    scores = json.loads(_native.score_labels(sentences))
    rates = {name: scores.get(f"chunk_{name}", 0.0) for name in ("precision", "recall", "f1")}
    return rates | {"types": scores.get("chunks", {})}


def chunk_f1_score(y_true: _Labels, y_pred: _Labels) -> float:
    """The F1 of whole chunks, for scikit-learn's `make_scorer`."""
    return float(chunk_scores(y_true, y_pred)["f1"])
