"""One condition from raw text to scores, kept on disk."""

import hashlib
import json
import tempfile
import time
from pathlib import Path
from statistics import fmean

from sacrebleu.metrics import BLEU, CHRF

from . import phrase_based
from .conditions import Condition
from .texts import SCORED, Corpus, Pieces, Text, detokenise, kept, write

PHRASE_BASED_PIECES = 4000


def bleu(condition: Condition) -> BLEU:
    return BLEU(tokenize="intl" if condition.from_english else "13a")


def finish(corpus: Corpus, condition: Condition) -> Path:
    """The folder is named by what the system is given, so equal conditions run only once."""
    source, target = corpus.foreign(condition), corpus.english(condition.scheme)
    if condition.from_english:
        source, target = target, source
    given = json.dumps([source, target, condition.system(), corpus.scores_test]).encode()

    def make(out: Path) -> None:
        with tempfile.TemporaryDirectory(dir=corpus.work) as scratch:
            carry_out(corpus, condition, source, target, Path(scratch), out)

    return kept(corpus.work / "finished" / hashlib.sha256(given).hexdigest()[:16], make)


def carry_out(
    corpus: Corpus, condition: Condition, source: Text, target: Text, scratch: Path, out: Path
) -> None:
    started = time.process_time()
    if condition.reorder:
        source = corpus.reordered(source, target, scratch)
    if condition.pieces:
        source = Pieces(source, PHRASE_BASED_PIECES, scratch).split(source)
    made = list(phrase_based.translate(corpus, condition, source, target, scratch))

    def finished(tokens: list[str]) -> list[str]:
        return [detokenise(line) for line in corpus.join_english(tokens, condition.scheme, scratch)]

    dev, test = (corpus.references(part, condition.from_english) for part in SCORED)
    scores = sizes(source, target)
    scores["dev_bleu"] = (
        bleu(condition)
        .corpus_score(
            finished([line for one in made for line in one.dev]),
            [[line for one in made for line in dev[one.held_out]]],
        )
        .score
    )
    if corpus.scores_test:
        tests = [finished(one.test) for one in made]
        for number, lines in enumerate(tests):
            write(out / f"test-{number}", lines)
        scored = [bleu(condition).corpus_score(lines, [test]) for lines in tests]
        scores["test_bleu"] = fmean(one.score for one in scored)
        scores["spread"] = max(one.score for one in scored) - min(one.score for one in scored)
        scores["length"] = fmean(one.ratio for one in scored)
        scores["chrf"] = fmean(CHRF().corpus_score(lines, [test]).score for lines in tests)
        scores["decoding_seconds"] = fmean(one.test_seconds for one in made)
    scores["seconds"] = time.process_time() - started
    (out / "scores.json").write_text(json.dumps(scores))


def sizes(source: Text, target: Text) -> dict[str, float]:
    train, test = (" ".join(source[part]).split() for part in ("train", "test"))
    known = set(train)
    return {
        "source_tokens": len(train),
        "target_tokens": len(" ".join(target["train"]).split()),
        "unknown_tokens": sum(token not in known for token in test),
    }
