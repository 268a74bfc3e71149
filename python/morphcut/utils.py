"""The one function of `sklearn_crfsuite.utils`."""

from collections.abc import Iterable
from typing import TypeVar

_T = TypeVar("_T")


def flatten(y: Iterable[Iterable[_T]]) -> list[_T]:
    """The items of all the lists, in order."""
    return [item for items in y for item in items]
