"""Sentences, words and morphemes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from .errors import InputError

Rows: TypeAlias = Sequence[Sequence[tuple[str, str, str, int, int]]]


class Morpheme(NamedTuple):
    """`form` is its normal spelling, and `line[start:end]` is how it was typed."""

    form: str
    pos: str = "_"
    role: str = "stem"
    start: int = 0
    end: int = 0


@dataclass(frozen=True)
class Word:
    """Any prefixes, one stem and any suffixes. Their spans follow each other without a gap."""

    morphemes: list[Morpheme]

    @property
    def stem(self) -> Morpheme:
        return next(morpheme for morpheme in self.morphemes if morpheme.role == "stem")

    @property
    def start(self) -> int:
        return self.morphemes[0].start

    @property
    def end(self) -> int:
        return self.morphemes[-1].end


@dataclass(frozen=True)
class Sentence:
    """Words of morphemes. Links, labels and orders count its `morphemes`, from 0."""

    words: list[Word]

    @property
    def morphemes(self) -> list[Morpheme]:
        return [morpheme for word in self.words for morpheme in word.morphemes]

    @property
    def forms(self) -> list[str]:
        return [morpheme.form for morpheme in self.morphemes]

    def __str__(self) -> str:
        return " ".join("+".join(m.form for m in word.morphemes) for word in self.words)


@dataclass(frozen=True)
class Reduction:
    """What a tagger made of a sentence. Iterating gives each morpheme, label and probability."""

    sentence: Sentence
    #: For each morpheme: Deleted, Merged (glued to its stem) or Retained.
    labels: list[str]
    #: Each morpheme's probability of having no English word of its own.
    probabilities: list[float]
    #: For each token of the text, the index of its Retained morpheme.
    order: list[int]
    text: str

    def __iter__(self) -> Iterator[tuple[Morpheme, str, float]]:
        return zip(self.sentence.morphemes, self.labels, self.probabilities, strict=True)

    def __str__(self) -> str:
        return self.text


#: A sentence, the tokens of its translation, and the links from morphemes to those.
LinkedPair: TypeAlias = tuple[Sentence | Sequence[str], Sequence[str], Iterable[tuple[int, int]]]


def sentence_of(rows: Rows) -> Sentence:
    return Sentence([Word([Morpheme._make(cells) for cells in word]) for word in rows])


def rows_of(sentence: Sentence | Sequence[str]) -> Rows:
    """A list of tokens is a sentence of whole words with no tags."""
    if isinstance(sentence, Sentence):
        return [word.morphemes for word in sentence.words]
    return [[Morpheme(token)] for token in tokens_of(sentence)]


def tokens_of(side: Sentence | Iterable[str]) -> list[str]:
    if isinstance(side, str):
        raise InputError("a str was given for a list of tokens", "split it, or segment it, first")
    return side.forms if isinstance(side, Sentence) else list(side)


def linked(pairs: Iterable[LinkedPair]) -> Iterator[tuple[Rows, list[str], list[tuple[int, int]]]]:
    for source, target, links in pairs:
        yield rows_of(source), tokens_of(target), [(i, j) for i, j in links]
