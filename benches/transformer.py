"""The transformer beside the CRF and the BiLSTM on prose, and beside the CRF on named entities.

morphcut must be built with `--features neural`. Finished models are kept, so a stopped run resumes.
"""

import argparse
import json
from pathlib import Path
from statistics import fmean

from harness import Bench

XLM_R = "FacebookAI/xlm-roberta-base"
MINI_LM = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
# Each task's flags for the transformer, and its seeds.
TASKS = {
    "ar": (f"--encoder {XLM_R} --max-iterations 2 --encoder-layers 6 --batch-size 16", [1, 2, 3]),
    "fa": (f"--encoder {MINI_LM} --max-iterations 3", [1, 2, 3]),
    "entities-es": (f"--encoder {XLM_R} --max-iterations 2", [1]),
    "entities-fa": (f"--encoder {XLM_R} --max-iterations 1", [1]),
}
SENTENCES = 6000
PARTS = ["train", "dev", "test"]
COLUMNS = [
    "task",
    "kind",
    "score",
    "scores",
    "seconds",
    "peak_mib",
    "tokens_per_second",
    "model_mb",
]


def columns(bench: Bench, task: str) -> dict[str, Path]:
    if task.startswith("entities"):
        language = task.removeprefix("entities-")
        paths = {part: bench.work / f"{task}.{part}.cols" for part in PARTS}
        for part, path in paths.items():
            text = (bench.data / f"entities/{language}-{part}.txt").read_text("utf-8")
            # The Spanish files were encoded twice.
            path.write_bytes(
                text.encode("latin-1" if "Ã" in text and language == "es" else "utf-8")
            )
        return paths
    folder = bench.data / f"{task}-en/prose"
    paths = bench.own_columns(task, {part: [folder / part] for part in PARTS}, "--soft")
    all_of_them = paths["train"].read_text().removesuffix("\n\n").split("\n\n")
    chosen = (all_of_them[index * len(all_of_them) // SENTENCES] for index in range(SENTENCES))
    paths["train"].write_text("\n\n".join(chosen) + "\n\n")
    return paths


def measure(bench: Bench, files: dict[str, Path], name: str, flags: list[str]) -> dict[str, float]:
    """Trains and scores one model, on one thread."""
    model, kept = bench.work / f"{name}.model", bench.work / f"{name}.json"
    if not model.exists():
        run = bench.morphcut("train", files["train"], "-o", model, *flags, threads=1)
        kept.write_text(json.dumps({"seconds": run.processor_seconds, "peak_mib": run.peak_mib}))
    figures: dict[str, float] = json.loads(kept.read_text())
    if "score" not in figures:
        scoring: list[str | Path] = ["-m", model, "--test", files["test"], "--out", bench.work]
        row = bench.morphcut("compare", *scoring, "--json", threads=1).json()["taggers"][0]
        figures["score"] = 100 * (row["affix_accuracy"] or row["chunk_f1"])
        figures["tokens_per_second"] = row["tokens_per_second"]
        figures["model_mb"] = row["model_bytes"] / 1e6
        kept.write_text(json.dumps(figures))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(TASKS), default=list(TASKS))
    bench = Bench(parser, COLUMNS)
    for task in bench.arguments.only:
        of_task, seeds = TASKS[task]
        files = columns(bench, task)
        network = ["--dev", str(files["dev"])]
        transformer = [*network, *of_task.split()]
        for kind, flags, own_seeds in [
            ("crf", [], [1]),
            ("bilstm", network, [] if task.startswith("entities") else [1]),
            ("transformer", transformer, seeds),
        ]:
            runs = [
                measure(
                    bench,
                    files,
                    f"{task}.{kind}.{seed}",
                    [f"--kind={kind}", f"--seed={seed}", *flags],
                )
                for seed in own_seeds
            ]
            if not runs:
                continue
            means = {figure: fmean(run[figure] for run in runs) for figure in runs[0]}
            scores = " ".join(f"{run['score']:.2f}" for run in runs)
            bench.row(task=task, kind=kind, scores=scores, **means)


if __name__ == "__main__":
    main()
