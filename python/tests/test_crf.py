"""Each meaning of `morphcut.CRF`, checked against sklearn-crfsuite."""

import os
import random
import subprocess
import sys
from pathlib import Path

import joblib
import pytest
import sklearn_crfsuite
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV

import morphcut


def corpus(seed, count=150):
    """Features of every shape that python-crfsuite takes. A never follows C."""
    draw, X, y = random.Random(seed), [], []
    for _ in range(count):
        labels = ["B"]
        while draw.random() < 0.8:
            labels.append(draw.choice("BC" if labels[-1] == "C" else "ABC"))
        y.append(labels)
        X.append(
            [
                {
                    "bias": 1.0,
                    "word": f"{label if draw.random() < 0.6 else 'x'}{draw.randrange(25)}",
                    "upper": draw.random() < 0.2 + 0.5 * (label == "A"),
                    "size": draw.gauss("ABC".index(label) - 0.7, 1),
                    "tags": [f"t{draw.randrange(4)}", "a:b"],
                    "next": {"count": draw.randrange(3), "inner": {"set": {"s"}, "w": "é"}},
                }
                for label in labels
            ]
        )
    return X, y


X, y = corpus(1)
X_TEST, Y_TEST = corpus(2)


def assert_alike(X, y, X_test, **options):
    ours, theirs = (
        crf(delta=1e-7, epsilon=1e-7, **options).fit(X, y)
        for crf in (morphcut.CRF, sklearn_crfsuite.CRF)
    )
    losses = [crf.training_log_.last_iteration["loss"] for crf in (ours, theirs)]
    assert losses[0] == pytest.approx(losses[1], rel=1e-3)
    agreement = ours.score(X_test, theirs.predict(X_test))
    print(losses, agreement)
    assert agreement >= 0.995
    return ours, theirs


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"c1": 0.3, "c2": 0.1},
        {"c2": 0.5, "min_freq": 3},
        {"all_possible_states": True},
        {"all_possible_transitions": True},
        {"all_possible_states": True, "all_possible_transitions": True, "min_freq": 2},
    ],
)
def test_the_objective_weights_and_marginals_are_crfsuites(options):
    ours, theirs = assert_alike(X, y, X_TEST, **options)
    assert ours.classes_ == theirs.classes_
    for name in ("state_features_", "transition_features_"):
        own, other = getattr(ours, name), getattr(theirs, name)
        assert "c1" in options or own.keys() == other.keys()
        for key in own.keys() | other.keys():
            assert own.get(key, 0) == pytest.approx(other.get(key, 0), abs=0.05), key
    pairs = zip(
        ours.predict_marginals(X_TEST)[0], theirs.predict_marginals_single(X_TEST[0]), strict=True
    )
    for own, other in pairs:
        assert own == pytest.approx(other, abs=0.01)


@pytest.mark.skipif("MORPHCUT_DATA" not in os.environ, reason="needs the corpora")
def test_a_chunker_converges_to_crfsuites():
    text = Path(os.environ["MORPHCUT_DATA"], "conll2000/train.txt").read_text()
    sentences = [[row.split() for row in block.splitlines()] for block in text.split("\n\n")[:1000]]
    X = [
        [{"w": w, "t": t, "before": rows[i - 1][1]} for i, (w, t, _) in enumerate(rows)]
        for rows in sentences
    ]
    assert_alike(
        X[:600], [[row[2] for row in rows] for rows in sentences[:600]], X[600:], c1=0.1, c2=0.1
    )


def test_the_perceptron_is_as_accurate_and_other_algorithms_are_refused():
    ours, theirs = (
        crf(algorithm="ap", max_iterations=20).fit(X, y)
        for crf in (morphcut.CRF, sklearn_crfsuite.CRF)
    )
    assert ours.score(X_TEST, Y_TEST) > theirs.score(X_TEST, Y_TEST) - 0.03
    for algorithm in ("l2sgd", "pa", "arow"):
        with pytest.raises(morphcut.OptionsError, match="`lbfgs` or `ap`"):
            morphcut.CRF(algorithm=algorithm).fit(X, y)


def test_generators_threads_and_budgets_give_the_same_model():
    expected = morphcut.CRF(max_iterations=7).fit(X, y)
    assert len(expected.training_log_.iterations) == 7
    for crf in (
        morphcut.CRF(max_iterations=7, threads=1).fit(iter(X), iter(y)),
        morphcut.CRF(max_iterations=7, threads=3, memory="8M").fit(zip(X, y, strict=True)),
    ):
        assert crf.state_features_ == expected.state_features_


@pytest.mark.skipif(sys.platform != "linux", reason="counts the threads in /proc")
def test_predicting_heeds_threads(tmp_path):
    script = """
import os, morphcut
X = [[["bias"]]] * 50
crf = morphcut.CRF(threads=1).fit(X, [["A"], ["B"]] * 25)
for threads in (1, None):
    crf.set_params(threads=threads)
    before = len(os.listdir("/proc/self/task"))
    crf.predict(X), crf.predict_marginals(X)
    crf.predict_single(X[0]), crf.predict_marginals_single(X[0])
    print(len(os.listdir("/proc/self/task")) - before)
"""
    # The shared threads stay once they are started, and those of one call end with it.
    package = Path(morphcut.__file__).parent.parent
    environment = {**os.environ, "RAYON_NUM_THREADS": "16", "PYTHONPATH": str(package)}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    with_one, with_all = map(int, output.split())
    assert with_one <= 4 < with_all


def test_scikit_learn_clones_searches_and_stores_it(tmp_path):
    search = GridSearchCV(clone(morphcut.CRF(c1=0.01)), {"c2": [0.1, 1e6]}, cv=2, n_jobs=2).fit(
        X, y
    )
    assert search.best_params_ == {"c2": 0.1} and search.best_estimator_.c1 == 0.01
    joblib.dump(search.best_estimator_, tmp_path / "crf")
    assert joblib.load(tmp_path / "crf").predict(X_TEST) == search.predict(X_TEST)


def test_bad_input_is_refused():
    with pytest.raises(morphcut.NotFittedError):
        morphcut.CRF().predict(X)
    for sentences, labels in [
        (X, y[1:]),
        ([[{"a": 1}]], [["A", "B"]]),
        ([[{"a": float("nan")}]], [["A"]]),
        ([], []),
    ]:
        with pytest.raises(morphcut.InputError):
            morphcut.CRF().fit(sentences, labels)
    with pytest.raises(TypeError, match="`a`"):
        morphcut.CRF().fit([[{"a": None}]], [["A"]])
    assert morphcut.CRF().fit([[], *X], [[], *y]).predict([[], [{}]])[0] == []
