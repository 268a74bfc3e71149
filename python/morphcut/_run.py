"""The whole job."""

import html
import json
import os
import pathlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from . import _native
from ._options import Path, encoded, refuse_table
from ._progress import Progress
from ._tagger import Tagger


class Report(dict[str, Any]):
    """The figures of a job, as `--json` prints them. A notebook shows the job's page."""

    html: str = ""

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        page = html.escape(self.html)
        return f'<iframe srcdoc="{page}" sandbox style="width:100%;height:40em;border:0"></iframe>'


@dataclass(frozen=True, repr=False)
class Result:
    """What `run` made. The folder `out` has the model, the reduced texts and the reports."""

    report: Report
    tagger: Tagger
    out: pathlib.Path

    def __repr__(self) -> str:
        return f"<morphcut.Result in {self.out}>"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()


def run(
    source: Path | Iterable[str] | None = None,
    target: Path | Iterable[str] | None = None,
    *,
    out: Path = "morphcut-out",
    quiet: bool = False,
    **options: object,
) -> Result:
    """Splits, aligns, labels, trains and reduces, as `morphcut run` does.

    `source` and `target` are paths, or iterables of sentences that are read once; the reduced
    source is then `source.reduced`. With neither, and no `corpus`, it runs on an embedded sample.
    The options have the names of the flags, as in `lang="ar", reorder=True, memory="2G"`.
    """
    report = report_of(_native.run, source, target, quiet, {**options, "out": out})
    made = pathlib.Path(out)
    report.html = (made / "report.html").read_text(encoding="utf-8")
    return Result(report, Tagger.load(made / "tagger.model"), made)


def report_of(
    job: Callable[[str, list[Iterable[str] | None], Progress], str],
    source: Path | Iterable[str] | None,
    target: Path | Iterable[str] | None,
    quiet: bool,
    options: dict[str, object],
) -> Report:
    """Runs a job on a corpus, whose sides are paths or iterables."""
    iterables: list[Iterable[str] | None] = []
    for name, side in ("source", source), ("target", target):
        if side is None or isinstance(side, str | os.PathLike):
            options[name] = side
            iterables.append(None)
        else:
            refuse_table(side)
            # The name stands for a path, in messages and in the names of outputs.
            options[name] = name
            iterables.append(side)
    with Progress(quiet) as progress:
        return Report(json.loads(job(encoded(options), iterables, progress)))
