"""Checking keyword arguments, and handing them to the native module as JSON."""

import difflib
import json
import math
import numbers
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeAlias, TypeVar

from .errors import InputError, OptionsError

Path: TypeAlias = str | os.PathLike[str]
T = TypeVar("T")

JOB = "threads memory tmp_dir encoding seed"
SEGMENT = "lang analyser scheme verb_agreement fold protect lexicon"
ALIGN = "links_for viterbi"
TAGS = "stem_tags case_tags"
TRAIN = (
    "kind task template dev init variance l1 min_count no_prune max_iterations tolerance "
    "hidden dropout learning_rate batch_size patience no_direct_features"
)
REDUCE = "threshold keep explain escape_moses no_reorder format"
LISTS = {"links", "apply", "protect", "lexicon", "raw"}
COMMA_LISTS = {"keep", "stem_tags", "case_tags"}
# Ctrl-C is heard between batches of so many items.
BATCH = 4096


def encoded(options: Mapping[str, object], *allowed: str) -> str:
    """Each of `allowed` has names with spaces between. None means the default."""
    names = " ".join(allowed).split()
    for name in options:
        if name not in names:
            near = difflib.get_close_matches(name, names, 1)
            remedy = f"did you mean `{near[0]}`?" if near else f"choose from {', '.join(names)}"
            raise OptionsError(f"there is no option `{name}`", remedy)
    return json.dumps({k: shaped(k, v) for k, v in options.items() if v is not None})


def shaped(name: str, value: object) -> object:
    if name == "memory" and isinstance(value, str):
        size = re.fullmatch(r"(\d+\.?\d*) *([KMGT])I?B?", value.strip().upper())
        if not size:
            raise OptionsError(f"`{value}` is no size", "give bytes, or a size such as '2G'")
        return int(float(size[1]) * 1024 ** (1 + "KMGT".index(size[2])))
    if name in COMMA_LISTS and isinstance(value, str):
        return value.split(",")
    if name in LISTS and isinstance(value, str | os.PathLike):
        return [plain(value)]
    return plain(value)


def plain(value: object) -> object:
    """NumPy's numbers too, which a parameter search hands over."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    if hasattr(value, "item"):
        value = value.item()
    if isinstance(value, int):
        return value
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return max(-sys.float_info.max, min(float(value), sys.float_info.max))
    return repr(value)


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    if isinstance(items, str):
        raise InputError("a str was given for a batch", "put it in a list")
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
