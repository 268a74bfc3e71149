"""Splitting raw text."""

import os
from collections.abc import Iterable

from . import _native
from ._options import Path, batches, encoded
from ._progress import Progress
from ._stored import Stored
from ._values import Sentence, rows_of, sentence_of


class Segmenter(Stored[_native.Segmenter]):
    """Splits raw text into morphemes, and joins them again.

    `lang` is ar, fa or en. The options are those that `morphcut segment --help` lists under
    "Raw text", such as `scheme` and `lexicon`.
    """

    _class = _native.Segmenter

    def __init__(self, lang: str | None = None, **options: object) -> None:
        self._native = self._class.create(encoded({"lang": lang, **options}))

    @classmethod
    def train(
        cls, sentences: Path | Iterable[Sentence], *, quiet: bool = False, **options: object
    ) -> "Segmenter":
        """Learns from split sentences, or from a file as `morphcut train-analyser` does."""
        given = encoded(options)
        with Progress(quiet) as progress:
            if isinstance(sentences, str | os.PathLike):
                return cls._of(cls._class.train_on([sentences], given, progress))
            return cls._of(cls._class.train(map(rows_of, sentences), given, progress))

    def segment(self, line: str) -> Sentence:
        """Splits one sentence. Each morpheme's `start` and `end` index `line`."""
        return sentence_of(self._native.segment(line))

    def segment_batch(self, lines: Iterable[str]) -> list[Sentence]:
        """Splits many sentences, on all cores."""
        return [
            sentence_of(rows)
            for batch in batches(lines)
            for rows in self._native.segment_batch(batch)
        ]

    def join(self, sentence: Sentence) -> str:
        """The words of a sentence that it has split, in their normal spelling."""
        return self._native.join(rows_of(sentence))
