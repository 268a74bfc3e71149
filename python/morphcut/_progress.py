"""Showing what a long job is doing."""

import logging
import sys
import time
import warnings

# A job that is over sooner shows nothing.
QUIET_SECONDS = 2.0


class Progress:
    """Listens to one job. Notes go to the logger `morphcut`, and warnings to `warnings`.

    How a corpus in one file was read is always printed.

    A terminal or notebook gets one line that is rewritten, and a log file a line now and then.
    """

    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet
        self.is_live = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.due = time.monotonic() + QUIET_SECONDS
        self.width = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def __call__(self, kind: str, text: str, numbers: list[float | None]) -> None:
        if kind == "note":
            logging.getLogger("morphcut").info("%s", text)
        elif kind == "choice":
            self.clear()
            print(text, file=sys.stderr)
        elif kind == "warning":
            self.clear()
            warnings.warn(text, stacklevel=3)
        elif not self.quiet and time.monotonic() >= self.due:
            done, total = numbers[0] or 0, numbers[1]
            if kind == "iteration":
                self.show(f"{text}: iteration {done:.0f}, objective {total:.1f}")
            else:
                self.show(f"{text}: {done / total:.0%}" if total else f"{text}: {done:,.0f}")

    def show(self, line: str) -> None:
        self.due = time.monotonic() + (0.2 if self.is_live else 30)
        if self.is_live:
            print(f"\r{line:<{self.width}}", end="", file=sys.stderr, flush=True)
            self.width = len(line)
        else:
            print(line, file=sys.stderr)

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)
            self.width = 0
