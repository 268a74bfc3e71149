"""`tag` and `reduce` beside `crf_test`, file to file, on the Bible's training text."""

import argparse
import subprocess
import time
from pathlib import Path

from harness import TEMPLATES, THREADS, Bench, peer, words

COLUMNS = ["tool", "model", "copies", "threads", "seconds", "peak_mib", "times_crf_test"]


def repeat(source: Path, times: int, path: Path) -> Path:
    text = source.read_bytes()
    with path.open("wb") as out:
        for _ in range(times):
            out.write(text)
    return path


def first_line_seconds(bench: Bench, model: Path, line: bytes) -> float:
    """From the start of `reduce` to its answer, while its input stays open."""
    started = time.perf_counter()
    with subprocess.Popen(
        words([bench.program, "reduce", "-q", "-m", model]),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
    ) as child:
        assert child.stdin and child.stdout
        child.stdin.write(line)
        child.stdout.readline()
        return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    bench = Bench(parser, COLUMNS)
    template = TEMPLATES / "published.template"
    columns, text = bench.columns("bible", "train"), bench.data / "ar-en/bible/train.ana"
    theirs, out = bench.work / "bible.crfpp", bench.work / "tagged"
    for task in ("plain", "deletion"):
        bench.morphcut(
            "train", columns, "--task", task, "--template", template, "-o", bench.work / task
        )
    # CRF++ tags with the very weights of the plain model.
    bench.morphcut("inspect", bench.work / "plain", "--export-crfpp", bench.work / "exported")
    bench.run([peer("crf_learn"), "-C", bench.work / "exported", theirs])

    runs = [bench.run([peer("crf_test"), "-m", theirs, columns], out) for _ in range(3)]
    crfpp = sorted(runs, key=lambda run: run.seconds)[1]
    bench.row(tool="crf_test", copies=1, threads=1, seconds=crfpp.seconds, peak_mib=crfpp.peak_mib)
    for command, task, source in [
        ("tag", "plain", columns),
        ("tag", "deletion", columns),
        ("reduce", "deletion", text),
    ]:
        for copies, threads, repeats in [(1, THREADS, 9), (10, THREADS, 1), (10, 1, 1)]:
            given = repeat(source, copies, bench.work / "repeated")
            run = bench.morphcut(
                command, "-m", bench.work / task, given, "-o", out, threads=threads, repeats=repeats
            )
            ratio = crfpp.seconds / run.seconds if copies == 1 else None
            bench.row(
                tool=command,
                model=task,
                copies=copies,
                threads=threads,
                seconds=run.seconds,
                peak_mib=run.peak_mib,
                times_crf_test=ratio,
            )
    with text.open("rb") as lines:
        waits = [first_line_seconds(bench, bench.work / "deletion", next(lines)) for _ in range(5)]
    bench.row(tool="reduce, to its first line", model="deletion", seconds=sorted(waits)[2])


if __name__ == "__main__":
    main()
