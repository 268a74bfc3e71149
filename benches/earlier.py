"""Short jobs beside an earlier release, by turns. Each release reduces with its own model."""

import argparse
import statistics
from pathlib import Path

from harness import TEMPLATES, THREADS, Bench, Command

COLUMNS = ["work", "seconds", "earlier_seconds", "times_as_fast", "words_a_second", "objectives"]


def race(bench: Bench, work: str, command: Command, repeats: int, text: Path | None = None) -> None:
    """In `command`, RELEASE stands for a folder that each release has to itself."""
    programs = {"this": bench.program, "earlier": bench.earlier}
    times: dict[str, list[float]] = {name: [] for name in programs}
    objectives = {}
    for _ in range(repeats):
        for name, program in programs.items():
            (bench.work / name).mkdir(exist_ok=True)
            given = [str(word).replace("RELEASE", str(bench.work / name)) for word in command]
            run = bench.run([str(program), *given, "--threads", THREADS])
            times[name].append(run.seconds)
            if "--json" in command:
                objectives[name] = f"{run.json()['objective']:.1f}"
    ours, theirs = map(statistics.median, times.values())
    bench.row(
        work=work,
        seconds=ours,
        earlier_seconds=theirs,
        times_as_fast=theirs / ours,
        words_a_second=len(text.read_bytes().split()) / ours if text else None,
        objectives=" ".join(objectives.values()),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--text", type=Path, help="a long raw Arabic text, besides the Bible")
    bench = Bench(parser, COLUMNS)
    if not bench.earlier:
        parser.error("give --earlier")
    bible, news = bench.data / "ar-en/bible/train", bench.data / "ar-en/news/test.ar"
    sides = ["--source", f"{bible}.ar", "--target", f"{bible}.en"]
    race(bench, "run, Bible", ["run", "--lang", "ar", *sides, "--out", "RELEASE"], 1)
    reordering = ["run", "--lang", "ar", "--reorder", *sides, "--out", "RELEASE/order"]
    race(bench, "run --reorder, Bible", reordering, 1)
    commands = {
        "segment": ["segment", "--lang", "ar"],
        "reduce": ["reduce", "-m", "RELEASE/tagger.model"],
        "reduce and reorder": ["reduce", "-m", "RELEASE/order/tagger.model"],
    }
    texts = [(bible.with_suffix(".ar"), 5), (news, 7), (bench.arguments.text, 1)]
    for text, repeats in filter(lambda given: given[0], texts):
        for name, command in commands.items():
            work = f"{name}, {text.parent.name}/{text.name}"
            race(bench, work, [*command, text, "-o", "RELEASE/text"], repeats, text)
    chunks: Command = [
        bench.data / "conll2000/train.txt",
        "--template",
        TEMPLATES / "chunking.template",
    ]
    race(bench, "train, CoNLL-2000", ["train", *chunks, "-o", "RELEASE/chunker", "--json"], 3)


if __name__ == "__main__":
    main()
