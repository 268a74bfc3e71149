"""What a `CRF` predicts for many sentences."""

from importlib import import_module
from typing import Any, SupportsIndex, TypeVar

T = TypeVar("T")


class Predictions(list[T]):
    """A list that also serves as the array of objects that sklearn-crfsuite returns.

    It compares as a list does, so `predict(X) == y` is a bool.
    """

    def tolist(self) -> list[T]:
        return list(self)

    @property
    def shape(self) -> tuple[int, ...]:
        """As in NumPy, sentences that all have one length make a second dimension."""
        lengths = {len(sentence) for sentence in self}  # type: ignore[arg-type]
        return (len(self), *lengths) if len(lengths) == 1 else (len(self),)

    def __array__(self, dtype: object = None, copy: bool | None = None) -> object:
        return import_module("numpy").array(list(self), dtype=dtype or object)

    def __getitem__(self, index: Any) -> Any:  # noqa: ANN401
        if isinstance(index, tuple):
            return self.__array__()[index]  # type: ignore[index]
        if isinstance(index, list) or getattr(index, "ndim", 0) > 0:
            places = import_module("numpy").arange(len(self))[index]
            return Predictions(self[place] for place in places.tolist())
        found = super().__getitem__(index)
        return found if isinstance(index, SupportsIndex) else Predictions(found)
