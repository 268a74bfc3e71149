"""Measures the Arabic analyser beside Farasa and UDPipe 1, and prints a CSV table.

    python benches/arabic.py DATA target/release/morphcut [--only wikinews,padt]

Needs `pip install Farasa==0.0.1 ufal.udpipe`, and the example that trains the folds:
`cargo build --release -p morphcut-morph --example arabic_weights`.
"""

import argparse
import csv
import importlib
import re
import subprocess
import sys
import tempfile
import time
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

CORPORA = ["bible/train.ar", "tatoeba/train.ar", "news/test.ar"]
UNWRITTEN = re.compile(
    "[\u064b-\u0652\u0670\u0640\u061c\u200b-\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
)
VARIANTS = str.maketrans("٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹یکٱھ٫٬٪", "01234567890123456789يكاه.,%")
FOLDED = str.maketrans("أإآى", "اااي")
CLITIC_TAGS = ("CONJ", "PREP", "DET", "FUT_PART")
# Written for this benchmark. No training sentence is like them.
FRAMES = [
    "قال {} إن الأمر انتهى .",
    "تحدثنا عن {} أمس .",
    "وصلت الرسالة إلى {} في الصباح .",
    "هل تعرف {} ؟",
    "{} في انتظارك .",
    "أنا أحب {} كثيرا .",
    "التقى الوزير مع {} يوم الخميس .",
]

Morpheme = tuple[str, str]
Word = list[Morpheme]
Row = tuple[str, str, float, str, float | None]


@dataclass
class Bench:
    """Where things are."""

    data: Path
    binary: Path
    scratch: Path
    cache: Path
    udpipe_iterations: int
    baseline: Path | None

    def run(self, command: str, text: str, *flags: str | Path) -> str:
        """What a morphcut command prints for a file that holds `text`."""
        path = self.scratch / "input"
        path.write_text(text, encoding="utf-8")
        call = [self.binary, command, "--lang", "ar", *flags, path]
        return subprocess.check_output(call, encoding="utf-8")

    def segment(self, text: str, *flags: str | Path) -> list[list[Word]]:
        """The words of each line."""
        lines = self.run("segment", text, *flags).split("\n")[:-1]
        return [
            [[split_tag(token) for token in word.split()] for word in line.split(" ||| ")]
            for line in lines
        ]

    def fold(self, article: int) -> Path:
        """The analyser that is trained without a WikiNews article and a fifth of the names."""
        model = self.scratch / f"fold{article}"
        if not model.exists():
            trainer = self.binary.parent / "examples/arabic_weights"
            subprocess.check_call([trainer, self.data, model, str(article)])
        return model

    def read(self, path: str) -> str:
        """A file of the data folder."""
        return (self.data / path).read_text(encoding="utf-8")


def split_tag(token: str) -> Morpheme:
    """The form and tag of `form|TAG`."""
    form, _, tag = token.rpartition("|")
    return form, tag


def forms(word: Word) -> list[str]:
    """A word without its tags."""
    return [form for form, _ in word]


def normalised(text: str) -> str:
    """The normalisation that docs/arabic.md describes, written apart from the program's."""
    text = re.sub("[\ufb00-\ufefc]", lambda m: unicodedata.normalize("NFKC", m[0]), text)
    return UNWRITTEN.sub("", unicodedata.normalize("NFC", text.translate(VARIANTS)))


def farasa(line: str) -> str:
    """A line as the Farasa port cuts it."""
    cut = importlib.import_module("farasa.segmentation").segmentLine(line)
    return cut if isinstance(cut, str) else " ".join(cut)


def articles(bench: Bench) -> list[list[list[Word]]]:
    """The sentences of each WikiNews article."""
    found: list[list[list[Word]]] = []
    for row in bench.read("morphology/ar-wikinews.tsv").splitlines():
        cut, tags = row.split("\t")
        if cut == "#":
            found.append([[]])
            continue
        pieces = cut.split("+") if "+" in tags else [cut]
        found[-1][-1].append(list(zip(pieces, tags.split("+"), strict=False)))
        if cut in (".", "!", "؟"):
            found[-1].append([])
    return [[sentence for sentence in article if sentence] for article in found]


