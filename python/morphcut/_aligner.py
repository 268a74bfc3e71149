"""Linking tokens with those of their translation."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from . import _native
from ._options import batches, encoded
from ._progress import Progress
from ._stored import Stored
from ._values import Sentence, tokens_of

Side: TypeAlias = Sentence | Sequence[str]


class Aligner(Stored[_native.Aligner]):
    """Links the tokens of a sentence with those of its translation. See `train` and `load`."""

    _class = _native.Aligner

    @classmethod
    def train(
        cls, pairs: Iterable[Sequence[Side]], *, quiet: bool = False, **options: object
    ) -> "Aligner":
        """Learns from pairs of token lists, which are read once. `keep_case` tells A from a."""
        sides = ((tokens_of(source), tokens_of(target)) for source, target in pairs)
        with Progress(quiet) as progress:
            return cls._of(cls._class.train(sides, encoded(options), progress))

    def align(self, source: Side, target: Side, **options: object) -> list[tuple[int, int]]:
        """The links of one pair, from 0. The options are `links_for` and `viterbi`."""
        return self.align_batch([(source, target)], **options)[0]

    def align_batch(
        self, pairs: Iterable[Sequence[Side]], **options: object
    ) -> list[list[tuple[int, int]]]:
        """The links of many pairs, made on all cores."""
        given = encoded(options)
        sides = ((tokens_of(source), tokens_of(target)) for source, target in pairs)
        return [
            links
            for batch in batches(sides, 1024)
            for links in self._native.align_batch(batch, given)
        ]

    def probabilities(self, source: Side, target: Side) -> dict[tuple[int, int], float]:
        """Every link with a probability above 0.005."""
        found = self._native.probabilities(tokens_of(source), tokens_of(target))
        return {(i, j): probability for i, j, probability in found}
