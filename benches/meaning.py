"""How much of the English a prepared text still tells: words, morphemes, and reduced text.

Each dev word's stem is linked to an English word. The share given is that of the words whose
prepared form predicts this word, by the commonest one in training. A form that training lacks
predicts nothing. Affixes with links of their own are other English words, and are left out.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from harness import Bench

import morphcut

COLUMNS = ["corpus", "words", "stem", "all_morphemes", "no_merge", "default"]
Links = list[tuple[int, int]]


def examples(
    tagger: morphcut.Tagger, sentence: morphcut.Sentence, english: list[str], links: Links
) -> Iterator[tuple[list[str], str]]:
    """For each word with affixes or without, its three forms and its stem's English word."""
    labels, start = tagger.explain(sentence).labels, 0
    linked: dict[int, str] = {}
    for source, target in links:
        linked[source] = max(linked.get(source, ""), english[target], key=len)
    for word in sentence.words:
        morphemes = list(enumerate(word.morphemes, start))
        start += len(morphemes)
        stem = next(index for index, m in morphemes if m.role == "stem")
        silent = [(index, m.form) for index, m in morphemes if index == stem or index not in linked]
        if re.search(r"\w", linked.get(stem, "")):
            kept = [form for index, form in silent if labels[index] != "Deleted"]
            yield (
                [
                    sentence.morphemes[stem].form,
                    " ".join(form for _, form in silent),
                    " ".join(kept),
                ],
                linked[stem],
            )


def measure(bench: Bench, language: str, corpus: str) -> None:
    folder = bench.data / f"{language}-en" / corpus
    sides = [folder / f"train.{side}" for side in (language, "en")]
    taggers = [
        morphcut.run(
            sides[0],
            sides[1],
            lang=language,
            no_glue=published,
            from_scratch=True,
            out=bench.work,
            quiet=True,
        ).tagger
        for published in (True, False)
    ]
    segmenter = taggers[0].segmenter
    assert segmenter
    parts = []
    for part in ("train", "dev"):
        lines = (folder / f"{part}.{language}").read_text().split("\n")[:-1]
        english = bench.morphcut(
            "segment", "--lang", "en", "--scheme", "n", folder / f"{part}.en"
        ).stdout
        parts.append(
            list(
                zip(
                    segmenter.segment_batch(lines),
                    (line.split() for line in english.lower().split("\n")[:-1]),
                    strict=True,
                )
            )
        )
    aligner = morphcut.Aligner.train(parts[0] + parts[1], quiet=True)
    shares = []
    for tagger in taggers:
        train, dev = (
            [
                found
                for pair, links in zip(part, aligner.align_batch(part), strict=True)
                for found in examples(tagger, *pair, links)
            ]
            for part in parts
        )
        for kind in range(3):
            seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
            for forms, word in train:
                seen[forms[kind]][word] += 1
            best = {form: words.most_common(1)[0][0] for form, words in seen.items()}
            shares.append(sum(best.get(forms[kind]) == word for forms, word in dev) / len(dev))
    bench.row(
        corpus=f"{language} {corpus}",
        words=len(dev),
        stem=shares[0],
        all_morphemes=shares[1],
        no_merge=shares[2],
        default=shares[5],
    )


def main() -> None:
    bench = Bench(argparse.ArgumentParser(description=__doc__), COLUMNS)
    for language in ("ar", "fa"):
        for corpus in ("tatoeba", "prose"):
            measure(bench, language, corpus)


if __name__ == "__main__":
    main()
