"""Handing keyword arguments to the native module, which reads them as it reads flags."""

import json
import math
import numbers
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias, TypeVar

from .errors import InputError

Path: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")

# Ctrl-C is heard between batches of so many items, or of texts with so many characters.
BATCH = 4096
BATCH_CHARACTERS = 2 << 20


def encoded(options: Mapping[str, object]) -> str:
    """The options as JSON. None means the default, and so does `threads=0`."""
    given = {name: plain(value) for name, value in options.items()}
    return json.dumps({k: v for k, v in given.items() if (k, v) != ("threads", 0)})


def plain(value: object) -> object:
    """NumPy's numbers too, which a parameter search hands over."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return max(-sys.float_info.max, min(float(value), sys.float_info.max))
    return repr(value)


def refuse_table(items: object) -> None:
    """A dict or a data frame iterates over the names of its columns, which are no sentences."""
    if isinstance(items, Mapping) or hasattr(type(items), "columns"):
        kind = type(items).__name__
        raise TypeError(f"a {kind} was given for sentences; give one of its columns instead")


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    refuse_table(items)
    if isinstance(items, str):
        raise InputError("a str was given for a batch", "put it in a list")
    batch: list[T] = []
    characters = 0
    for item in items:
        batch.append(item)
        characters += len(item) if isinstance(item, str) else 0
        if len(batch) == size or characters >= BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
