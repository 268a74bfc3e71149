"""What the four objects share: their files, bytes and pickles."""

from typing import Any, ClassVar, Generic, TypeVar

from . import _native
from ._options import Path

Native = TypeVar("Native", _native.Segmenter, _native.Aligner, _native.Tagger, _native.Reorderer)
Own = TypeVar("Own", bound="Stored[Any]")


class Stored(Generic[Native]):
    """An object that never changes. Threads and forked processes can share it, and it pickles."""

    _class: ClassVar[Any]
    _native: Native

    @classmethod
    def _of(cls: type[Own], native: object) -> Own:
        made = object.__new__(cls)
        made._native = native
        return made

    @classmethod
    def load(cls: type[Own], path: Path) -> Own:
        """Opens a model file, whether Python or the command wrote it."""
        return cls._of(cls._class.load(path))

    @classmethod
    def from_bytes(cls: type[Own], data: bytes) -> Own:
        """Opens what `to_bytes` gave."""
        return cls._of(cls._class.from_bytes(bytes(data)))

    def save(self, path: Path) -> None:
        """Writes its model file. An earlier file stays whole until the new one is."""
        self._native.save(path)

    def to_bytes(self) -> bytes:
        """Its model file, as bytes."""
        return self._native.to_bytes()

    def __getstate__(self) -> bytes:
        return self.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        self._native = self._class.from_bytes(state)
