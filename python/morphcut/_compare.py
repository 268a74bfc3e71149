"""Comparing kinds of tagger."""

import pathlib
from collections.abc import Iterable
from dataclasses import dataclass

from . import _native
from ._options import Path
from ._run import Report, report_of
from ._tagger import Tagger


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. `report["taggers"]` has the rows. A notebook shows the page."""

    report: Report
    out: pathlib.Path

    def tagger(self, kind: str) -> Tagger:
        """The model of this kind. One that was trained on a corpus reduces its raw text."""
        return Tagger.load(self.out / f"{kind}.model")

    def __repr__(self) -> str:
        return f"<morphcut.Comparison in {self.out}>"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


def compare(
    source: Path | Iterable[str] | None = None,
    target: Path | Iterable[str] | None = None,
    *,
    out: Path = "morphcut-out",
    quiet: bool = False,
    **options: object,
) -> Comparison:
    """Trains kinds of tagger on the same labels and scores them, as `morphcut compare` does.

    `source` and `target` are as for `run`. Or give `corpus`, or the column files `train`, `dev` and
    `test`. The options have the names of the flags, as in `lang="ar", kinds=["crf", "bilstm"]`.
    """
    options["out"] = out
    report = report_of(_native.compare, source, target, quiet, options)
    made = pathlib.Path(out)
    report.html = (made / "comparison.html").read_text(encoding="utf-8")
    return Comparison(report, made)
