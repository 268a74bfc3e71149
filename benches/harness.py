"""What the benchmarks share: their arguments, timing a command, and the CSV table."""

import argparse
import csv
import itertools
import json
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Command = Sequence[str | int | float | Path]
THREADS = 2
TEMPLATES = Path(__file__).parent


@dataclass
class Run:
    """One finished command."""

    seconds: float
    processor_seconds: float
    peak_mib: float
    stdout: str
    stderr: str

    def json(self) -> dict[str, Any]:
        parsed: dict[str, Any] = json.loads(self.stdout)
        return parsed


class Bench:
    """A benchmark's folders and its table, which is written row by row."""

    def __init__(self, parser: argparse.ArgumentParser, columns: Sequence[str]) -> None:
        parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
        parser.add_argument("--work", type=Path, required=True, help="a folder for large files")
        parser.add_argument("--csv", type=Path, required=True, help="where to write the table")
        parser.add_argument("--morphcut", type=Path, default=Path("target/release/morphcut"))
        parser.add_argument("--earlier", type=Path, help="an earlier release's program")
        self.arguments = parser.parse_args()
        self.data: Path = self.arguments.data
        self.work: Path = self.arguments.work
        self.program: Path = self.arguments.morphcut
        self.earlier: Path | None = self.arguments.earlier
        self.work.mkdir(parents=True, exist_ok=True)
        table = self.arguments.csv.open("w", buffering=1)
        self.writers = [
            csv.DictWriter(out, columns, lineterminator="\n") for out in (table, sys.stdout)
        ]
        for writer in self.writers:
            writer.writeheader()

    def row(self, **cells: str | float | None) -> None:
        rounded = {
            name: float(f"{cell:.6g}") if isinstance(cell, float) else cell
            for name, cell in cells.items()
        }
        for writer in self.writers:
            writer.writerow(rounded)
        sys.stdout.flush()

    def run(self, command: Command, output: Path | None = None, may_fail: bool = False) -> Run:
        """Runs a command to its end. The peak is resident memory, mapped pages included."""
        out, err, peak = output or self.work / "stdout", self.work / "stderr", self.work / "peak"
        # A child of this process would start with this process's peak; GNU time's does not.
        timed = words(["/usr/bin/time", "-f", "%U %S %M", "-o", peak, *command])
        with out.open("w") as stdout, err.open("w") as stderr:
            started = time.perf_counter()
            status = subprocess.call(timed, stdout=stdout, stderr=stderr)
            seconds = time.perf_counter() - started
        if status != 0 and not may_fail:
            sys.exit(f"{' '.join(words(command))} failed:\n{err.read_text()[-2000:]}")
        printed = "" if output else out.read_text()
        user, system, peak_kib = map(float, peak.read_text().split()[-3:])
        return Run(seconds, user + system, peak_kib / 1024, printed, err.read_text())

    def morphcut(
        self, *arguments: str | float | Path, threads: int = THREADS, repeats: int = 1
    ) -> Run:
        """Runs morphcut, and gives the run with the median time."""
        runs = [self.run([self.program, *arguments, "--threads", threads]) for _ in range(repeats)]
        return sorted(runs, key=lambda run: run.seconds)[repeats // 2]

    def columns(self, corpus: str, part: str) -> Path:
        """An Arabic corpus labelled from the links that come with it."""
        stem, path = self.data / "ar-en" / corpus / part, self.work / f"{corpus}.{part}.cols"
        sides = [
            "--source",
            f"{stem}.ana",
            "--target",
            f"{stem}.tok.en",
            "--links",
            f"{stem}.links",
        ]
        self.morphcut("label", *sides, "-o", path)
        return path

    def own_columns(
        self, language: str, parts: dict[str, list[Path]], *flags: str
    ) -> dict[str, Path]:
        """Columns for each part, from one aligner. A part's texts are named without an ending."""
        stems = [stem for texts in parts.values() for stem in texts]
        source, target = sides = [self.work / f"whole.{side}" for side in (language, "en")]
        for side in sides:
            side.write_bytes(b"".join(stem.with_suffix(side.suffix).read_bytes() for stem in stems))
        run = self.morphcut(
            "label", "--lang", language, "--source", source, "--target", target, *flags
        )
        sentences = iter(run.stdout.split("\n\n"))
        paths = {part: self.work / f"{language}.{part}.cols" for part in parts}
        for part, texts in parts.items():
            count = sum(stem.with_suffix(".en").read_bytes().count(b"\n") for stem in texts)
            paths[part].write_text("\n\n".join(itertools.islice(sentences, count)) + "\n\n")
        return paths


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def peer(name: str) -> Path:
    """A peer's program, beside the Python that runs the benchmark."""
    return Path(sys.executable).parent / name
