"""A small Marian transformer from the Transformers toolkit, trained from scratch on one core."""

import random
import re
import time
from collections import Counter
from pathlib import Path
from typing import Any

import sentencepiece
import torch
import transformers

from .texts import SCORED, Pieces, Text, Translations

PIECES = 2000
SAMPLING = 0.5
WIDTH = 128
LAYERS = 2
EPOCHS = 14
TOKENS_A_BATCH = 500
LEARNING_RATE = 2e-3
BEAM = 4
LONGEST = 128
PAD, END, UNKNOWN = range(3)
IGNORED = -100
Ids = dict[str, list[list[int]]]


def translate(
    source: Text, explained: Text | None, target: Text, seed: int, folder: Path
) -> Translations:
    """Each epoch draws its source pieces anew. With `explained` it draws each sentence's form too:
    whole words, reduced, or with deletions sampled. Such a system translates reduced text."""
    torch.set_num_threads(1)
    transformers.set_seed(seed)
    sentencepiece.set_random_generator_seed(seed)
    given = source
    if explained:
        given = {part: [reduced(line, 0) for line in lines] for part, lines in explained.items()}
    both = {"train": source["train"] + (given["train"] if explained else [])}
    cutter = Pieces(both, PIECES, folder).model
    targets, target_pieces = numbered(Pieces(target, PIECES, folder).split(target))

    def ids(line: str, sampled: bool = False) -> list[int]:
        pieces = cutter.encode(line, enable_sampling=sampled, alpha=SAMPLING, nbest_size=-1)
        return [*(piece + UNKNOWN + 1 for piece in pieces[: LONGEST - 1]), END]

    def drawn(index: int) -> list[int]:
        forms = [source["train"][index]]
        if explained:
            forms += [given["train"][index], reduced(explained["train"][index], 1)]
        return ids(random.choice(forms), sampled=True)

    count = len(targets["train"])
    epochs = [batches([drawn(i) for i in range(count)], targets["train"]) for _ in range(EPOCHS)]
    model = network(len(cutter) + UNKNOWN + 1, len(target_pieces))
    settings = transformers.TrainingArguments(
        output_dir=str(folder),
        use_cpu=True,
        seed=seed,
        per_device_train_batch_size=1,
        max_steps=EPOCHS * sum(map(len, targets["train"])) // TOKENS_A_BATCH,
        learning_rate=LEARNING_RATE,
        adam_beta2=0.98,
        weight_decay=0.1,
        warmup_steps=300,
        optim="adamw_torch_fused",
        label_smoothing_factor=0.1,
        save_strategy="no",
        logging_strategy="epoch",
        disable_tqdm=True,
        remove_unused_columns=False,
    )
    transformers.Trainer(
        model=model,
        args=settings,
        train_dataset=[batch for epoch in epochs for batch in epoch],
        data_collator=lambda one_batch: dict(one_batch[0]),
    ).train()
    model.eval()
    started = time.process_time()
    dev, test = (
        [
            "".join(target_pieces[piece] for piece in made).replace("▁", " ").strip()
            for made in generate(model, [ids(line) for line in given[part]])
        ]
        for part in SCORED
    )
    return Translations(slice(None), dev, test, time.process_time() - started)


def reduced(explained: str, chance: float) -> str:
    """The line's tokens. A deleted affix comes back by its probability of a link times `chance`."""
    tokens = []
    for token in explained.split():
        if not (affix := re.fullmatch(r"\[(.+):(\d\.\d\d)\]", token)):
            tokens.append(token)
        elif "+" not in affix[1] and random.random() < chance * (1 - float(affix[2])):
            tokens.append(affix[1])
    return " ".join(tokens)


def numbered(text: Text) -> tuple[Ids, list[str]]:
    pieces = ["", "", "", *Counter(" ".join(text["train"]).split())]
    ids = {piece: number for number, piece in enumerate(pieces)}
    return {
        part: [
            [*(ids.get(piece, UNKNOWN) for piece in line.split()[: LONGEST - 1]), END]
            for line in lines
        ]
        for part, lines in text.items()
    }, pieces


def network(source_size: int, target_size: int) -> Any:  # noqa: ANN401
    sides = {"layers": LAYERS, "attention_heads": 4, "ffn_dim": 2 * WIDTH}
    settings: dict[str, Any] = {
        f"{side}_{name}": value for side in ("encoder", "decoder") for name, value in sides.items()
    }
    settings |= {
        "vocab_size": source_size,
        "decoder_vocab_size": target_size,
        "share_encoder_decoder_embeddings": False,
        "d_model": WIDTH,
        "dropout": 0.1,
        "init_std": 0.05,
        "scale_embedding": True,
        "activation_function": "relu",
        "max_position_embeddings": 2 * LONGEST,
        "pad_token_id": PAD,
        "decoder_start_token_id": PAD,
        "eos_token_id": END,
        "forced_eos_token_id": END,
    }
    return transformers.MarianMTModel(transformers.MarianConfig(**settings))


def padded(rows: list[list[int]], filler: int) -> torch.Tensor:
    width = max(map(len, rows))
    return torch.tensor([row + [filler] * (width - len(row)) for row in rows])


def batches(sources: list[list[int]], targets: list[list[int]]) -> Any:  # noqa: ANN401
    """Pairs of like length, so that little is padded."""
    pairs = list(zip(sources, targets, strict=True))
    random.shuffle(pairs)
    pairs.sort(key=lambda pair: len(pair[0]) + len(pair[1]))
    groups: list[list[tuple[list[int], list[int]]]] = [[]]
    for pair in pairs:
        if sum(len(target) for _, target in groups[-1]) >= TOKENS_A_BATCH:
            groups.append([])
        groups[-1].append(pair)
    return [
        {
            "input_ids": (given := padded([source for source, _ in group], PAD)),
            "attention_mask": given != PAD,
            "decoder_input_ids": padded([[PAD, *target[:-1]] for _, target in group], PAD),
            "labels": padded([target for _, target in group], IGNORED),
        }
        for group in groups
    ]


def generate(model: Any, sources: list[list[int]]) -> list[list[int]]:  # noqa: ANN401
    order = sorted(range(len(sources)), key=lambda index: len(sources[index]))
    found: dict[int, list[int]] = {}
    for start in range(0, len(order), 32):
        chosen = order[start : start + 32]
        given = padded([sources[index] for index in chosen], PAD)
        made = model.generate(
            given,
            attention_mask=given != PAD,
            num_beams=BEAM,
            max_length=min(2 * given.shape[1] + 8, 2 * LONGEST),
        )
        found.update(zip(chosen, made.tolist(), strict=True))
    return [found[index] for index in range(len(sources))]
