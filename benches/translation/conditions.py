"""The ways of preparing text that the experiment compares."""

from dataclasses import dataclass

SCHEMES = ["n", "i", "g", "fd", "c", "cg", "p", "cs", "all", "cv", "en-like"]
ARABIC_SCHEMES = ["d1", "d2", "d3", "atb"]


@dataclass(frozen=True)
class Condition:
    name: str
    # Those of `morphcut run`. With none, words stay whole.
    flags: tuple[str, ...] | None = None
    pieces: bool = False
    from_english: bool = False
    phrases: str = "heuristic"
    reorder: bool = False
    tuning_rounds: int = 3
    # The conditions that it is tested against.
    whole: str = "words"
    split: str | None = "morphemes"

    def system(self) -> list[object]:
        """All that decides a translation, apart from the text."""
        return [self.pieces, self.phrases, self.reorder, self.tuning_rounds]

    @property
    def scheme(self) -> str | None:
        """The scheme, if it splits the English too."""
        flags = self.flags or ()
        name = flags[flags.index("--scheme") + 1] if "--scheme" in flags else None
        return None if name in ARABIC_SCHEMES else name


def run(name: str, flags: str = "") -> Condition:
    return Condition(name, tuple(flags.split()))


def scheme(name: str) -> Condition:
    return run(name, f"--scheme {name} --no-deletion")


WORDS, MORPHEMES = Condition("words"), run("morphemes", "--no-deletion")


def main(language: str) -> list[Condition]:
    return [
        WORDS,
        Condition("sentencepiece", pieces=True),
        *(map(scheme, ["atb", "d3"]) if language == "ar" else []),
        MORPHEMES,
        run("morphemes-reorder", "--no-deletion --reorder"),
        run("no-glue", "--no-glue"),
        run("no-glue-reorder", "--no-glue --reorder"),
        # The built-in taggers have seen our corpora.
        run("default", "--from-scratch"),
        run("reorder", "--from-scratch --reorder"),
    ]


def from_english() -> list[Condition]:
    return [
        Condition(
            f"{phrases}{'-reorder' if reorder else ''}",
            from_english=True,
            phrases=phrases,
            reorder=reorder,
            whole="heuristic",
            split=None,
        )
        for reorder in (False, True)
        for phrases in ("heuristic", "bootstrap")
    ]


def groups(language: str) -> dict[str, list[Condition]]:
    return {
        "main": main(language),
        "schemes": [
            WORDS,
            MORPHEMES,
            *map(scheme, ARABIC_SCHEMES if language == "ar" else SCHEMES),
        ],
        "from-english": from_english(),
    }