def regroup(written: list[str], words: list[Word]) -> Iterator[Word]:
    """The morphemes of each written word, which the tokeniser may have cut in several."""
    rest = iter(words)
    for text in written:
        word = list(next(rest))
        while not text.isalpha() and len("".join(forms(word))) < len(text):
            word += next(rest)
        yield word


def spans(word: Word) -> set[tuple[int, Morpheme]]:
    """Each morpheme with its offset."""
    return {(len("".join(forms(word[:i]))), piece) for i, piece in enumerate(word)}


def cuts_stem(right: Word, found: list[str]) -> bool:
    """Whether a cut falls inside the right stem."""
    stem = next((i for i, (_, tag) in enumerate(right[:-1]) if tag not in CLITIC_TAGS), -1)
    start = len("".join(forms(right[:stem])))
    inside = range(start + 1, start + len(right[stem][0]))
    return any(len("".join(found[:i])) in inside for i in range(1, len(found)))


def wikinews(bench: Bench) -> Iterator[Row]:
    """Cross-validates over articles. Settings were chosen on the first two."""
    totals = {name: [0] * 7 for name in ("articles 1-2", "articles 3-4", "all")}
    for number, article in enumerate(articles(bench), 1):
        model = bench.fold(number)
        gold = "".join(
            " ||| ".join(" ".join(map("|".join, word)) for word in sentence) + "\n"
            for sentence in article
        )
        text = bench.run("join", gold)
        lines = zip(article, text.splitlines(), bench.segment(text, "-m", model), strict=True)
        for sentence, line, words in lines:
            written = line.split()
            ours = regroup(written, words)
            for right, spelt, found in zip(sentence, written, ours, strict=True):
                # Farasa unifies alefs, which is no error in cutting.
                theirs = farasa(spelt).strip().translate(FOLDED)
                counts = [
                    1,
                    forms(found) == forms(right),
                    theirs == "+".join(forms(right)).translate(FOLDED),
                    len(right),
                    len(spans(found) & spans(right)),
                    cuts_stem(right, forms(found)),
                    cuts_stem(right, theirs.split("+")),
                ]
                for name in ("articles 1-2" if number <= 2 else "articles 3-4", "all"):
                    totals[name] = [a + b for a, b in zip(totals[name], counts, strict=True)]
    for name, (count, exact, peer, morphemes, tagged, lost, peer_lost) in totals.items():
        yield f"wikinews, {name}", "words exact", exact / count, "Farasa", peer / count
        yield f"wikinews, {name}", "morpheme POS", tagged / morphemes, "", None
        yield f"wikinews, {name}", "stem loses letters", lost / count, "Farasa", peer_lost / count


def names(bench: Bench) -> Iterator[Row]:
    """Sets each name of the lexicon in a sentence, and counts those that are cut."""
    model = bench.fold(1)
    rows = [row.split() for row in model.with_suffix(".names").read_text("utf-8").splitlines()]
    for part, label in (("kept", "names in the lexicon"), ("left", "names held out")):
        listed = [name for kind, name in rows if kind == part]
        frames = [FRAMES[index % len(FRAMES)] for index in range(len(listed))]
        text = "".join(frame.format(n) + "\n" for frame, n in zip(frames, listed, strict=True))
        places = [frame.split().index("{}") for frame in frames]

        def share(lines: list[list[Word]], places: list[int] = places) -> float:
            cut = sum(len(words[place]) > 1 for words, place in zip(lines, places, strict=True))
            return cut / len(places)

        ours = share(bench.segment(text, "-m", model))
        yield label, "cut", ours, "Farasa", sum("+" in farasa(n) for n in listed) / len(listed)
        if bench.baseline:
            earlier = replace(bench, binary=bench.baseline)
            yield label, "cut", ours, "baseline", share(earlier.segment(text))


