"""How many of the pronouns and prepositions that English says are deleted.

An affix is *said* if people linked its Arabic word to an English word of its kind and person. Those
links miss many function words, so they cannot show that an affix is unsaid; the tokens saved stand
for that side.
"""

import argparse
import re
from collections import Counter, defaultdict
from pathlib import Path

from harness import Bench, Command

import morphcut

COLUMNS = ["corpus", "model", "pronouns", "pronouns_lost", "prepositions", "prepositions_lost"]
THEY, YOU = "they them their", "you your"
ENGLISH = {
    "PRON": {
        "ت": "i you she",
        "ي": "i me my you",
        "ني": "i me",
        "نا": "we us our",
        "ه": "he him his it its",
        "ها": f"she her it its {THEY}",
        **dict.fromkeys(["هم", "هما", "هن"], THEY),
        **dict.fromkeys(["ك", "كم", "كما", "كن", "تم", "تما", "تن"], YOU),
        **dict.fromkeys(["وا", "و", "ون", "ان", "ا", "ن"], "they you"),
    },
    "PREP": {"ب": "in with by at on through", "ل": "to for", "ك": "as like"},
}


def measure(tagger: morphcut.Tagger, gold: Path) -> dict[str, float]:
    said: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    morphemes = tokens = 0
    for row in gold.read_text("utf-8").splitlines():
        english, arabic, links = row.split("\t")
        words, linked = english.lower().split(), defaultdict(set)
        for target, source in re.findall(r"(\d+)[-p](\d+)", links):
            linked[int(source)].add(words[int(target)])
        reduction = tagger.explain(arabic)
        tokens += len(reduction.text.split())
        for morpheme, label in zip(reduction.sentence.morphemes, reduction.labels, strict=True):
            morphemes += morpheme.pos not in ("CASE", "DERIV")
            wanted = ENGLISH.get(morpheme.pos, {}).get(morpheme.form, "").split()
            word = arabic.count(" ", 0, morpheme.start)
            if morpheme.role != "stem" and linked[word].intersection(wanted):
                said[morpheme.pos] += 1
                lost[morpheme.pos] += label == "Deleted"
    return {
        "pronouns": said["PRON"],
        "pronouns_lost": lost["PRON"] / said["PRON"],
        "prepositions": said["PREP"],
        "prepositions_lost": lost["PREP"] / said["PREP"],
        "tokens_saved": 1 - tokens / morphemes,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=["dev", "test"], default="test")
    bench = Bench(parser, [*COLUMNS, "tokens_saved"])
    gold = bench.data / "gold-links" / f"en-ar-{bench.arguments.part}.tsv"
    # The shipped tagger has seen the Bible, so every model starts from nothing.
    models: dict[str, Command] = {"default": [bench.program, "run", "--from-scratch"]}
    if bench.earlier:
        models["earlier"] = [bench.earlier, "run"]
        models["earlier, keeping"] = [bench.earlier, "run", "--keep", "PRON,PREP"]
    for corpus in ("bible", "prose"):
        stem = bench.data / "ar-en" / corpus / "train"
        sides = ["--lang", "ar", "--source", f"{stem}.ar", "--target", f"{stem}.en"]
        for name, command in models.items():
            bench.run([*command, *sides, "--out", bench.work])
            tagger = morphcut.Tagger.load(bench.work / "tagger.model")
            bench.row(corpus=corpus, model=name, **measure(tagger, gold))


if __name__ == "__main__":
    main()
