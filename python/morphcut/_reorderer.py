"""Putting morphemes into the order of their translation."""

from collections.abc import Iterable, Sequence

from . import _native
from ._options import batches, encoded
from ._progress import Progress
from ._stored import Stored
from ._values import LinkedPair, Sentence, linked, rows_of


class Reorderer(Stored[_native.Reorderer]):
    """Orders a sentence, or a list of tokens, as its translation is. See `train` and `load`."""

    _class = _native.Reorderer

    @classmethod
    def train(
        cls, pairs: Iterable[LinkedPair], *, quiet: bool = False, **options: object
    ) -> "Reorderer":
        """Learns from triples of a sentence, its translation's tokens and their links."""
        with Progress(quiet) as progress:
            return cls._of(cls._class.train(linked(pairs), encoded(options), progress))

    def order(self, sentence: Sentence | Sequence[str]) -> list[int]:
        """The index of each morpheme, in the order in which they are to be written."""
        return self.order_batch([sentence])[0]

    def order_batch(self, sentences: Iterable[Sentence | Sequence[str]]) -> list[list[int]]:
        """The orders of many sentences, found on all cores."""
        return [
            order
            for batch in batches(map(rows_of, sentences), 1024)
            for order in self._native.order_batch(batch)
        ]
