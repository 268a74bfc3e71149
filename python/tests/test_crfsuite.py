"""Each meaning of `morphcut.crfsuite`, checked against python-crfsuite."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pycrfsuite
import pytest
from test_crf import X_TEST, Y_TEST, X, y

from morphcut import crfsuite

ALGORITHMS = ["lbfgs", "l2sgd", "ap", "pa", "arow"]


def train(module, path, algorithm="lbfgs", holdout=-1, sentences=(X, y), **params):
    trainer = module.Trainer(algorithm, params, verbose=False)
    for number, (xseq, yseq) in enumerate(zip(*sentences, strict=True)):
        trainer.append(xseq, yseq, number % 3)
    trainer.train(str(path), holdout)
    return trainer


def opened(module, path):
    tagger = module.Tagger()
    tagger.open(str(path))
    return tagger


@pytest.mark.parametrize("writer", [pycrfsuite, crfsuite])
def test_both_read_a_model_alike_whoever_wrote_it(writer, tmp_path):
    train(writer, tmp_path / "model", c1=0.1, c2=0.01)
    ours, theirs = (opened(module, tmp_path / "model") for module in (crfsuite, pycrfsuite))
    assert ours.labels() == theirs.labels()
    for xseq, yseq in zip([*X_TEST, [["unknown"]] * 3], [*Y_TEST, "AAA"], strict=True):
        assert ours.tag(xseq) == theirs.tag(xseq) == ours.tag()
        assert ours.probability(yseq) == pytest.approx(theirs.probability(list(yseq)), rel=1e-5)
        for place in range(len(xseq)):
            for label in "ABC":
                expected = theirs.marginal(label, place)
                assert ours.marginal(label, place) == pytest.approx(expected, abs=1e-6)
    assert vars(ours.info()) == vars(theirs.info())
    ours.dump(str(tmp_path / "ours"))
    theirs.dump(str(tmp_path / "theirs"))
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()


@pytest.mark.parametrize(
    ("algorithm", "params"),
    [
        ("ap", {}),
        ("pa", {}),
        ("pa", {"type": 0, "averaging": False}),
        ("pa", {"type": 1, "c": 0.01}),
        ("pa", {"type": 2, "c": 0.1, "error_sensitive": False}),
        ("arow", {"variance": 0.5, "gamma": 20}),
        ("l2sgd", {"c2": 0.2, "calibration.max_trials": 2}),
    ],
)
def test_one_sentence_has_no_order_so_its_steps_are_crfsuites(algorithm, params, tmp_path):
    longest = max(range(len(X)), key=lambda index: len(X[index]))
    results = []
    for module in crfsuite, pycrfsuite:
        sentences = [X[longest]], [y[longest]]
        log = train(module, tmp_path / "m", algorithm, -1, sentences, max_iterations=3, **params)
        info = opened(module, tmp_path / "m").info()
        weights = {
            k: v for k, v in (info.state_features | info.transitions).items() if abs(v) > 1e-5
        }
        results.append((weights, [entry["loss"] for entry in log.logparser.iterations]))
    for ours, theirs in zip(*results, strict=True):
        assert theirs and ours == pytest.approx(theirs, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_has_crfsuites_parameters_and_accuracy(algorithm, tmp_path):
    ours = crfsuite.Trainer(algorithm)
    assert ours.get_params() == pycrfsuite.Trainer(algorithm).get_params()
    assert all(ours.help(name) for name in ours.params())
    logs = [
        train(module, tmp_path / "m", algorithm, 2, (X + X_TEST, y + Y_TEST), max_iterations=30)
        for module in (crfsuite, pycrfsuite)
    ]
    ours, theirs = (trainer.logparser.last_iteration for trainer in logs)
    assert ours["item_accuracy_float"] > theirs["item_accuracy_float"] - 0.05
    if algorithm in ("lbfgs", "l2sgd"):
        assert ours["loss"] == pytest.approx(theirs["loss"], rel=0.02)
    if algorithm == "lbfgs":
        for name in "avg_precision", "avg_recall", "avg_f1", "instance_accuracy", "feature_norm":
            assert ours[name] == pytest.approx(theirs[name], rel=0.05)
        assert {k: v.ref for k, v in ours["scores"].items()} == {
            k: v.ref for k, v in theirs["scores"].items()
        }


def test_items_are_read_as_python_crfsuite_reads_them():
    for xseq in X[0], [["a", b"b"], {"c": 1 / 3, "d": False}, {}], []:
        ours, theirs = crfsuite.ItemSequence(xseq), pycrfsuite.ItemSequence(xseq)
        assert (ours.items(), len(ours), repr(ours)) == (theirs.items(), len(theirs), repr(theirs))
        assert crfsuite.ItemSequence(theirs).items() == crfsuite.ItemSequence(ours).items()


def test_bytes_that_are_not_utf8_stay_apart_in_the_file(tmp_path):
    sentences = [[[b"\xfe"]], [[b"\xff"]]], [["A"], ["B"]]
    train(crfsuite, tmp_path / "model", sentences=sentences)
    for module in crfsuite, pycrfsuite:
        assert list(map(opened(module, tmp_path / "model").tag, sentences[0])) == sentences[1]


def test_subclasses_hear_the_log(tmp_path, capsys):
    heard = []

    class Lines(crfsuite.Trainer):
        def message(self, message):
            heard.append(message)

    class Iterations(crfsuite.Trainer):
        def on_iteration(self, log, info):
            heard.append(info["num"])

    for trainer in Lines(params={"max_iterations": 2}), Iterations(params={"max_iterations": 2}):
        trainer.append(X[1], y[1])
        trainer.train("")
        assert "Loss" not in capsys.readouterr().out
    assert heard[-2:] == [1, 2] and sum(str(line).startswith("Loss: ") for line in heard) == 2


def test_mistakes_raise_what_python_crfsuite_raises(tmp_path):
    train(crfsuite, tmp_path / "model")
    (tmp_path / "text").write_text("no model" * 20)
    for module in pycrfsuite, crfsuite:
        trainer, tagger = module.Trainer(), module.Tagger()
        for error, call, arguments in [
            (ValueError, trainer.set, ("gamma", 1)),
            (ValueError, trainer.help, ("gamma",)),
            (ValueError, trainer.append, (X[0], [])),
            (ValueError, module.Trainer, ("none",)),
            (ValueError, tagger.tag, (X[0],)),
            (ValueError, tagger.labels, ()),
            (RuntimeError, tagger.info, ()),
            (FileNotFoundError, tagger.open, (str(tmp_path / "none"),)),
            (ValueError, tagger.open, (str(tmp_path / "text"),)),
            (ValueError, tagger.open_inmemory, (b"",)),
        ]:
            with pytest.raises(error):
                call(*arguments)
        data = (tmp_path / "model").read_bytes()
        with tagger.open_inmemory(data):
            tagger.set(X[0])
            with pytest.raises(RuntimeError):
                tagger.marginal("none", 0)
            with pytest.raises(ValueError):
                tagger.marginal("A", len(X[0]))
            with pytest.raises(ValueError):
                tagger.probability([])
        with pytest.raises(ValueError):
            tagger.labels()
    with pytest.raises(OSError, match="cannot be written"):
        train(crfsuite, tmp_path / "none" / "model")


def test_a_trainer_keeps_more_sentences_than_one_block_holds(tmp_path):
    many = X * 20, y * 20
    log = train(crfsuite, tmp_path / "model", holdout=1, sentences=many, max_iterations=1).logparser
    held_out = sum(score.ref for score in log.last_iteration["scores"].values())
    assert held_out == sum(map(len, many[1][1::3]))


def test_threads_share_a_tagger(tmp_path):
    train(crfsuite, tmp_path / "model")
    tagger = opened(crfsuite, tmp_path / "model")
    sentences = [xseq * 30 for xseq in X_TEST]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tagger.tag, map(iter, sentences))) == list(map(tagger.tag, sentences))


CLIENTS = """
import sys
if sys.argv[1] == "ours":
    import morphcut
    morphcut.crfsuite.install()
import pycrfsuite, usaddress
assert ("morphcut" in pycrfsuite.__name__) == (sys.argv[1] == "ours")
for address in "123 Main St. Suite 100 Chicago, IL", "PO Box 7, 5th Ave & Elm, Apt B2 NY 10001":
    print(usaddress.parse(address))
"""


def test_a_client_runs_unchanged_with_its_own_model():
    ours, theirs = (
        subprocess.check_output([sys.executable, "-c", CLIENTS, name], text=True)
        for name in ("ours", "theirs")
    )
    assert ours == theirs and "StateName" in ours
