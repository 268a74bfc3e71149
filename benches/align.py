"""The aligner beside eflomal and fast_align: error rate, speed, and the labels that follow."""

import argparse
import random
import sys
from collections.abc import Iterable
from itertools import cycle, islice
from pathlib import Path

from harness import Bench, Run, peer

COLUMNS = ["data", "measure", "morphcut", "eflomal", "fast_align"]
SYMMETRISATIONS = ["target", "intersection", "grow-diag-final-and"]
REAL_CORPORA = ["tatoeba", "prose", "notes", "bible"]
FAST_ALIGN = """
import sys, systran_align
source, target, forward, reverse = sys.argv[1:]
pairs = [[line.split() for line in pair] for pair in zip(open(source), open(target))]
with open(forward + ".pairs", "w") as out:
    out.writelines(" ".join([*s, "|||", *t]) + "\\n" for s, t in pairs)
systran_align.generate_alignment_probabilities(forward + ".pairs", forward, reverse)
"""
Links = set[tuple[int, int]]


def write(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def lines_of(path: Path) -> list[str]:
    return path.read_text().split("\n")[:-1]


def read_links(path: Path) -> list[Links]:
    pairs = [[link.split("-") for link in line.split()] for line in lines_of(path)]
    return [{(int(source), int(target)) for source, target in line} for line in pairs]


def write_links(path: Path, lines: Iterable[Links]) -> Path:
    return write(path, (" ".join(f"{s}-{t}" for s, t in sorted(links)) for links in lines))


def symmetrise(kind: str, forward: Links, reverse: Links) -> Links:
    if kind != "grow-diag-final-and":
        return forward if kind == "target" else forward & reverse
    kept, size = forward & reverse, -1

    def free_ends(link: tuple[int, int]) -> int:
        return sum(all(other[side] != link[side] for other in kept) for side in (0, 1))

    while len(kept) > size:
        size = len(kept)
        for s, t in sorted((forward | reverse) - kept):
            if free_ends((s, t)) and any(max(abs(s - i), abs(t - j)) == 1 for i, j in kept):
                kept.add((s, t))
    for link in [*sorted(forward), *sorted(reverse)]:
        if free_ends(link) == 2:
            kept.add(link)
    return kept


def eflomal(bench: Bench, source: Path, target: Path) -> tuple[Run, list[Links], list[Links]]:
    forward, reverse = bench.work / "forward", bench.work / "reverse"
    run = bench.run(
        [
            peer("eflomal-align"),
            "--overwrite",
            "-s",
            source,
            "-t",
            target,
            "-f",
            forward,
            "-r",
            reverse,
        ]
    )
    return run, read_links(forward), read_links(reverse)


def train_fast_align(bench: Bench, source: Path, target: Path) -> Run:
    tables = [bench.work / "forward.table", bench.work / "reverse.table"]
    return bench.run([sys.executable, "-c", FAST_ALIGN, source, target, *tables])


def fast_align_links(bench: Bench, rows: list[list[str]]) -> list[Links]:
    """Its binding gives only grow-diag-final-and."""
    import systran_align

    aligner = systran_align.Aligner(
        str(bench.work / "forward.table"), str(bench.work / "reverse.table")
    )
    return [set(aligner.align(row[0].split(), row[1].split())["alignments"]) for row in rows]


def gold_links(bench: Bench, language: str) -> None:
    parts = [
        lines_of(bench.data / f"gold-links/en-{language}-{part}.tsv")
        for part in ("test", "dev", "train")
    ]
    rows, count = [line.lower().split("\t") for part in parts for line in part], len(parts[0])
    source, target = (
        write(bench.work / f"side{side}", (row[side] for row in rows)) for side in (0, 1)
    )
    gold = write(bench.work / "gold", (row[2] for row in rows[:count]))

    def error_rate(links: list[Links]) -> float:
        found = write_links(bench.work / "found", links[:count])
        return float(
            bench.morphcut("score", "links", "--gold", gold, found, "--json").json()["aer"]
        )

    _, forward, reverse = eflomal(bench, source, target)
    train_fast_align(bench, source, target)
    for kind in SYMMETRISATIONS:
        ours = bench.work / "ours"
        bench.morphcut(
            "align", "--source", source, "--target", target, "--links-for", kind, "-o", ours
        )
        bench.row(
            data=f"en-{language}",
            measure=f"test AER, {kind}",
            morphcut=error_rate(read_links(ours)),
            eflomal=error_rate(
                [symmetrise(kind, *pair) for pair in zip(forward, reverse, strict=True)]
            ),
            fast_align=error_rate(fast_align_links(bench, rows[:count]))
            if kind == SYMMETRISATIONS[-1]
            else None,
        )


def morphemes(analysed: Iterable[str], path: Path) -> Path:
    return write(
        path,
        (
            " ".join(token.rsplit("|", 1)[0] for token in line.split() if token != "|||")
            for line in analysed
        ),
    )


def arabic_gold_links(bench: Bench) -> None:
    """Both align morphemes, with the Bible for company. Each link is scored as its word's."""
    rows = [
        line.split("\t")
        for part in ("test", "dev")
        for line in lines_of(bench.data / f"gold-links/en-ar-{part}.tsv")
    ]
    count, bible = (
        len(lines_of(bench.data / "gold-links/en-ar-test.tsv")),
        bench.data / "ar-en/bible",
    )
    raw = write(bench.work / "raw", [row[1] for row in rows] + lines_of(bible / "train.ar"))
    analysed = bench.morphcut("segment", "--lang", "ar", raw).stdout.split("\n")[:-1]
    words = [
        [number for number, word in enumerate(line.split(" ||| ")) for _ in word.split()]
        for line in analysed[:count]
    ]
    if any(places[-1] + 1 != len(row[1].split()) for places, row in zip(words, rows, strict=False)):
        sys.exit("the analyser's words are not the gold file's")
    source = morphemes(analysed, bench.work / "source")
    target = write(
        bench.work / "target", [row[0].lower() for row in rows] + lines_of(bible / "train.tok.en")
    )
    gold = write(bench.work / "gold", (row[2] for row in rows[:count]))

    def error_rate(links: list[Links]) -> float:
        of_words = (
            {(t, places[s]) for s, t in line} for places, line in zip(words, links, strict=False)
        )
        found = write_links(bench.work / "found", of_words)
        return float(
            bench.morphcut("score", "links", "--gold", gold, found, "--json").json()["aer"]
        )

    peer_run, forward, reverse = eflomal(bench, source, target)
    for kind in ("target", "grow-diag-final-and"):
        ours = bench.work / "ours"
        run = bench.morphcut(
            "align", "--source", source, "--target", target, "--links-for", kind, "-o", ours
        )
        theirs = [symmetrise(kind, *pair) for pair in zip(forward[:count], reverse, strict=False)]
        bench.row(
            data="en-ar",
            measure=f"test AER, {kind}",
            morphcut=error_rate(read_links(ours)),
            eflomal=error_rate(theirs),
        )
    bench.row(data="en-ar", measure="seconds", morphcut=run.seconds, eflomal=peer_run.seconds)


def raw_words(bench: Bench) -> None:
    """Both are given the same raw words, with the Bible for company."""
    parts = [lines_of(bench.data / f"gold-links/en-ar-{part}.tsv") for part in ("test", "dev")]
    rows, bible = [line.split("\t") for part in parts for line in part], bench.data / "ar-en/bible"
    count = len(parts[0])
    source = write(bench.work / "source", [row[1] for row in rows] + lines_of(bible / "train.ar"))
    target = write(bench.work / "target", [row[0] for row in rows] + lines_of(bible / "train.en"))
    gold = write(bench.work / "gold", (row[2] for row in rows[:count]))

    def error_rate(links: list[Links]) -> float:
        found = write_links(
            bench.work / "found", ({(t, s) for s, t in one} for one in links[:count])
        )
        return float(
            bench.morphcut("score", "links", "--gold", gold, found, "--json").json()["aer"]
        )

    peer_run, forward, reverse = eflomal(bench, source, target)
    sides: list[str | Path] = ["--source", source, "--target", target, "-o", bench.work / "ours"]
    for kind in SYMMETRISATIONS:
        run = bench.morphcut("align", "--lang", "ar", *sides, "--links-for", kind)
        theirs = [symmetrise(kind, *pair) for pair in zip(forward[:count], reverse, strict=False)]
        bench.row(
            data="en-ar, raw",
            measure=f"test AER, {kind}",
            morphcut=error_rate(read_links(bench.work / "ours")),
            eflomal=error_rate(theirs),
        )
    run = bench.morphcut("align", "--lang", "ar", *sides, repeats=3)
    bench.row(data="en-ar, raw", measure="seconds", morphcut=run.seconds, eflomal=peer_run.seconds)


def saved_aligner(bench: Bench) -> None:
    """An aligner of `prose` links a million raw pairs: all our real ones, over and over."""
    stem, model = bench.data / "ar-en/prose/train", bench.work / "aligner"
    sides: list[str | Path] = ["--source", f"{stem}.ar", "--target", f"{stem}.en"]
    bench.morphcut("align", "--lang", "ar", *sides, "--save", model, "-o", bench.work / "ours")
    for pairs in 100_000, 1_000_000:
        for index, side in (1, "ar"), (3, "en"):
            texts = [lines_of(bench.data / f"ar-en/{name}/train.{side}") for name in REAL_CORPORA]
            lines = cycle(line for text in texts for line in text)
            sides[index] = write(bench.work / f"many.{side}", islice(lines, pairs))
        run = bench.morphcut("align", "-m", model, *sides, "-o", bench.work / "ours")
        bench.row(data=f"{pairs} raw", measure="pairs a second", morphcut=pairs / run.seconds)
        bench.row(data=f"{pairs} raw", measure="peak MiB", morphcut=run.peak_mib)


def filtering(bench: Bench) -> None:
    """A tenth of the pairs get the next line's English."""
    for language in "ar", "fa":
        stem = bench.data / f"{language}-en/prose/train"
        english = lines_of(stem.with_suffix(".en"))
        wrong = set(random.Random(2).sample(range(len(english) - 1), len(english) // 10))
        shifted = (english[index + (index in wrong)] for index in range(len(english)))
        for name, lines, bad in ("a tenth wrong", shifted, wrong), ("clean", english, set()):
            target, out = write(bench.work / "target", lines), bench.work / "kept"
            sides: list[str | Path] = ["--source", f"{stem}.{language}", "--target", target]
            bench.morphcut("filter", "--lang", language, *sides, "--out", out)
            dropped = {int(row.split("\t")[0]) - 1 for row in lines_of(out / "dropped.tsv")[1:]}
            shares = {
                "wrong pairs dropped": len(dropped & bad) / len(bad) if bad else None,
                "other pairs dropped": len(dropped - bad) / (len(english) - len(bad)),
            }
            for measure, share in shares.items():
                bench.row(data=f"{language} prose, {name}", measure=measure, morphcut=share)


def speed(bench: Bench) -> None:
    bible = bench.data / "ar-en/bible"
    source, target = (
        morphemes(lines_of(bible / "train.ana"), bench.work / "source"),
        bible / "train.tok.en",
    )
    both = ["--links-for", "grow-diag-final-and", "-o", str(bench.work / "ours")]
    runs = {
        "morphcut": bench.morphcut(
            "align", "--source", source, "--target", target, *both, repeats=3
        ),
        "eflomal": eflomal(bench, source, target)[0],
        "fast_align": train_fast_align(bench, source, target),
    }
    bench.row(
        data="ar bible",
        measure="seconds, both directions",
        **{tool: run.seconds for tool, run in runs.items()},
    )


def stability(bench: Bench) -> None:
    """Each half of the training verses is aligned together with the test verses."""
    bible = bench.data / "ar-en/bible"
    test = ["--source", str(bible / "test.ana"), "--target", str(bible / "test.tok.en")]
    count = len(lines_of(bible / "test.ana"))
    labels: dict[str, list[list[str]]] = {"morphcut": [], "eflomal": []}
    for half in (0, 1):
        analysed, english = (
            lines_of(bible / f"test.{side}") + lines_of(bible / f"train.{side}")[half::2]
            for side in ("ana", "tok.en")
        )
        source, target = (
            morphemes(analysed, bench.work / "source"),
            write(bench.work / "target", english),
        )
        bench.morphcut("align", "--source", source, "--target", target, "-o", bench.work / "ours")
        for tool, links in [
            ("morphcut", read_links(bench.work / "ours")),
            ("eflomal", eflomal(bench, source, target)[1]),
        ]:
            rows = bench.morphcut(
                "label", *test, "--links", write_links(bench.work / "found", links[:count])
            ).stdout
            labels[tool].append([row for row in rows.split("\n") if row and "\tstem\t" not in row])
    shares = {
        tool: sum(a == b for a, b in zip(*pair, strict=True)) / len(pair[0])
        for tool, pair in labels.items()
    }
    bench.row(data="ar bible", measure="affix labels that two halves agree on", **shares)


def soft_labels(bench: Bench, corpus: str) -> None:
    """Taggers trained on our labels, scored against those from the corpus's eflomal links."""
    stem, columns, model = (
        bench.data / "ar-en" / corpus / "train",
        bench.work / "own.cols",
        bench.work / "own.model",
    )
    for kind, flags in [("hard", []), ("soft", ["--soft"])]:
        bench.morphcut(
            "label", "--source", f"{stem}.ana", "--target", f"{stem}.tok.en", *flags, "-o", columns
        )
        bench.morphcut("train", columns, "-o", model)
        for part in ("dev", "test"):
            scores = bench.morphcut(
                "eval", "-m", model, bench.columns(corpus, part), "--json"
            ).json()
            bench.row(
                data=f"ar {corpus}",
                measure=f"{part} affix accuracy, {kind} labels",
                morphcut=scores["affix_accuracy"],
            )


def labels(bench: Bench) -> None:
    for corpus in ("tatoeba", "bible"):
        soft_labels(bench, corpus)
    stability(bench)


def tokens(bench: Bench) -> None:
    for language in ("es", "it"):
        gold_links(bench, language)
    arabic_gold_links(bench)
    speed(bench)


def main() -> None:
    parts = {part.__name__: part for part in (labels, tokens, raw_words, saved_aligner, filtering)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    bench = Bench(parser, COLUMNS)
    for name in bench.arguments.only:
        parts[name](bench)


if __name__ == "__main__":
    main()
