"""Adds a column of reduced text to a Hugging Face dataset, in two processes.

python datasets_map.py out/tagger.model corpus.jsonl reduced.jsonl
"""

import sys

import datasets

import morphcut


def main() -> None:
    model, corpus, out = sys.argv[1:]
    tagger = morphcut.Tagger.load(model)
    dataset = datasets.Dataset.from_json(corpus)
    # The tagger is pickled for each process, and its bytes name the cached result.
    dataset = dataset.map(
        lambda rows: {"reduced": tagger.reduce_batch(rows["ar"])}, batched=True, num_proc=2
    )
    dataset.to_json(out)


if __name__ == "__main__":
    main()
