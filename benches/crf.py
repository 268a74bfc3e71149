"""Training beside CRF++, CRFsuite and Wapiti, on the same files and two threads.

CRF++ runs to its own stop, and its last objective is everyone's goal. CRFsuite and Wapiti are
stopped on reaching it, without writing a model; or once they can no longer be the fastest peer.
CRFsuite also trains the sparse model that most people ask of it, which has another objective.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from pathlib import Path

from harness import TEMPLATES, THREADS, Bench, Command, Run, peer, words

COLUMNS = [
    "work",
    "tool",
    "seconds",
    "peak_mib",
    "objective",
    "score",
    "times_crfpp",
    "times_fastest",
    "note",
]
OBJECTIVE = re.compile(r"obj=([0-9.]+)")


def race(bench: Bench, work: str, tool: str, command: Command, goal: float, limit: float) -> float:
    """The seconds that a peer takes to reach `goal`, or `limit` if it takes longer."""
    started, objective = time.perf_counter(), float("inf")
    child = subprocess.Popen(
        words(command), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    for line in child.stdout or []:
        if line == "ready\n":
            started = time.perf_counter()
        if found := OBJECTIVE.search(line):
            objective = float(found[1])
            if objective <= goal or time.perf_counter() - started > limit:
                break
    else:
        sys.exit(f"{tool} stopped by itself, at the objective {objective}")
    seconds = time.perf_counter() - started
    os.kill(child.pid, 9)
    peak = os.wait4(child.pid, 0)[2].ru_maxrss / 1024
    note = "" if objective <= goal else "stopped short of the objective"
    bench.row(work=work, tool=tool, seconds=seconds, peak_mib=peak, objective=objective, note=note)
    return min(seconds, limit)


class Contest:
    """The peers' results on one corpus, which morphcut's are then set beside."""

    def __init__(
        self, bench: Bench, name: str, template: Path, train: Path, test: Path, score: str
    ) -> None:
        self.bench, self.name, self.test, self.score_key = bench, name, test, score
        self.training: list[str | Path] = [
            "train",
            train,
            "--template",
            template,
            "--variance",
            "1",
            "--json",
        ]
        self.crfpp_model = bench.work / f"{name}.crfpp"
        self.crfpp = bench.run(
            [peer("crf_learn"), "-p", THREADS, "-c", 1, template, train, self.crfpp_model]
        )
        self.goal = float(OBJECTIVE.findall(self.crfpp.stdout)[-1])
        tagged = bench.work / "crfpp.tagged"
        bench.run([peer("crf_test"), "-m", self.crfpp_model, test], tagged)
        bench.row(
            work=name,
            tool="CRF++",
            seconds=self.crfpp.seconds,
            peak_mib=self.crfpp.peak_mib,
            objective=self.goal,
            score=self.score_labels(tagged),
        )
        script = Path(__file__).with_name("crfsuite_train.py")
        crfsuite: Command = [sys.executable, script, template, train]
        sparse = bench.run([*crfsuite, test, tagged])
        bench.row(
            work=name,
            tool="CRFsuite, sparse",
            seconds=float(sparse.stdout.split()[-1]),
            peak_mib=sparse.peak_mib,
            score=self.score_labels(tagged),
        )
        limit = min(self.crfpp.seconds, bench.arguments.patience)
        self.fastest = race(bench, name, "CRFsuite, dense", words(crfsuite), self.goal, limit)
        wapiti: Command = [
            peer("wapiti"),
            "train",
            "-p",
            template,
            "-1",
            0,
            "-2",
            1,
            "-e",
            0,
            "-t",
            THREADS,
            train,
            os.devnull,
        ]
        self.fastest = race(bench, name, "Wapiti", wapiti, self.goal, self.fastest)

    def score_labels(self, tagged: Path) -> float:
        """Scores a peer's labels with `eval`, through a model that only copies them."""
        rows = [line.split() for line in tagged.read_text().split("\n")]
        width = len(rows[0]) - 2
        swapped, copying = self.bench.work / "swapped.cols", self.bench.work / "copying.cols"
        swapped.write_text(
            "\n".join(" ".join([*row[:-2], row[-1], row[-2]]) if row else "" for row in rows)
        )
        copying.write_text(
            "".join(
                f"{'_ ' * width}{label} {label}\n\n"
                for label in sorted({row[-1] for row in rows if row})
            )
        )
        template, model = self.bench.work / "copying.template", self.bench.work / "copying.model"
        template.write_text(f"U:%x[0,{width}]\n")
        self.bench.morphcut("train", copying, "--template", template, "-o", model)
        return float(
            self.bench.morphcut("eval", "-m", model, swapped, "--json").json()[self.score_key]
        )

    def train(
        self, task: str, *flags: str, threads: int = THREADS, repeats: int = 5, note: str = ""
    ) -> Run:
        model = self.model(task)
        run = self.bench.morphcut(
            *self.training, "--task", task, *flags, "-o", model, threads=threads, repeats=repeats
        )
        self.bench.row(
            work=self.name,
            tool=f"morphcut --task {task} --threads {threads}",
            seconds=run.seconds,
            peak_mib=run.peak_mib,
            objective=run.json()["objective"],
            score=self.bench.morphcut("eval", "-m", model, self.test, "--json").json()[
                self.score_key
            ],
            times_crfpp=self.crfpp.seconds / run.seconds,
            times_fastest=self.fastest / run.seconds,
            note=note,
        )
        return run

    def train_to_goal(self, converged: Run, repeats: int) -> None:
        objectives = [
            float(value) for value in re.findall(r"objective ([0-9.]+)", converged.stderr)
        ]
        reached = [number for number, objective in enumerate(objectives) if objective <= self.goal]
        if reached:
            self.train(
                "plain",
                "--max-iterations",
                str(reached[0]),
                repeats=repeats,
                note="to the objective of CRF++",
            )

    def model(self, task: str) -> Path:
        return self.bench.work / f"{self.name}.{task}.model"


def race_on_bible(bench: Bench) -> None:
    train, test = bench.columns("bible", "train"), bench.columns("bible", "test")
    bible = Contest(bench, "bible", TEMPLATES / "published.template", train, test, "affix_accuracy")
    for threads in (1, THREADS):
        bible.train("deletion", threads=threads)
        plain = bible.train("plain", threads=threads, repeats=3)
    bible.train_to_goal(plain, repeats=3)


def race_on_conll(bench: Bench) -> None:
    conll = bench.data / "conll2000"
    chunking = Contest(
        bench,
        "conll2000",
        TEMPLATES / "chunking.template",
        conll / "train.txt",
        conll / "test.txt",
        "chunk_f1",
    )
    chunking.train_to_goal(chunking.train("plain", repeats=1), repeats=1)


CORPORA = {"bible": race_on_bible, "conll2000": race_on_conll}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--patience",
        type=float,
        default=float("inf"),
        help="stop CRFsuite and Wapiti after so many seconds, which makes ratios lower bounds",
    )
    parser.add_argument("--corpora", nargs="+", default=list(CORPORA), choices=CORPORA)
    bench = Bench(parser, COLUMNS)
    for corpus in bench.arguments.corpora:
        CORPORA[corpus](bench)


if __name__ == "__main__":
    main()