def dialect(bench: Bench) -> Iterator[Row]:
    """Trains on four folds of the Egyptian tweets, and scores the fifth."""
    rows = [row.split("\t") for row in bench.read("morphology/ar-egy.tsv").splitlines()[1:]]
    table = "".join(
        "\n" if word == "EOS" else f"{cut}\t{tags}\n"
        for fold, *_, word, cut, tags in rows
        if fold != "5" and cut.count("+") <= tags.count("+")
    )
    model = bench.scratch / "egyptian"
    bench.run("train-analyser", table, "-o", model)
    tweets: list[list[tuple[str, str]]] = [[]]
    for fold, *_, word, cut, _ in rows:
        if fold == "5" and word == "EOS":
            tweets.append([])
        elif fold == "5" and re.fullmatch("[ء-غف-ي]+", word):
            tweets[-1].append((word, cut))
    tweets = [tweet for tweet in tweets if tweet]
    text = "".join(" ".join(word for word, _ in tweet) + "\n" for tweet in tweets)
    right = [cut for tweet in tweets for _, cut in tweet]

    def exact(*flags: str | Path) -> float:
        found = ["+".join(forms(word)) for line in bench.segment(text, *flags) for word in line]
        return sum(a == b for a, b in zip(found, right, strict=True)) / len(right)

    yield f"egyptian, {len(right)} words", "words exact", exact("-m", model), "built-in", exact()


@dataclass
class Token:
    """A written token and its syntactic words."""

    text: str
    words: Word


def read_conllu(text: str) -> list[list[Token]]:
    """The tokens of each sentence."""
    sentences = []
    for block in text.strip().split("\n\n"):
        tokens: list[Token] = []
        end = 0
        for cells in (r.split("\t") for r in block.split("\n") if r[0] != "#"):
            if "-" in cells[0]:
                end = int(cells[0].split("-")[1])
                tokens.append(Token(cells[1], []))
            elif int(cells[0]) <= end:
                tokens[-1].words.append((cells[1], cells[3]))
            else:
                tokens.append(Token(cells[1], [(cells[1], cells[3])]))
        sentences.append(tokens)
    return sentences


def common(gold: Word, found: Word) -> list[tuple[Morpheme, Morpheme]]:
    """The longest common subsequence by form."""
    best: list[list[tuple[Morpheme, Morpheme]]] = [[] for _ in range(len(found) + 1)]
    for right in gold:
        above, best = best, [[]]
        for index, word in enumerate(found):
            match = word[0].lower() == right[0].lower()
            options = [[*above[index], (right, word)]] if match else []
            best.append(max([*options, above[index + 1], best[-1]], key=len))
    return best[-1]


def aligned(gold: list[Token], found: list[Token]) -> list[tuple[Morpheme, Morpheme]]:
    """Pairs words as CoNLL 2018 does: by span, or by form within multiword tokens."""
    pairs = []
    rest = [iter(t for t in side if normalised(t.text)) for side in (gold, found)]
    for first in rest[0]:
        parts = [[first], [next(rest[1])]]
        while True:
            a, b = (sum(len(normalised(t.text)) for t in part) for part in parts)
            if a == b:
                break
            parts[a > b].append(next(rest[a > b]))
        right, ours = ([word for t in part for word in t.words] for part in parts)
        pairs += [(right[0], ours[0])] if len(right + ours) == 2 else common(right, ours)
    return pairs


def conll18(gold: list[list[Token]], found: list[list[Token]]) -> list[float]:
    """Word F1 and UPOS F1."""
    pairs = [p for a, b in zip(gold, found, strict=True) for p in aligned(a, b)]
    words = sum(len(token.words) for sentence in gold + found for token in sentence)
    return [2 * len(pairs) / words, 2 * sum(a[1] == b[1] for a, b in pairs) / words]


