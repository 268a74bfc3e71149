"""Each meaning of `morphcut.CRF`, checked against sklearn-crfsuite."""

import os
import pickle
import random
import subprocess
import sys
from itertools import product
from pathlib import Path

import joblib
import numpy as np
import pytest
import sklearn_crfsuite
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline

import morphcut
from morphcut import scorers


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


def test_the_perceptron_is_as_accurate_and_an_unknown_algorithm_is_refused():
    ours, theirs = (
        crf(algorithm="ap", max_iterations=20).fit(X, y)
        for crf in (morphcut.CRF, sklearn_crfsuite.CRF)
    )
    assert ours.score(X_TEST, Y_TEST) > theirs.score(X_TEST, Y_TEST) - 0.03
    with pytest.raises(morphcut.OptionsError, match="lbfgs, l2sgd, ap, pa, arow"):
        morphcut.CRF(algorithm="newton").fit(X, y)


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


@pytest.mark.parametrize("algorithm", ["l2sgd", "pa", "arow"])
def test_an_online_algorithm_gives_one_model_on_any_threads(algorithm):
    one, other = (
        morphcut.CRF(algorithm, max_iterations=5, threads=threads).fit(X, y) for threads in (1, 3)
    )
    assert one.state_features_ == other.state_features_ and one.score(X, y) > 0.7
    with pytest.raises(morphcut.OptionsError, match="`c1`"):
        morphcut.CRF(algorithm, c1=1).fit(X, y)


def test_parameters_are_read_as_crfsuite_reads_them(capfd):
    def iterations(*arguments, **options):
        return len(morphcut.CRF(*arguments, **options).fit(X, y).training_log_.iterations)

    assert iterations("LBFGS", max_iterations=5.0, c1="0.1") == 5
    assert iterations(max_iterations=0) == iterations() > iterations(epsilon=1.0) > 1
    separable = [[["a"]], [["b"]]], [["A"], ["B"]]
    assert morphcut.CRF("ap").fit(*separable).training_log_.last_iteration["num"] == 100
    assert capfd.readouterr() == ("", "")
    theirs = sklearn_crfsuite.CRF("pa", pa_type=2).get_params()
    assert theirs.items() <= morphcut.CRF().set_params(**theirs).get_params().items()
    with pytest.raises(morphcut.OptionsError, match="`min_freq`"):
        iterations(min_freq="often")


def test_predictions_serve_as_an_array_and_compare_as_a_list():
    crf = morphcut.CRF(max_iterations=9)
    found = cross_val_predict(crf, X, y, cv=2)
    assert list(found[:75]) == crf.fit(X[75:], y[75:]).predict(X[:75])
    for sentences in X, [xseq[:1] for xseq in X]:
        ours = crf.predict(sentences)
        array = np.array(list(ours), dtype=object)
        assert ours.shape == array.shape and (ours == array.tolist()) is True
        for index in [3, 1], np.arange(150) % 2 == 0, slice(2, 9):
            assert ours[index].tolist() == array[index].tolist()
    assert 0 < scorers.sequence_accuracy(crf, X, y) < scorers.flat_accuracy(crf, X, y)
    assert morphcut.utils.flatten([[1], [], [2, 3]]) == [1, 2, 3]


class Named(morphcut.CRF):
    def __init__(self, name="", c2=None):
        super().__init__(c2=c2)
        self.name = name


class Passing(morphcut.CRF):
    def __init__(self, name="", **others):
        super().__init__(**others)
        self.name = name


@pytest.mark.parametrize("subclass", [Named, Passing])
def test_a_subclass_is_cloned_with_its_own_parameters(subclass):
    copy = clone(subclass(name="mine", c2=3.0))
    assert (type(copy), copy.name, copy.c2) == (subclass, "mine", 3.0)


def test_a_model_file_serves_both_packages_and_a_pipeline(tmp_path):
    path = str(tmp_path / "model")
    for writer in sklearn_crfsuite.CRF, morphcut.CRF:
        expected = writer(model_filename=path, max_iterations=9).fit(X, y).predict(X_TEST).tolist()
        assert make_pipeline(morphcut.CRF(model_filename=path)).predict(X_TEST) == expected
        assert sklearn_crfsuite.CRF(model_filename=path).predict(X_TEST).tolist() == expected
    crf = morphcut.CRF(model_filename=path)
    assert crf.size_ == os.path.getsize(path) and crf.tagger_.tag(X_TEST[0]) == expected[0]
    assert morphcut.CRF().tagger_ is None


@pytest.mark.parametrize("trainer_cls", [None, morphcut.crfsuite.Trainer])
def test_a_dev_set_is_scored_in_the_log(trainer_cls):
    crf = morphcut.CRF(max_iterations=6, trainer_cls=trainer_cls).fit(X, y, X_TEST, Y_TEST)
    crf = pickle.loads(pickle.dumps(crf))
    last = crf.training_log_.last_iteration
    assert last["item_accuracy_float"] == pytest.approx(crf.score(X_TEST, Y_TEST))
    assert last["scores"]["A"].ref == sum(labels.count("A") for labels in Y_TEST)


def test_a_weight_counts_as_so_many_copies():
    weights = [number % 3 + 1 for number in range(len(X))]
    copies = [pair for *pair, weight in zip(X, y, weights, strict=True) for _ in range(weight)]
    weighted, copied = morphcut.CRF().fit(X, y, sample_weight=weights), morphcut.CRF().fit(copies)
    assert weighted.state_features_ == pytest.approx(copied.state_features_, abs=0.02)
    for wrong in weights[1:], [-1] * len(X):
        with pytest.raises(morphcut.InputError):
            morphcut.CRF().fit(X, y, sample_weight=wrong)


def test_partial_fit_keeps_what_it_knew_and_learns_a_new_label():
    # The later sentences are as many and as long as the first, and only ever say N.
    later = [[{"bias": 1.0, "word": "new"}] * len(labels) for labels in y]
    labels = [["N"] * len(xseq) for xseq in later]
    crf = morphcut.CRF().partial_fit(X, y)
    before = crf.score(X_TEST, Y_TEST)
    assert crf.partial_fit(later, labels).predict(later) == labels
    assert crf.score(X_TEST, Y_TEST) > before - 0.1
    with pytest.raises(morphcut.OptionsError, match="lbfgs"):
        morphcut.CRF("ap").partial_fit(X, y)


def test_the_best_paths_are_those_of_a_search_over_all():
    crf, xseq = morphcut.CRF().fit(X, y), next(xseq for xseq in X_TEST if len(xseq) == 3)
    crf.tagger_.set(xseq)
    paths = sorted(map(list, product("ABC", repeat=3)), key=crf.tagger_.probability, reverse=True)
    found, empty = crf.predict_nbest([xseq, []], 99)
    assert [path for path, _ in found] == paths and empty == [([], 1.0)]
    assert sum(probability for _, probability in found) == pytest.approx(1)


@pytest.mark.parametrize(
    "first", ["import eli5", "import sys; sys.modules['pycrfsuite'] = None", ""]
)
def test_eli5_shows_its_weights_whichever_is_imported_first(first):
    script = f"""{first}
import morphcut
crf = morphcut.CRF().fit([[["sunny"], ["wet"]]], [["A", "B"]])
import eli5
print(eli5.format_as_text(eli5.explain_weights(crf)))
"""
    assert "sunny" in subprocess.check_output([sys.executable, "-c", script], text=True)
