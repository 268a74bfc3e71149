"""Comparing taggers, and scoring their chunks."""

import random

import pytest
from seqeval import metrics, scheme

import morphcut
from morphcut.metrics import chunk_f1_score, chunk_scores


def test_a_comparison_of_iterables_gives_taggers_of_raw_text(sample, tmp_path):
    kinds = ["context-free", "crf"]
    found = morphcut.compare(iter(sample[0]), sample[1], lang="ar", kinds=kinds, out=tmp_path)
    rows = found.report["taggers"]
    assert [row["kind"] for row in rows] == kinds
    tagger = found.tagger("crf")
    assert tagger.evaluate(tmp_path / "test.cols")["affix_accuracy"] == rows[1]["affix_accuracy"]
    assert tagger.reduce("شرحت المعلمة الدرس لطلابها").endswith("ل طلاب ها")
    parts = {name: tmp_path / f"{name}.cols" for name in ("train", "dev", "test")}
    again = morphcut.compare(**parts, kinds=kinds, out=tmp_path / "again")
    assert again.report["taggers"][1]["affix_accuracy"] == rows[1]["affix_accuracy"]
    with pytest.raises(morphcut.OptionsError, match="encoder"):
        morphcut.compare(sample[0], sample[1], lang="ar", kinds=["transformer"], out=tmp_path)


@pytest.mark.parametrize(
    ("letters", "strict"),
    [
        ("BI", None),
        ("IE", None),
        ("BIES", scheme.IOBES),
        ("BILU", scheme.BILOU),
        ("BMES", scheme.IOBES),
    ],
)
def test_chunk_scores_are_seqevals_on_any_labels(letters, strict):
    """Random labels are IOB1 and IOB2 alike, well formed or not."""
    draw = random.Random(1)
    labels = ["O", *(f"{letter}-{kind}" for letter in letters for kind in ("PER", "LOC"))]
    gold = [draw.choices(labels, k=draw.randint(1, 9)) for _ in range(400)]
    found = [[own if draw.random() < 0.8 else draw.choice(labels) for own in row] for row in gold]
    # seqeval knows BMES by the letters of BIOES.
    theirs = [[[own.replace("M-", "I-") for own in row] for row in side] for side in (gold, found)]
    mode = {"mode": "strict", "scheme": strict} if strict else {}
    report = metrics.classification_report(*theirs, output_dict=True, **mode)
    scores = chunk_scores(gold, found)
    for name, ours in [("micro avg", scores), *scores["types"].items()]:
        expected = [report[name][rate] for rate in ("precision", "recall", "f1-score")]
        assert [ours["precision"], ours["recall"], ours["f1"]] == pytest.approx(expected)
    assert len(scores["types"]) == 2 and 0.2 < chunk_f1_score(gold, found) < 0.9


def test_labels_that_do_not_line_up_are_refused():
    for found in ([["O"]], ["OO"]):
        with pytest.raises(morphcut.InputError):
            chunk_scores([["O", "O"]], found)
