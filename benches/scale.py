"""Time, memory and disk on large grown corpora, beside an earlier release if one is given."""

import argparse
import re
import shutil
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import Bench, Command, Run, words

COLUMNS = [
    "work",
    "release",
    "sentences",
    "seconds",
    "peak_mib",
    "disk_mib",
    "model_mb",
    "affix_accuracy",
    "note",
]


@contextmanager
def watch_disk(folder: Path) -> Iterator[list[int]]:
    """Lists how much more of the disk is in use, twice a second. Scratch files have no names."""
    start, used, done = shutil.disk_usage(folder).used, [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.5):
            used.append(shutil.disk_usage(folder).used - start)

    threading.Thread(target=watch, daemon=True).start()
    yield used
    done.set()


class Trial:
    """Commands on one corpus. Each writes the same model, which is then scored on `test`."""

    def __init__(self, bench: Bench, sentences: int, test: Path) -> None:
        self.bench, self.sentences, self.test = bench, sentences, test
        self.out = bench.work / "out"
        self.model = self.out / "tagger.model"

    def measure(self, work: str, command: Command, earlier_within: float | None = None) -> Run:
        """The earlier release is stopped after so many seconds."""
        bench, release = self.bench, "earlier" if earlier_within else "this"
        program: Command = [bench.program]
        if earlier_within and bench.earlier:
            program = ["timeout", "--foreground", "-s", "KILL", earlier_within, bench.earlier]
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        budget = ["--memory", bench.arguments.memory] if bench.arguments.memory else []
        with watch_disk(bench.work) as used:
            run = bench.run(
                [*program, *command, *budget, "--tmp-dir", bench.work],
                may_fail=bool(earlier_within),
            )
        is_done = self.model.exists()
        steps = re.findall(
            r"^  ([a-z ]+?) +([0-9.]+ s|[0-9]+ min.*)$", run.stderr + run.stdout, re.M
        )
        bench.row(
            work=work,
            release=release,
            sentences=self.sentences,
            seconds=run.seconds,
            peak_mib=run.peak_mib,
            disk_mib=max(used) >> 20,
            model_mb=self.model.stat().st_size / 1e6 if is_done else None,
            affix_accuracy=self.accuracy() if is_done else None,
            note="; ".join(map(" ".join, steps)) if is_done else run.stderr.splitlines()[-1],
        )
        return run

    def beside_earlier(self, work: str, command: Command) -> None:
        seconds = self.measure(work, command).seconds
        if self.bench.earlier:
            self.measure(work, command, round(self.bench.arguments.patience * seconds))

    def accuracy(self) -> float:
        scores = self.bench.morphcut("eval", "-m", self.model, self.test, "--json").json()
        return float(scores["affix_accuracy"])


def train(bench: Bench, sentences: int) -> None:
    grown, grow = bench.work / "grown.cols", words([bench.arguments.grow, sentences])
    with bench.columns("bible", "train").open() as given, grown.open("w") as out:
        subprocess.run(grow, stdin=given, stdout=out, check=True)
    trial = Trial(bench, sentences, bench.columns("bible", "test"))
    trial.beside_earlier("train", ["train", grown, "-o", trial.model])
    grown.unlink()


def real_test_set(bench: Bench) -> Path:
    """Three Arabic test sets, labelled by an aligner that has their training parts for company."""
    corpora = [bench.data / "ar-en" / name for name in ("bible", "prose", "tatoeba")]
    parts = {part: [corpus / part for corpus in corpora] for part in ("test", "train")}
    return bench.own_columns("ar", parts)["test"]


def run(bench: Bench, source: Path, target: Path) -> None:
    with source.open("rb") as lines:
        trial = Trial(bench, sum(1 for _ in lines), real_test_set(bench))
    command: Command = ["run", "--lang", "ar", "--source", source, "--target", target]
    for flag in bench.arguments.variants:
        flags = [] if flag == "default" else [f"--{flag}"]
        trial.beside_earlier(" ".join(["run", *flags]), [*command, "--out", trial.out, *flags])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--grow", type=Path, help="a program that grows the columns on its input to N sentences"
    )
    parser.add_argument("--sentences", type=int, nargs="*", default=[], help="sizes to train on")
    parser.add_argument("--pairs", type=Path, nargs=2, help="raw Arabic and English, for `run`")
    parser.add_argument(
        "--variants", nargs="*", default=["default"], choices=["default", "reorder", "no-prune"]
    )
    parser.add_argument("--memory", help="the budget, such as 2G")
    parser.add_argument(
        "--patience",
        type=float,
        default=10,
        help="stop the earlier release when it has taken so many times as long",
    )
    bench = Bench(parser, COLUMNS)
    for sentences in bench.arguments.sentences:
        train(bench, sentences)
    if bench.arguments.pairs:
        run(bench, *bench.arguments.pairs)


if __name__ == "__main__":
    main()
