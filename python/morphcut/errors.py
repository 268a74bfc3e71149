"""The exceptions that morphcut raises."""


class Error(Exception):
    """A failure, with what to do about it and, where they are known, the file and line at fault."""

    def __init__(
        self, cause: str, remedy: str, file: str | None = None, line: int | None = None
    ) -> None:
        Exception.__init__(self, cause)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def __str__(self) -> str:
        return f"{self.cause}\nhelp: {self.remedy}"

    def __reduce__(self) -> tuple[type["Error"], tuple[str, str, str | None, int | None]]:
        return type(self), (self.cause, self.remedy, self.file, self.line)


class InputError(Error, ValueError):
    """Some text breaks its format or a limit, or disagrees with other text."""


class OptionsError(Error, ValueError):
    """The options are unknown, contradict each other or cannot be met."""


class ModelError(Error, ValueError):
    """A model is damaged, foreign, too new or unfit for the job."""


class NotFittedError(ModelError, AttributeError):
    """A `CRF` was used before `fit`."""


class FileError(Error, OSError):
    """The operating system refused to read or write."""
