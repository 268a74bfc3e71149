"""Thot's phrase-based decoder, on a phrase table from morphcut."""

import heapq
import random
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import thot.alignment
import thot.translation

from . import language_model
from .conditions import Condition
from .texts import Corpus, Text, Translations, read, write
from .tuning import Lists, Vector

# Words, language model, target phrase length, jumps, source phrase length, p(t|s), p(s|t), and
# sentence length.
START = np.array([-2.5, 1.0, 0.0, 0.12, 0.3, 1.7, 0.6, 0.001])
LOWEST = np.array([-np.inf, 0, -np.inf, 0.02, -np.inf, 0.01, 0.01, 0])
FREE = np.array([1.0, 0, 1, 1, 1, 1, 1, 0])
TUNINGS = 3
TUNING_SENTENCES = 250
WINDOW = 4
ROUNDS_AVERAGED = 3
N_BEST = 50
ENTRIES_A_PHRASE = 20
OPTIONS_A_SPAN = 6
STACK = 4
LONGEST_PHRASE = 7
LONGEST_SENTENCE = 200
LOCAL_TRANSLATION_AND_JUMP_HEURISTIC = 6


def translate(
    corpus: Corpus, condition: Condition, source: Text, target: Text, folder: Path
) -> Iterator[Translations]:
    """Each tuning draws on two thirds of dev, and translates the other third and the test set."""
    language_model.train(target["train"], target["dev"], folder / "lm")
    model = build(corpus, condition, source, target, folder)
    for tuning in range(TUNINGS):
        held_out = slice(tuning, None, TUNINGS)
        others = [index for index in range(len(source["dev"])) if index % TUNINGS != tuning]
        chosen = random.Random(tuning).sample(others, min(len(others), TUNING_SENTENCES))
        given, wanted = ([text["dev"][index] for index in chosen] for text in (source, target))
        weights = tune(model, given, wanted, condition.tuning_rounds)
        print(f"{condition.name}: tuned to {weights.round(2)}", file=sys.stderr)
        dev = best(model, weights, source["dev"][held_out])
        started = time.process_time()
        test = best(model, weights, source["test"]) if corpus.scores_test else []
        yield Translations(held_out, dev, test, time.process_time() - started)


def build(
    corpus: Corpus, condition: Condition, source: Text, target: Text, folder: Path
) -> thot.translation.SmtModel:
    """A system for the dev and test sets, from a folder that has the language model."""
    write_phrases(corpus, condition.phrases, source, target, folder)
    write_lexicon(source["train"], target["train"], folder / "tm_invswm")
    write_lexicon(target["train"], source["train"], folder / "tm_swm")
    return load(folder)


def best(model: thot.translation.SmtModel, weights: Vector, lines: list[str]) -> list[str]:
    return [" ".join(f[0].target) if f else "" for f in decode(model, weights, lines, 1)]


def tune(
    model: thot.translation.SmtModel, given: list[str], wanted: list[str], rounds: int
) -> Vector:
    lists, found = Lists(wanted), [START]
    for _ in range(rounds):
        for sentence, best in enumerate(decode(model, found[-1], given, N_BEST)):
            for one in best:
                lists.add(sentence, one.target, np.array(one.score_components))
        found.append(lists.best_weights(found[-1], LOWEST, FREE))
    # A round can overshoot where its lists are silent, so the last few are averaged.
    weights: Vector = np.mean(found[1:][-ROUNDS_AVERAGED:], axis=0)
    return weights


def decode(
    model: thot.translation.SmtModel, weights: Vector, lines: list[str], count: int
) -> Iterator[Sequence[thot.translation.TranslationData]]:
    model.weights = weights.tolist()
    decoder = thot.translation.SmtDecoder(model)
    decoder.s, decoder.is_breadth_first = STACK, True
    for line in lines:
        line = " ".join(line.split()[:LONGEST_SENTENCE])
        if not line:
            yield []
        else:
            yield decoder.translate_n(line, count) if count > 1 else [decoder.translate(line)]


def load(folder: Path) -> thot.translation.SmtModel:
    # Thot's own settings: the share of phrase counts against the lexicon, and the length models.
    write(folder / "tm.lambda", ["0.7 0.7"])
    write(folder / "tm.srcsegmlentable", ["Uniform"])
    write(folder / "tm.trgcutstable", ["0.999"])
    write(folder / "tm.trgsegmlentable", ["Geometric"])
    model = thot.translation.SmtModel(thot.alignment.AlignmentModelType.IBM1)
    if not model.load_translation_model(str(folder / "tm")):
        raise RuntimeError(f"Thot cannot load the phrase table in {folder}")
    if not model.load_language_model(str(folder / "lm")):
        raise RuntimeError(f"Thot cannot load the language model in {folder}")
    model.non_monotonicity, model.w, model.a = WINDOW, OPTIONS_A_SPAN, LONGEST_PHRASE
    model.heuristic = LOCAL_TRANSLATION_AND_JUMP_HEURISTIC
    return model


def write_phrases(corpus: Corpus, method: str, source: Text, target: Text, folder: Path) -> None:
    """Thot keeps the inverse table, as `target ||| source ||| count(target) count(both)`."""
    corpus.morphcut(
        *("phrases", "--method", method, "--format", "tokens", "-o", folder / "phrases"),
        *("--source", write(folder / "source", source["train"])),
        *("--target", write(folder / "target", target["train"])),
        *("--filter", write(folder / "wanted", source["dev"] + source["test"])),
    )
    entries = (line.split(" ||| ") for line in read(folder / "phrases"))
    rows = []
    for phrase, group in groupby(entries, key=lambda entry: entry[0]):
        for entry in heapq.nlargest(ENTRIES_A_PHRASE, group, key=merit):
            of_target, _, of_both = entry[4].split()
            rows.append(f"{entry[1]} ||| {phrase} ||| {of_target} {of_both}")
    write(folder / "tm.ttable", rows)


def merit(entry: list[str]) -> tuple[float, float]:
    _, _, direct, lexical = map(float, entry[2].split())
    return direct, lexical


def write_lexicon(given: list[str], made: list[str], prefix: Path) -> None:
    """IBM model 1, with which Thot smooths the phrase probabilities."""
    model = thot.alignment.Ibm1AlignmentModel()
    for left, right in zip(given, made, strict=True):
        if left and right:
            model.add_sentence_pair(left.split(), right.split())
    model.start_training()
    for _ in range(4):
        model.train()
    model.end_training()
    model.print(str(prefix))
