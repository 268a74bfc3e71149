"""Applying a model to one sentence at a time."""

import os
import struct
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import NoReturn

from .. import _native
from .._options import Path
from ..errors import ModelError

HEADER = struct.Struct("<4sI4s9I")
COUNTS = ["version", "num_features", "num_labels", "num_attrs"]
OFFSETS = ["off_features", "off_labels", "off_attrs", "off_labelrefs", "off_attrrefs"]


@dataclass
class ModelInfo:
    """A model's contents. Names map to their numbers, and weights have six decimal places."""

    header: dict[str, str]
    labels: dict[str, str]
    attributes: dict[str, str]
    transitions: dict[tuple[str, str], float]
    state_features: dict[tuple[str, str], float]


class Tagger:
    """Tags with a model of CRFsuite's or of morphcut's.

    The sentence that `set` or `tag` was last given is the one that `probability` and `marginal`
    answer for. Threads may share a tagger, as long as they only `tag` what they hand it.
    """

    _model: _native.Crf | None = None
    _decoder: _native.Decoder | None = None
    _header = b""

    def open(self, name: Path) -> "closing[Tagger]":
        """Opens a model file. In a `with` statement, it is closed at the end."""
        path = os.fsdecode(name)
        with open(path, "rb") as file:
            header = file.read(HEADER.size)
        return self._use(_native.Crf.load(path), header)

    def open_inmemory(self, value: bytes) -> "closing[Tagger]":
        """Opens the bytes of a model file, which need not be kept."""
        return self._use(_native.Crf.from_bytes(value), value[: HEADER.size])

    def _use(self, model: _native.Crf, header: bytes = b"") -> "closing[Tagger]":
        self._model, self._decoder, self._header = model, _native.Decoder(model), header
        return closing(self)

    def close(self) -> None:
        self._model = self._decoder = None

    def labels(self) -> list[str]:
        return (self._model or refuse()).labels()

    def set(self, xseq: object) -> None:
        """Makes a sentence the current one."""
        (self._decoder or refuse()).set(xseq)

    def tag(self, xseq: object = None) -> list[str]:
        """The best labels of a sentence, or else of the current one."""
        return (self._decoder or refuse()).tag(xseq)

    def probability(self, yseq: Iterable[str]) -> float:
        """The probability of these labels for the current sentence."""
        return (self._decoder or refuse()).probability(yseq)

    def marginal(self, y: str, pos: int) -> float:
        """The probability of the label `y` at a position of the current sentence."""
        return (self._decoder or refuse()).marginal(y, pos)

    def info(self) -> ModelInfo:
        """The model's header, names and weights."""
        model = self._model
        if model is None:
            raise RuntimeError("The tagger is not opened; call `open` first")
        header = self._header if self._header.startswith(b"lCRF") else model.to_crfsuite()
        magic, size, kind, *numbers = HEADER.unpack_from(header)
        fields = {"magic": magic.decode(), "size": str(size), "type": kind.decode()}
        fields |= zip(COUNTS, map(str, numbers), strict=False)
        fields |= zip(OFFSETS, (f"0x{number:X}" for number in numbers[len(COUNTS) :]), strict=True)
        states = {pair: round(weight, 6) for pair, weight in model.state_features()}
        transitions = {pair: round(weight, 6) for pair, weight in model.transition_features()}
        attributes = dict.fromkeys(attribute for attribute, _ in states)
        return ModelInfo(
            fields, numbered(model.labels()), numbered(attributes), transitions, states
        )

    def dump(self, filename: Path | None = None) -> None:
        """Writes the model as `crfsuite dump` does, to a file or else to standard output."""
        lines = dumped(self.info())
        if filename is None:
            sys.stdout.writelines(lines)
        else:
            with open(filename, "w", encoding="utf-8") as file:
                file.writelines(lines)


def refuse() -> NoReturn:
    raise ModelError("The tagger is not opened", "call `open` first")


def numbered(names: Iterable[str]) -> dict[str, str]:
    return {name: str(number) for number, name in enumerate(names)}


def dumped(info: ModelInfo) -> Iterator[str]:
    def features(kind: int, weights: dict[tuple[str, str], float]) -> Iterator[str]:
        return (f"({kind}) {a} --> {b}: {weight:f}" for (a, b), weight in weights.items())

    parts = {
        "FILEHEADER": (f"{name}: {value}" for name, value in info.header.items()),
        "LABELS": (f"{number:>5}: {name}" for name, number in info.labels.items()),
        "ATTRIBUTES": (f"{number:>5}: {name}" for name, number in info.attributes.items()),
        "TRANSITIONS": features(1, info.transitions),
        "STATE_FEATURES": features(0, info.state_features),
    }
    for title, rows in parts.items():
        yield f"{title} = {{\n"
        yield from (f"  {row}\n" for row in rows)
        yield "}\n\n"
