"""Turning a raw parallel corpus into the tokens that a condition's system sees."""

import fcntl
import hashlib
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import sentencepiece

from .conditions import Condition

PARTS = ("train", "dev", "test")
SCORED = ("dev", "test")
Text = dict[str, list[str]]


@dataclass
class Translations:
    """What one tuning made."""

    # The dev sentences that it translated.
    held_out: slice
    dev: list[str]
    test: list[str]
    test_seconds: float


def read(path: Path) -> list[str]:
    return path.read_bytes().decode("utf-8-sig").removesuffix("\n").split("\n")


def write(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def kept(folder: Path, make: Callable[[Path], object]) -> Path:
    """Fills a folder once. It appears whole or not at all, so a stopped run can resume."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with folder.with_name(f".{folder.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            draft = folder.with_name(f".{folder.name}.draft")
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            make(draft)
            draft.rename(folder)
    return folder


def detokenise(line: str) -> str:
    line = re.sub(r" (n't|'(?:s|m|d|re|ve|ll))\b", r"\1", line.lower())
    line = re.sub(r'" ([^"]*) "', r'"\1"', line)
    line = re.sub(r" (?=[.,;:!?%)\]”»'—،؛؟])", "", line)
    return re.sub(r"(?<=[(\[“‘«$—]) ", "", line)


class Pieces:
    """A unigram SentencePiece model of one side's training text."""

    def __init__(self, text: Text, size: int, folder: Path) -> None:
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=iter(text["train"]),
            model_prefix=folder / "pieces",
            vocab_size=size,
            hard_vocab_limit=False,
            character_coverage=1.0,
            normalization_rule_name="identity",
            num_threads=1,
            minloglevel=2,
        )
        self.model = sentencepiece.SentencePieceProcessor(model_file=str(folder / "pieces.model"))

    def split(self, text: Text) -> Text:
        return {
            part: [" ".join(pieces) for pieces in self.model.encode(lines, out_type=str)]
            for part, lines in text.items()
        }


@dataclass(frozen=True)
class Corpus:
    """A folder with train, dev and test files that end in the language's code and in `.en`."""

    folder: Path
    language: str
    work: Path
    program: Path
    scores_test: bool = True

    def with_less(self, thinned: str, sentences: int) -> "Corpus":
        """The same corpus with an even sample of one part, which costs less to decode."""

        def make(out: Path) -> None:
            for part, side in product(PARTS, (self.language, "en")):
                lines = read(self.raw(part, side))
                step = -(-len(lines) // sentences) if part == thinned else 1
                write(out / f"{part}.{side}", lines[::step])

        name = f"{self.folder.name}-{thinned}-{sentences}"
        return replace(self, folder=kept(self.work / name, make))

    def morphcut(self, *arguments: str | Path, lines: list[str] | None = None) -> list[str]:
        command = [str(word) for word in (self.program, *arguments, "--quiet")]
        given = "".join(f"{line}\n" for line in lines or []).encode()
        done = subprocess.run(command, input=given, capture_output=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
        return done.stdout.decode().split("\n")[:-1]

    def raw(self, part: str, language: str | None = None) -> Path:
        return self.folder / f"{part}.{language or self.language}"

    def run(self, flags: list[str], part: str = "train") -> Path:
        """The outputs of `morphcut run`, which conditions with the same flags share."""
        files = [self.program, *(self.raw(p, side) for p in PARTS for side in (None, "en"))]
        given = repr([part, flags, [(file, file.stat().st_mtime_ns) for file in files]])
        name = hashlib.sha256(given.encode()).hexdigest()[:16]
        sides: list[str | Path] = ["--source", self.raw(part), "--target", self.raw(part, "en")]
        if part == "train":
            sides += ["--apply", *(self.raw(other) for other in SCORED)]
        return kept(
            self.work / "prepared" / name,
            lambda out: self.morphcut("run", *sides, *flags, "--out", out),
        )

    def analyser(self) -> list[str]:
        """The flags for its language's analyser, which is discovered if none is built in."""
        if self.language in ("ar", "fa"):
            return ["--lang", self.language]
        folder = kept(
            self.work / "discovered",
            lambda out: self.morphcut("discover", self.raw("train"), "-o", out / "model"),
        )
        return ["-m", str(folder / "model")]

    def words(self) -> Text:
        """Whole words, normalised and tokenised as for every other condition."""
        language = self.analyser()
        return {
            part: self.morphcut(
                "join", *language, lines=self.morphcut("segment", *language, self.raw(part))
            )
            for part in PARTS
        }

    def english(self, scheme: str | None = None) -> Text:
        flags = [*self.analyser(), *(["--scheme", scheme] if scheme else [])]
        return {
            part: read(self.run([*flags, "--no-deletion"], part) / "target.tok") for part in PARTS
        }

    def foreign(self, condition: Condition) -> Text:
        if condition.flags is None:
            return self.words()
        out = self.run([*self.analyser(), *condition.flags])
        return {part: read(out / f"{self.raw(part).name}.reduced") for part in PARTS}

    def join_english(self, lines: list[str], scheme: str | None, folder: Path) -> list[str]:
        if scheme is None:
            return lines
        flags: list[str | Path] = ["--lang", "en", "--scheme", scheme, "--table", folder / "table"]
        self.morphcut("segment", *flags, self.raw("train", "en"))
        return self.morphcut("join", *flags, lines=lines)

    def reordered(self, source: Text, target: Text, folder: Path) -> Text:
        sides = write(folder / "from", source["train"]), write(folder / "into", target["train"])
        model = folder / "order.model"
        self.morphcut("train-reorder", "--source", sides[0], "--target", sides[1], "-o", model)
        return {part: self.morphcut("reorder", "-m", model, lines=source[part]) for part in PARTS}

    def references(self, part: str, from_english: bool) -> list[str]:
        """Lower-cased, with one kind of apostrophe; Arabic and Persian in normal spelling."""
        if from_english:
            return [detokenise(line) for line in self.words()[part]]
        return [line.lower().replace("’", "'") for line in read(self.raw(part, "en"))]