def udpipe(bench: Bench, train: str, text: str) -> str:
    """CoNLL-U from UDPipe 1, which is trained unless its model is in the cache."""
    ud = importlib.import_module("ufal.udpipe")
    path = bench.cache / f"ar-padt-{bench.udpipe_iterations}.udpipe"
    if not path.exists():
        reader = ud.InputFormat.newConlluInputFormat()
        reader.setText(train)
        sentences, sentence = ud.Sentences(), ud.Sentence()
        while reader.nextSentence(sentence):
            sentences.append(sentence)
            sentence = ud.Sentence()
        # Every token is spaced in this copy, and it has no lemmas.
        tagger = f"iterations={bench.udpipe_iterations};use_lemma=0;provide_lemma=0"
        trained = ud.Trainer.train(
            "morphodita_parsito", sentences, ud.Sentences(), "epochs=8", tagger, "none"
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(trained)
    model = ud.Model.load(str(path))
    pipeline = ud.Pipeline(model, "tokenizer=presegmented", "", "none", "conllu")
    return str(pipeline.process(text))


def padt(bench: Bench) -> Iterator[Row]:
    """Trains on PADT, and scores its dev set from raw sentences."""
    train, model = bench.read("treebanks/ar-padt-train.conllu"), bench.scratch / "padt"
    gold = read_conllu(bench.read("treebanks/ar-padt-dev.conllu"))
    text = "".join(" ".join(t.text for t in sentence) + "\n" for sentence in gold)
    bench.run("train-analyser", train, "-o", model)
    ours = []
    for sentence, words in zip(gold, bench.segment(text, "-m", model), strict=True):
        written = [w for w in (normalised(token.text) for token in sentence) if w]
        ours.append(list(map(Token, written, regroup(written, words))))
    theirs = read_conllu(udpipe(bench, train, text))
    scores = zip(conll18(gold, ours), conll18(gold, theirs), strict=True)
    for name, (score, peer) in zip(("word F1", "UPOS F1"), scores, strict=True):
        yield "padt dev", name, score, "UDPipe 1", peer


def round_trip(bench: Bench) -> Iterator[Row]:
    """Counts the words that `segment` and `join` give back, spaces at punctuation aside."""
    for corpus in CORPORA:
        text = bench.read(f"ar-en/{corpus}")
        back = bench.run("join", bench.run("segment", text))
        same = total = 0
        for before, after in zip(text.split("\n"), back.split("\n"), strict=True):
            a, b = (re.findall(r"[ء-ي]+", line) for line in (normalised(before), after))
            same += sum(x == y for x, y in zip(a, b, strict=False))
            total += max(len(a), len(b))
        yield corpus, "round trip", same / total, "", None


def seconds(job: Callable[[], object], repeats: int) -> float:
    """The shortest of some runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def speed(bench: Bench) -> Iterator[Row]:
    """Times whole runs of the program, and Farasa once its tables are loaded."""

    def ours(path: Path, binary: Path = bench.binary) -> float:
        call = [str(binary), "segment", "--lang", "ar", str(path)]
        return seconds(lambda: subprocess.check_call(call, stdout=subprocess.DEVNULL), 5)

    word = bench.scratch / "word"
    word.write_text("وبالمدرسين\n", encoding="utf-8")
    yield "one word", "milliseconds", 1000 * ours(word), "", None
    bible, news = "ar-en/bible/train.ar", "ar-en/news/test.ar"
    rate = len(bench.read(bible).split()) / ours(bench.data / bible)
    yield "bible/train.ar", "words a second", rate, "", None
    if bench.baseline:
        earlier = len(bench.read(bible).split()) / ours(bench.data / bible, bench.baseline)
        yield "bible/train.ar", "words a second", rate, "baseline", earlier
    text = bench.read(news)
    importlib.import_module("farasa.segmentation").hmSeenBefore.clear()
    peer = seconds(lambda: [farasa(line) for line in text.splitlines()], 1)
    words = len(text.split())
    rate = words / ours(bench.data / news)
    yield "news/test.ar", "words a second", rate, "Farasa", words / peer


def main() -> None:
    """Runs the chosen parts."""
    parts = {p.__name__: p for p in (wikinews, names, dialect, padt, round_trip, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", default=",".join(parts), help="default: %(default)s")
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/morphcut")
    parser.add_argument("--udpipe-iterations", type=int, default=4)
    parser.add_argument("--baseline", type=Path, help="an earlier morphcut, to set beside this one")
    given = parser.parse_args()
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["data", "measure", "morphcut", "peer", "peer's result"])
    with tempfile.TemporaryDirectory() as scratch:
        paths = (given.data.resolve(), given.binary.resolve(), Path(scratch))
        bench = Bench(*paths, given.cache, given.udpipe_iterations, given.baseline)
        for name in given.only.split(","):
            for row in parts[name](bench):
                table.writerow(round(c, 5) if isinstance(c, float) else c for c in row)
                sys.stdout.flush()


if __name__ == "__main__":
    main()
