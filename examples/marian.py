"""From raw parallel text to a trained and scored Marian system.

    pip install pymarian sentencepiece sacrebleu
    python examples/marian.py --lang fa --train train.fa train.en --test test.fa test.en --out out

The network is small enough for a processor. Flags after `--marian` go to `pymarian train`, and
replace the settings here: `--marian --dim-emb 512 --cpu-threads 0 --devices 0` trains on a GPU.
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import sacrebleu
import sentencepiece

NETWORK = {
    "type": "transformer",
    "enc-depth": 2,
    "dec-depth": 2,
    "dim-emb": 128,
    "transformer-dim-ffn": 256,
    "transformer-heads": 4,
    "transformer-ffn-activation": "relu",
    "transformer-dropout": 0.1,
    "tied-embeddings": True,
    "label-smoothing": 0.1,
    "mini-batch": 48,
    "maxi-batch": 100,
    "max-length": 128,
    "learn-rate": 0.002,
    "lr-warmup": 300,
    "lr-decay-inv-sqrt": ["600"],
    "optimizer-params": [0.9, 0.98, 1e-9],
    "clip-norm": 0,
    "exponential-smoothing": 0.005,
    "guided-alignment-weight": 0.3,
    "cpu-threads": 1,
    "workspace": 512,
    "disp-freq": "200u",
}
# Marian lists every combination of a piece and its factors, so each group must stay small.
AFFIX_FACTORS = 16
POSITION_FACTORS = 32


@dataclass(frozen=True)
class Recipe:
    """What morphcut gives the system."""

    # words, reduced, or reordered, which is reduced text in the target's order.
    source: str = "words"
    # Any of affixes and positions.
    factors: Sequence[str] = ()
    guided: bool = True


@dataclass
class Token:
    form: str
    affixes: str = "d~"
    position: int = 0


@dataclass(frozen=True)
class System:
    """One system, with all its files in the folder `out`."""

    language: str
    recipe: Recipe
    out: Path
    program: Sequence[str] = ("morphcut",)

    def morphcut(self, *arguments: str | Path) -> list[str]:
        command = [*self.program, *map(str, arguments), "--quiet"]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True)
        return done.stdout.decode().split("\n")[:-1]

    def prepare(self, source: Path, target: Path, pieces: int, flags: Sequence[str]) -> None:
        """Writes the training text as pieces, with its vocabularies, links and shortlist."""
        out = self.out
        out.mkdir(parents=True, exist_ok=True)
        sides: list[str | Path] = ["--lang", self.language, "--source", source, "--target", target]
        if self.recipe.source != "words":
            self.morphcut("run", *sides, "--reorder", "--out", out, *flags)
            sides = ["--format", "tokens", "--source", out / "source.tok"]
            sides += ["--target", out / "target.tok"]
        sentences = self.tokens(source)
        text = write(out / "source.tok", (" ".join(t.form for t in line) for line in sentences))
        commonest = Counter(token.affixes for line in sentences for token in line)
        write(out / "affixes", (name for name, _ in commonest.most_common(AFFIX_FACTORS - 1)))
        cut = []
        for side, path in ("source", text), ("target", target):
            cutter = learn_pieces(path, pieces, out / side)
            lines = cutter.encode(read(path), out_type=str)
            cut.append(write(out / f"{side}.pieces", map(" ".join, lines)))
            write(out / f"{side}.txt", vocabulary(cutter))
        write(out / "source.fsv", self.factored_vocabulary())
        write(out / "source.input", self.marian_input(sentences))
        outputs: list[str | Path] = ["--shortlist", out / "lex.s2t", "-o", out / "links"]
        self.morphcut("align", *sides, "--onto", *cut, *outputs)

    def tokens(self, text: Path) -> list[list[Token]]:
        if self.recipe.source == "words":
            return [[Token(word) for word in line.split()] for line in read(text)]
        sentences = []
        for line in self.morphcut("reduce", "-m", self.out / "tagger.model", "--to=factors", text):
            cells = (token.split("|") for token in line.split())
            tokens = [Token(form, affixes, int(place[1:])) for form, affixes, place in cells]
            if self.recipe.source == "reordered":
                tokens.sort(key=lambda token: token.position)
            sentences.append(tokens)
        return sentences

    def marian_input(self, sentences: list[list[Token]]) -> Iterable[str]:
        """Each piece bears its token's affixes, and its own place in the target's order."""
        cutter = load_pieces(self.out / "source")
        known = set(vocabulary(cutter))
        numbers = {name: number for number, name in enumerate(read(self.out / "affixes"), 1)}
        for tokens in sentences:
            cut = cutter.encode([token.form for token in tokens], out_type=str) if tokens else []
            pieces = [(t, piece) for t, parts in zip(tokens, cut, strict=True) for piece in parts]
            order = sorted(range(len(pieces)), key=lambda index: pieces[index][0].position)
            places = {index: place for place, index in enumerate(order)}
            line = []
            for index, (token, piece) in enumerate(pieces):
                factors = {
                    "affixes": f"|d{numbers.get(token.affixes, 0)}",
                    "positions": f"|p{min(places[index], POSITION_FACTORS - 1)}",
                }
                chosen = "".join(factors[name] for name in factors if name in self.recipe.factors)
                line.append(piece + chosen if piece in known else "<unk>")
            yield " ".join(line)

    def factored_vocabulary(self) -> Iterable[str]:
        sizes = {"affixes": ("d", AFFIX_FACTORS), "positions": ("p", POSITION_FACTORS)}
        groups = dict(sizes[name] for name in sizes if name in self.recipe.factors)
        yield "_lemma"
        for group, size in groups.items():
            yield f"_{group}"
            yield from (f"{group}{number} : _{group}" for number in range(size))
        traits = "".join(f" _has_{group}" for group in groups)
        for number, piece in enumerate(read(self.out / "source.txt")):
            yield f"{piece} : _lemma{traits if number > 1 else ''}"

    def vocabularies(self) -> list[str]:
        source = "source.fsv" if self.recipe.factors else "source.txt"
        return [str(self.out / source), str(self.out / "target.txt")]

    def train(self, epochs: int, flags: Sequence[str]) -> None:
        settings = NETWORK | {
            "model": str(self.out / "model.npz"),
            "train-sets": [str(self.out / "source.input"), str(self.out / "target.pieces")],
            "vocabs": self.vocabularies(),
            "guided-alignment": str(self.out / "links") if self.recipe.guided else "none",
            "after": f"{epochs}e",
            "shuffle-in-ram": True,
            "no-reload": True,
            "overwrite": True,
        }
        if self.recipe.factors:
            # On a processor, Marian cannot train factors that are summed.
            settings |= {"factors-combine": "concat", "factors-dim-emb": 32}
        # JSON is YAML too.
        config = write(self.out / "train.yml", [json.dumps(settings, indent=1)])
        subprocess.run(
            [sys.executable, "-m", "pymarian", "train", "-c", config, *flags], check=True
        )

    def translate(self, text: Path, shortlist: bool) -> list[str]:
        given = write(self.out / f"{text.name}.input", self.marian_input(self.tokens(text)))
        made = self.out / f"{text.name}.output"
        command: list[str | Path] = [sys.executable, "-m", "pymarian", "decode", "--quiet"]
        command += ["-m", self.out / "model.npz", "-v", *self.vocabularies(), "-i", given]
        command += ["-o", made, "--beam-size=4", "--normalize=1", "--cpu-threads=1"]
        command += ["--mini-batch=32", "--maxi-batch=100", "--maxi-batch-sort=src"]
        # No target has the unknown piece, and on a processor Marian can crash forbidding it.
        command.append("--allow-unk")
        # Marian looks a source token up in the shortlist together with its factors.
        if shortlist and not self.recipe.factors:
            command += ["--shortlist", self.out / "lex.s2t", "200", "50"]
        subprocess.run(command, check=True)
        return [line.replace(" ", "").replace("▁", " ").strip() for line in read(made)]


def read(path: Path) -> list[str]:
    text = path.read_bytes().decode("utf-8-sig").removesuffix("\n")
    return [line.removesuffix("\r") for line in text.split("\n")]


def write(path: Path, lines: Iterable[str]) -> Path:
    path.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return path


def learn_pieces(text: Path, size: int, prefix: Path) -> sentencepiece.SentencePieceProcessor:
    sentencepiece.SentencePieceTrainer.train(
        sentence_iterator=iter(read(text)),
        model_prefix=prefix,
        vocab_size=size,
        hard_vocab_limit=False,
        character_coverage=1.0,
        num_threads=1,
        minloglevel=2,
    )
    return load_pieces(prefix)


def load_pieces(prefix: Path) -> sentencepiece.SentencePieceProcessor:
    return sentencepiece.SentencePieceProcessor(model_file=f"{prefix}.model")


def vocabulary(cutter: sentencepiece.SentencePieceProcessor) -> list[str]:
    """Marian wants the end of a sentence first, and then the unknown piece."""
    numbers = (n for n in range(len(cutter)) if not cutter.is_control(n) | cutter.is_unknown(n))
    return ["</s>", "<unk>", *map(cutter.id_to_piece, numbers)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    sides = ("SOURCE", "TARGET")
    parser.add_argument("--lang", required=True, choices=["ar", "fa"])
    parser.add_argument("--train", required=True, type=Path, nargs=2, metavar=sides)
    parser.add_argument("--test", required=True, type=Path, nargs=2, metavar=sides)
    parser.add_argument("--out", required=True, type=Path, help="a folder for the system")
    parser.add_argument("--source", choices=["words", "reduced", "reordered"], default="reordered")
    parser.add_argument("--factors", nargs="*", choices=["affixes", "positions"], default=[])
    parser.add_argument("--unguided", action="store_true", help="do not guide attention by links")
    parser.add_argument("--pieces", type=int, default=2000, help="the size of each vocabulary")
    parser.add_argument("--epochs", type=int, default=12)
    parser.add_argument("--morphcut", default="morphcut", help="the program")
    parser.add_argument("--marian", nargs=argparse.REMAINDER, default=[], metavar="FLAG")
    arguments = parser.parse_args()
    if arguments.factors and arguments.source == "words":
        parser.error("only reduced text has factors")

    recipe = Recipe(arguments.source, arguments.factors, not arguments.unguided)
    system = System(arguments.lang, recipe, arguments.out, [arguments.morphcut])
    system.prepare(arguments.train[0], arguments.train[1], arguments.pieces, [])
    system.train(arguments.epochs, arguments.marian)
    translations = system.translate(arguments.test[0], shortlist=True)
    write(arguments.out / "test.translated", translations)
    references = [read(arguments.test[1])]
    print(sacrebleu.corpus_bleu(translations, references))
    print(sacrebleu.corpus_chrf(translations, references))


if __name__ == "__main__":
    main()
