"""What each way of preparing a corpus does for translation. A stopped run resumes."""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

# Conditions run side by side, each on one core. The libraries read this as they load.
os.environ["OMP_NUM_THREADS"] = "1"

from translation import conditions, experiment, results  # noqa: E402
from translation.texts import PARTS, Corpus  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of train, dev and test .LANG and .en")
    parser.add_argument("--lang", required=True, help="ar, fa, or any other code")
    parser.add_argument("--work", type=Path, required=True, help="a folder for results")
    parser.add_argument("--group", choices=list(conditions.groups("ar")), default="main")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these conditions of the group")
    parser.add_argument(
        "--add", nargs="+", default=[], metavar="NAME=FLAGS", help="further flags of `morphcut run`"
    )
    parser.add_argument("--dev-sentences", type=int, metavar="N", help="use no more of dev")
    parser.add_argument("--test-sentences", type=int, metavar="N", help="use no more of test")
    parser.add_argument(
        "--tuning-rounds", type=int, metavar="N", help="more help where Length is far from 1"
    )
    parser.add_argument("--dev-only", action="store_true", help="leave the test set alone")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--morphcut", type=Path, default=Path("target/release/morphcut"))
    arguments = parser.parse_args()

    corpus = Corpus(arguments.corpus, arguments.lang, arguments.work, arguments.morphcut)
    corpus = replace(corpus, scores_test=not arguments.dev_only)
    for path in [corpus.program, *(corpus.raw(p, side) for p in PARTS for side in (None, "en"))]:
        if not path.is_file():
            parser.error(f"{path} is missing")
    for part, most in [("dev", arguments.dev_sentences), ("test", arguments.test_sentences)]:
        if most:
            corpus = corpus.with_less(part, most)
    group = {one.name: one for one in conditions.groups(arguments.lang)[arguments.group]}
    if unknown := set(arguments.only or []) - set(group):
        parser.error(f"no condition {min(unknown)}; the group has {', '.join(group)}")
    chosen = [group[name] for name in arguments.only or group]
    chosen += [conditions.run(*added.split("=", 1)) for added in arguments.add]
    if arguments.tuning_rounds:
        chosen = [replace(one, tuning_rounds=arguments.tuning_rounds) for one in chosen]

    finished = {}
    with ProcessPoolExecutor(arguments.jobs) as pool:
        folders = pool.map(partial(experiment.finish, corpus), chosen)
        for condition, folder in zip(chosen, folders, strict=True):
            finished[condition] = folder
            print(f"finished {condition.name}: {folder}", file=sys.stderr)
    rows, name = results.rows(corpus, finished), corpus.work / arguments.group
    results.write_csv(rows, name.with_suffix(".csv"))
    results.write_markdown(rows, name.with_suffix(".md"))
    print(name.with_suffix(".md").read_text(), end="")


if __name__ == "__main__":
    main()
