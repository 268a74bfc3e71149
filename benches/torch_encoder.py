"""An encoder beside PyTorch's: how far their states lie apart, and how fast they train.

It needs `transformers`, a morphcut with `--features neural`, and the program that
`cargo build -p morphcut-encoder --example states` makes.
"""

import argparse
import json
import subprocess
import time
from pathlib import Path

import torch
from harness import THREADS, Bench
from transformers import AutoModel, AutoTokenizer

COLUMNS = ["figure", "morphcut", "pytorch", "ratio"]
LAYERS = 4
SENTENCES = 600
BATCH = 12


def largest_difference(name: str, program: Path, lines: list[str]) -> float:
    printed = subprocess.run(
        [program, name], input="\n".join(lines), text=True, capture_output=True, check=True
    )
    tokenizer, model = AutoTokenizer.from_pretrained(name), AutoModel.from_pretrained(name).float()
    largest = 0.0
    for line, record in zip(lines, printed.stdout.splitlines(), strict=True):
        pieces, states = json.loads(record)
        given = tokenizer(line, return_tensors="pt")
        if given["input_ids"][0].tolist() != pieces:
            raise SystemExit(f"other pieces for: {line}")
        with torch.no_grad():
            theirs = model(**given).last_hidden_state.flatten()
        largest = max(largest, (theirs - torch.tensor(states)).abs().max().item())
    return largest


def pytorch_seconds(name: str, lines: list[str]) -> float:
    """One pass in 32 bits, in batches of like length, with a linear head and no dropout."""
    tokenizer, model = AutoTokenizer.from_pretrained(name), AutoModel.from_pretrained(name).float()
    model.requires_grad_(False)
    top = model.encoder.layer[-LAYERS:].requires_grad_(True)
    head = torch.nn.Linear(model.config.hidden_size, 2)
    optimiser = torch.optim.AdamW([*top.parameters(), *head.parameters()], lr=1e-4, fused=True)
    started = time.perf_counter()
    ordered = sorted(lines, key=lambda line: len(tokenizer(line)["input_ids"]))
    for first in range(0, len(ordered), BATCH):
        given = tokenizer(ordered[first : first + BATCH], padding=True, return_tensors="pt")
        scores = head(model(**given).last_hidden_state).flatten(0, 1)
        torch.nn.functional.cross_entropy(scores, given["input_ids"].flatten() % 2).backward()
        optimiser.step()
        optimiser.zero_grad()
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--encoder", default="FacebookAI/xlm-roberta-base")
    parser.add_argument("--states", type=Path, default=Path("target/debug/examples/states"))
    bench = Bench(parser, COLUMNS)
    name = bench.arguments.encoder
    torch.set_num_threads(THREADS)
    text = (bench.data / "ar-en/prose/train.ar").read_text("utf-8").split("\n")
    # Only plain words, so that both programs read the very same pieces.
    words = ([word for word in line.split() if word.isalpha()][:60] for line in text[::40])
    lines = [" ".join(own) for own in words if own][:SENTENCES]
    difference = largest_difference(name, bench.arguments.states, lines[:20])
    bench.row(figure="largest difference in a state", morphcut=difference)

    train, dev = bench.work / "encoder.train", bench.work / "encoder.dev"
    rows = ["".join(f"{word}\t{len(word) % 2}\n" for word in line.split()) + "\n" for line in lines]
    train.write_text("".join(rows), "utf-8")
    dev.write_text(rows[0], "utf-8")
    flags = f"--kind transformer --encoder-layers {LAYERS} --batch-size {BATCH} --max-iterations 2"
    run = bench.morphcut(
        "train", train, "--dev", dev, "--encoder", name, "-o", bench.work / "model", *flags.split()
    )
    logged = (line for line in run.stderr.splitlines() if line.startswith("iteration"))
    ours = [float(line.split(" s ")[0].split()[-1]) for line in logged]
    theirs = pytorch_seconds(name, lines)
    for figure, seconds in zip(["seconds, first pass", "seconds, later pass"], ours, strict=True):
        bench.row(figure=figure, morphcut=seconds, pytorch=theirs, ratio=theirs / seconds)


if __name__ == "__main__":
    main()
