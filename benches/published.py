"""The experiment of Nguyen and Vogel (2008) at its own size, on all our real Arabic pairs.

Four ways of preparing the text are each tuned and decoded with three reordering windows, and scored
on prose and on news. A stopped run resumes.
"""

import argparse
import json
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

# Conditions run side by side, each on one core. The libraries read this as they load.
os.environ["OMP_NUM_THREADS"] = "1"

from sacrebleu.metrics import BLEU, CHRF  # noqa: E402
from translation import conditions, language_model, phrase_based  # noqa: E402
from translation.texts import Corpus, detokenise, kept, read, write  # noqa: E402

TRAINING = ["tatoeba", "prose", "notes", "bible"]
WINDOWS = [0, 2, 6]
TEST_SENTENCES = 500
TUNING_SENTENCES = 100
TEMPLATE = Path(__file__).with_name("published.template")
CONDITIONS = [
    conditions.MORPHEMES,
    conditions.WORDS,
    conditions.Condition("published", ("--hard", "--no-glue", "--template", str(TEMPLATE))),
    conditions.run("default", "--from-scratch"),
]
TESTS = {"prose": slice(TEST_SENTENCES), "news": slice(TEST_SENTENCES, None)}


def gather(data: Path, out: Path) -> None:
    def sample(path: Path, count: int) -> list[str]:
        lines = read(path)
        return [lines[index * len(lines) // count] for index in range(count)]

    for side in ("ar", "en"):
        parts = [read(data / name / f"train.{side}") for name in TRAINING]
        write(out / f"train.{side}", (line for part in parts for line in part))
        write(out / f"dev.{side}", sample(data / "prose" / f"dev.{side}", TUNING_SENTENCES))
        tests = [sample(data / name / f"test.{side}", TEST_SENTENCES) for name in TESTS]
        write(out / f"test.{side}", (line for test in tests for line in test))


def translate(corpus: Corpus, condition: conditions.Condition, out: Path) -> None:
    """Writes the test set's translations for each window, and what they cost."""
    source, target = corpus.foreign(condition), corpus.english()
    shared = kept(
        corpus.work / "language-model",
        lambda folder: language_model.train(target["train"], target["dev"], folder / "lm"),
    )
    costs = {"tokens": float(sum(len(line.split()) for line in source["train"]))}
    with tempfile.TemporaryDirectory(dir=corpus.work) as scratch:
        for path in shared.iterdir():
            Path(scratch, path.name).symlink_to(path.resolve())
        model = phrase_based.build(corpus, condition, source, target, Path(scratch))
        for window in WINDOWS:
            model.non_monotonicity = window
            weights = phrase_based.tune(
                model, source["dev"], target["dev"], condition.tuning_rounds
            )
            started = time.process_time()
            lines = phrase_based.best(model, weights, source["test"])
            costs[str(window)] = time.process_time() - started
            write(out / str(window), map(detokenise, lines))
    (out / "costs.json").write_text(json.dumps(costs))


def finish(corpus: Corpus, condition: conditions.Condition) -> Path:
    return kept(corpus.work / "finished" / condition.name, partial(translate, corpus, condition))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder of corpora")
    parser.add_argument("--work", type=Path, required=True, help="a folder for results")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--morphcut", type=Path, default=Path("target/release/morphcut"))
    arguments = parser.parse_args()
    folder = kept(arguments.work / "corpus", partial(gather, arguments.data / "ar-en"))
    corpus = Corpus(folder, "ar", arguments.work, arguments.morphcut)
    references = corpus.references("test", from_english=False)
    scores = [f"{test}_{name}" for test in TESTS for name in ("bleu", "chrf", "length")]
    print(",".join(["condition", "tokens", "window", *scores, "seconds"]))
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for finished in pool.map(partial(finish, corpus), CONDITIONS):
            costs = json.loads((finished / "costs.json").read_text())
            for window in map(str, WINDOWS):
                lines, cells = read(finished / window), []
                for part in TESTS.values():
                    bleu = BLEU().corpus_score(lines[part], [references[part]])
                    chrf = CHRF().corpus_score(lines[part], [references[part]])
                    cells += [bleu.score, chrf.score, bleu.sys_len / bleu.ref_len]
                figures = [f"{cell:.2f}" for cell in [*cells, costs[window]]]
                print(finished.name, int(costs["tokens"]), window, *figures, sep=",", flush=True)


if __name__ == "__main__":
    main()
