"""Reducing text, and labelling rows of features."""

import json
import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from . import _native
from ._options import Path, batches, encoded
from ._progress import Progress
from ._segmenter import Segmenter
from ._stored import Stored
from ._values import LinkedPair, Reduction, Sentence, linked, rows_of, sentence_of

Rows: TypeAlias = Sequence[Sequence[str]]


class Tagger(Stored[_native.Tagger]):
    """Decides the fate of each morpheme, or labels any rows of features.

    It comes from `morphcut.run`, `built_in`, `load`, `train` or `train_rows`. The options of
    reducing are those of `morphcut reduce`, such as `threshold`, `keep` and `to`.
    """

    _class = _native.Tagger

    @classmethod
    def built_in(cls, lang: str) -> "Tagger":
        """The tagger that ships for raw Arabic (`ar`) or Persian (`fa`)."""
        return cls._of(cls._class.built_in(lang))

    @classmethod
    def train(
        cls,
        pairs: Iterable[LinkedPair],
        *,
        segmenter: Segmenter | None = None,
        quiet: bool = False,
        **options: object,
    ) -> "Tagger":
        """Learns which affixes to delete and glue, from triples of a sentence, its translation's
        tokens and their links. With the `segmenter` that split them, it takes raw text.

        The options are those of `morphcut train`, such as `kind="bilstm"`.
        """
        with Progress(quiet) as progress:
            native = cls._class.train(linked(pairs), encoded(options), progress)
        return cls._of(native.with_segmenter(segmenter._native) if segmenter else native)

    @classmethod
    def train_rows(
        cls, sentences: Path | Iterable[Rows], *, quiet: bool = False, **options: object
    ) -> "Tagger":
        """Learns from a column file, or from sentences of rows that have their label last."""
        given = encoded(options)
        with Progress(quiet) as progress:
            if isinstance(sentences, str | os.PathLike):
                return cls._of(cls._class.train_on(sentences, given, progress))
            return cls._of(cls._class.train_rows(sentences, given, progress))

    @property
    def kind(self) -> str:
        """crf, perceptron, bilstm, transformer or context-free."""
        return self._native.kind()

    @property
    def labels(self) -> list[str]:
        return self._native.labels()

    @property
    def segmenter(self) -> Segmenter | None:
        """The segmenter that it carries, if it takes raw text."""
        native = self._native.segmenter()
        return Segmenter._of(native) if native else None

    def reduce(self, line: str | Sentence, **options: object) -> str:
        """One sentence as the command would write it."""
        if isinstance(line, str) and not options:
            return self._native.reduce(line)
        return self.explain(line, **options).text

    def reduce_batch(self, lines: Iterable[str], **options: object) -> list[str]:
        """Many sentences, reduced on all cores."""
        given = encoded(options)
        return [
            line for batch in batches(lines) for line in self._native.reduce_batch(batch, given)
        ]

    def explain(self, line: str | Sentence, **options: object) -> Reduction:
        """Reduces one sentence, and tells what became of each morpheme."""
        given = encoded(options)
        if isinstance(line, Sentence):
            sentence, (_, fates, order, text) = line, self._native.decide(rows_of(line), given)
        else:
            rows, fates, order, text = self._native.explain(line, given)
            sentence = sentence_of(rows)
        return Reduction(
            sentence, [fate[0] for fate in fates], [fate[1] for fate in fates], order, text
        )

    def predict(self, rows: Rows) -> list[str]:
        """The best label for each row of cells."""
        return self._native.predict(rows)

    def marginals(self, rows: Rows) -> list[dict[str, float]]:
        """For each row, the probability of each label."""
        labels = self.labels
        return [dict(zip(labels, row, strict=True)) for row in self._native.marginals(rows)]

    def best_paths(self, rows: Rows, nbest: int) -> list[tuple[list[str], float]]:
        """The best sequences of labels, best first, each with its probability."""
        return self._native.best_paths(rows, nbest)

    def evaluate(self, columns: Path) -> dict[str, Any]:
        """The scores of `morphcut eval --json` on a column file."""
        scores: dict[str, Any] = json.loads(self._native.evaluate(columns))
        return scores


def join_factors(line: str) -> str:
    """The sentence that `reduce(..., to="factors")` made a line of, in its normal spelling."""
    return _native.join_factors(line)
