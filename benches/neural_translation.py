"""What links, reduction and word order do for a small Marian transformer.

Each system is that of `examples/marian.py`, with the same batches for the same number of epochs.
A stopped run resumes.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

import sacrebleu
from harness import peer
from translation.texts import kept

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))

from marian import Recipe, System, read

FACTORED = Recipe("reduced", ("affixes", "positions"))
RECIPES = {
    "sentencepiece": Recipe(guided=False),
    "eflomal": Recipe(),
    "links": Recipe(),
    "reduced": Recipe("reduced"),
    "factors": FACTORED,
    "factors-unguided": replace(FACTORED, guided=False),
    "affixes": Recipe("reduced", ("affixes",)),
    "positions": Recipe("reduced", ("positions",)),
    "reordered": Recipe("reordered"),
    "reordered-affixes": Recipe("reordered", ("affixes",)),
    "reordered-unguided": Recipe("reordered", guided=False),
}
SCORES = ["dev_bleu", "test_bleu", "test_chrf", "seconds"]


def measure(arguments: argparse.Namespace, name: str, seed: int, out: Path) -> None:
    def sides(part: str) -> list[Path]:
        return [arguments.corpus / f"{part}.{side}" for side in (arguments.lang, "en")]

    started = time.perf_counter()
    system = System(arguments.lang, RECIPES[name], out, [arguments.morphcut])
    source, target = sides("train")
    # The built-in taggers have seen our corpora.
    system.prepare(source, target, arguments.pieces, ["--from-scratch"])
    if name == "eflomal":
        # Its forward links give each target piece one source piece, as Marian's recipes use them.
        pieces: list[str | Path] = ["-s", out / "source.pieces", "-t", out / "target.pieces"]
        command = [peer("eflomal-align"), *pieces, "-f", out / "links", "--overwrite"]
        subprocess.run(command, check=True)
    system.train(arguments.epochs, [f"--seed={seed}", "--quiet", f"--log={out}/train.log"])
    scores = {}
    for part in "dev", "test":
        source, target = sides(part)
        translations, references = system.translate(source, shortlist=False), [read(target)]
        scores[f"{part}_bleu"] = sacrebleu.corpus_bleu(translations, references).score
        scores[f"{part}_chrf"] = sacrebleu.corpus_chrf(translations, references).score
    scores["seconds"] = time.perf_counter() - started
    (out / "scores.json").write_text(json.dumps(scores))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of train, dev and test .LANG and .en")
    parser.add_argument("--lang", required=True, choices=["ar", "fa"])
    parser.add_argument("--work", type=Path, required=True, help="a folder for results")
    parser.add_argument("--only", nargs="+", choices=list(RECIPES), default=list(RECIPES))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--epochs", type=int, default=12)
    parser.add_argument("--pieces", type=int, default=2000)
    parser.add_argument("--dev-only", action="store_true", help="do not show the test scores")
    parser.add_argument("--morphcut", default="target/release/morphcut")
    arguments = parser.parse_args()
    shown = [name for name in SCORES if not (arguments.dev_only and name.startswith("test"))]
    print("system", "seeds", *shown, sep=",")
    for name in arguments.only:
        folders = (
            kept(arguments.work / f"{name}-{seed}", partial(measure, arguments, name, seed))
            for seed in arguments.seeds
        )
        runs = [json.loads((folder / "scores.json").read_text()) for folder in folders]
        means = (f"{fmean(run[score] for run in runs):.2f}" for score in shown)
        print(name, len(runs), *means, sep=",", flush=True)


if __name__ == "__main__":
    main()
