"""A stand-in for `sklearn_crfsuite.CRF`."""

import inspect
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, TypeAlias

from . import _native
from ._options import Path, batches
from ._predictions import Predictions
from .crfsuite import Tagger
from .crfsuite._log import Iteration, Listener, TrainingLog
from .crfsuite._parameters import Parameters
from .crfsuite._trainer import require_writable
from .errors import InputError, ModelError, NotFittedError, OptionsError

#: For each token, a dict of features or a list of their names.
Features: TypeAlias = Iterable[Any]
Labels: TypeAlias = Iterable[Sequence[str]]
BATCH_SENTENCES = 512
#: CRFsuite's name for each parameter of training.
PARAMETERS = {
    "min_freq": "feature.minfreq",
    "all_possible_states": "feature.possible_states",
    "all_possible_transitions": "feature.possible_transitions",
    "pa_type": "type",
    **{
        f"calibration_{name}": f"calibration.{name}"
        for name in ("eta", "rate", "samples", "candidates", "max_trials")
    },
    **{
        name: name
        for name in (
            "c1 c2 max_iterations num_memories epsilon period delta linesearch max_linesearch "
            "c error_sensitive averaging variance gamma"
        ).split()
    },
}
#: These only tune an optimiser, so an algorithm that lacks them does not refuse them.
HARMLESS = {"num_memories", "period", "delta", "linesearch", "max_linesearch"}


class CRF:
    """A linear-chain CRF with the interface and the objective of `sklearn_crfsuite.CRF`.

    It trains on all cores, and streams its data through scratch files.

    algorithm: `lbfgs`, `l2sgd`, `ap`, `pa` or `arow`.
    c1, c2: the weights of the penalties Σ|w| and Σw², by default 0 and 1.
    min_freq: a feature has a weight only if its values in training sum to this, by default 0.
        As in CRFsuite, a negative sum thus has none: give `-math.inf` for embeddings.
    all_possible_states, all_possible_transitions: give weights to pairs that were never seen.
    max_iterations: by default, or with 0: no limit for `lbfgs`, 1,000 for `l2sgd`, and else 100.
    model_filename: where `fit` saves CRFsuite's model file, and whence an unfitted CRF loads one.
    trainer_cls: a class like `crfsuite.Trainer`, which then does the training.
    memory, threads, tmp_dir: as the command's flags.

    `crfsuite.Trainer.help` describes the parameters of each algorithm. `num_memories`,
    `linesearch`, `max_linesearch` and `keep_tempfiles` are accepted, and change nothing.
    """

    def __init__(
        self,
        algorithm: str | None = None,
        min_freq: float | None = None,
        all_possible_states: bool | None = None,
        all_possible_transitions: bool | None = None,
        c1: float | None = None,
        c2: float | None = None,
        max_iterations: int | None = None,
        num_memories: int | None = None,
        epsilon: float | None = None,
        period: int | None = None,
        delta: float | None = None,
        linesearch: str | None = None,
        max_linesearch: int | None = None,
        calibration_eta: float | None = None,
        calibration_rate: float | None = None,
        calibration_samples: float | None = None,
        calibration_candidates: int | None = None,
        calibration_max_trials: int | None = None,
        pa_type: int | None = None,
        c: float | None = None,
        error_sensitive: bool | None = None,
        averaging: bool | None = None,
        variance: float | None = None,
        gamma: float | None = None,
        verbose: bool = False,
        model_filename: Path | None = None,
        keep_tempfiles: bool = False,
        trainer_cls: type | None = None,
        *,
        memory: int | str | None = None,
        threads: int | None = None,
        tmp_dir: Path | None = None,
        **others: object,
    ) -> None:
        self.algorithm = algorithm
        self.min_freq = min_freq
        self.all_possible_states = all_possible_states
        self.all_possible_transitions = all_possible_transitions
        self.c1 = c1
        self.c2 = c2
        self.max_iterations = max_iterations
        self.num_memories = num_memories
        self.epsilon = epsilon
        self.period = period
        self.delta = delta
        self.linesearch = linesearch
        self.max_linesearch = max_linesearch
        self.calibration_eta = calibration_eta
        self.calibration_rate = calibration_rate
        self.calibration_samples = calibration_samples
        self.calibration_candidates = calibration_candidates
        self.calibration_max_trials = calibration_max_trials
        self.pa_type = pa_type
        self.c = c
        self.error_sensitive = error_sensitive
        self.averaging = averaging
        self.variance = variance
        self.gamma = gamma
        self.verbose = verbose
        self.model_filename = model_filename
        self.keep_tempfiles = keep_tempfiles
        self.trainer_cls = trainer_cls
        self.memory = memory
        self.threads = threads
        self.tmp_dir = tmp_dir
        self.training_log_: TrainingLog | None = None
        self._model: _native.Crf | None = None
        self._tagger: Tagger | None = None
        if given := {name: value for name, value in others.items() if value is not None}:
            self.set_params(**given)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Its parameters, for scikit-learn: those that its class's `__init__` takes."""
        return {
            name: getattr(self, name) for name in parameter_names(type(self)) if hasattr(self, name)
        }

    def set_params(self, **parameters: object) -> "CRF":
        """Changes some parameters, for scikit-learn."""
        known = parameter_names(type(self)) + parameter_names(CRF)
        for name, value in parameters.items():
            if name not in known:
                raise OptionsError(f"the CRF has no parameter `{name}`", "see `help(morphcut.CRF)`")
            setattr(self, name, value)
        return self

    def fit(
        self,
        X: Iterable[Any],
        y: Labels | None = None,
        X_dev: Iterable[Features] | None = None,
        y_dev: Labels | None = None,
        *,
        sample_weight: Iterable[float] | None = None,
    ) -> "CRF":
        """Trains on sentences and their labels, which may be generators and are read once.

        Without `y`, `X` yields pairs of the two. Each sentence counts `sample_weight` times. A dev
        set is scored after each iteration, in `training_log_`.
        """
        return self._train(instances(X, y, sample_weight), dev_set(X_dev, y_dev), None)

    def partial_fit(
        self,
        X: Iterable[Any],
        y: Labels | None = None,
        X_dev: Iterable[Features] | None = None,
        y_dev: Labels | None = None,
        *,
        sample_weight: Iterable[float] | None = None,
    ) -> "CRF":
        """Goes on training with more sentences, which may have new features and labels.

        What it knew is kept: the prior is centred on its weights, as with `train --init`.
        """
        if self._parameters().algorithm != "lbfgs" or self.trainer_cls is not None:
            remedy = "leave out `algorithm` and `trainer_cls`, or call `fit` on all sentences"
            raise OptionsError("only our own `lbfgs` can keep what a model knew", remedy)
        earlier = self._fitted if self.__sklearn_is_fitted__() else None
        return self._train(instances(X, y, sample_weight), dev_set(X_dev, y_dev), earlier)

    def _parameters(self) -> Parameters:
        parameters = Parameters(self.algorithm or "lbfgs")
        for name, theirs in PARAMETERS.items():
            value = getattr(self, name)
            if value is not None and (theirs in parameters.values or name not in HARMLESS):
                parameters.set(theirs, value, called=name)
        return parameters

    def _train(
        self, sentences: Iterable[Any], dev: Iterable[Any], earlier: _native.Crf | None
    ) -> "CRF":
        parameters = self._parameters()
        if self.model_filename is not None:
            require_writable(os.fsdecode(self.model_filename))
        if self.trainer_cls is not None:
            trainer = self.trainer_cls(
                algorithm=parameters.algorithm, params=parameters.values, verbose=self.verbose
            )
            model, log = train_with(trainer, sentences, dev)
        else:
            job = {name: getattr(self, name) for name in ("memory", "threads", "tmp_dir")}
            log = TrainingLog()
            listener = Listener(log, print_iteration if self.verbose else lambda _: None)
            model = _native.Crf.train(sentences, dev, earlier, parameters.encoded(job), listener)
            if self.verbose and (log.last_iteration or {}).get("scores"):
                print(f"Dev accuracy {log.iterations[-1]['item_accuracy_float']:.4f}")
        self._model, self._tagger, self.training_log_ = model, None, log
        if self.model_filename is not None:
            try:
                model.save_crfsuite(self.model_filename)
            except ModelError:
                # Our own file holds any name and any size, and opens just the same.
                model.save(self.model_filename)
        return self

    @property
    def _fitted(self) -> _native.Crf:
        if self._model is None and self.model_filename is not None:
            self._model = _native.Crf.load(self.model_filename)
        if self._model is None:
            raise NotFittedError("the CRF has no model yet", "call `fit` first")
        return self._model

    def _open_tagger(self) -> Tagger:
        tagger = Tagger()
        tagger._use(self._fitted)
        self._tagger = tagger
        return tagger

    @property
    def tagger_(self) -> Tagger | None:
        """A `crfsuite.Tagger` of its model, or None before it has one."""
        return (self._tagger or self._open_tagger()) if self.__sklearn_is_fitted__() else None

    def _threads(self, sentences: int) -> int | None:
        """How many threads to start for a batch. With None it uses the shared ones."""
        return max(1, min(int(self.threads), sentences)) if self.threads else None

    def predict(self, X: Iterable[Features]) -> Predictions[list[str]]:
        """The best labels of each sentence, found on `threads` threads or else on all cores."""
        model = self._fitted
        return Predictions(
            path
            for batch in batches(X, BATCH_SENTENCES)
            for path in model.predict(batch, self._threads(len(batch)))
        )

    def predict_single(self, xseq: Features) -> list[str]:
        """The best labels of one sentence."""
        return (self._tagger or self._open_tagger()).tag(xseq)

    def predict_marginals(self, X: Iterable[Features]) -> Predictions[list[dict[str, float]]]:
        """For each token of each sentence, the probability of each label."""
        model = self._fitted
        return Predictions(
            sentence
            for batch in batches(X, BATCH_SENTENCES)
            for sentence in model.marginals(batch, self._threads(len(batch)))
        )

    def predict_marginals_single(self, xseq: Features) -> list[dict[str, float]]:
        """For each token of one sentence, the probability of each label."""
        return self._fitted.marginals([xseq], None)[0]

    def predict_nbest(self, X: Iterable[Features], n: int) -> list[list[tuple[list[str], float]]]:
        """The `n` best paths of each sentence, best first, as labels and a probability."""
        model = self._fitted
        return [
            paths
            for batch in batches(X, BATCH_SENTENCES)
            for paths in model.best_paths(batch, max(n, 0), self._threads(len(batch)))
        ]

    def score(self, X: Iterable[Features], y: Iterable[Sequence[str]]) -> float:
        """The share of tokens that get their right label."""
        hits = [
            a == b for found, right in paired(self.predict(X), y) for a, b in paired(found, right)
        ]
        return sum(hits) / max(len(hits), 1)

    @property
    def classes_(self) -> list[str]:
        """The labels, in the order in which training first saw them."""
        return self._fitted.labels()

    @property
    def state_features_(self) -> dict[tuple[str, str], float]:
        """The weight of each pair of an attribute and a label, unless it is 0."""
        return dict(self._fitted.state_features())

    @property
    def transition_features_(self) -> dict[tuple[str, str], float]:
        """The weight of each pair of labels, unless it is 0."""
        return dict(self._fitted.transition_features())

    @property
    def attributes_(self) -> list[str]:
        """The attributes that have a weight."""
        return list(dict.fromkeys(name for (name, _), _ in self._fitted.state_features()))

    @property
    def num_attributes_(self) -> int:
        return len(self.attributes_)

    @property
    def size_(self) -> int:
        """The bytes of its model file."""
        try:
            return len(self._fitted.to_crfsuite())
        except ModelError:
            return len(self._fitted.to_bytes())

    def __getstate__(self) -> dict[str, Any]:
        log = self.training_log_ and self.training_log_.iterations
        return {
            **vars(self),
            "_model": self._model and self._model.to_bytes(),
            "_tagger": None,
            "training_log_": log,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(CRF()), **state)
        self._model = state["_model"] and _native.Crf.from_bytes(state["_model"])
        self.training_log_ = (
            None if state["training_log_"] is None else TrainingLog(state["training_log_"])
        )

    def __repr__(self) -> str:
        given = {k: v for k, v in self.get_params().items() if v is not None and v is not False}
        arguments = ", ".join(f"{name}={value!r}" for name, value in given.items())
        return f"{type(self).__name__}({arguments})"

    def __sklearn_is_fitted__(self) -> bool:
        path = self.model_filename
        return self._model is not None or (path is not None and os.path.exists(path))

    def __sklearn_tags__(self) -> object:
        # Only scikit-learn calls this, so it is there to import.
        from sklearn.utils import Tags, TargetTags

        return Tags(estimator_type=None, target_tags=TargetTags(required=False))


def parameter_names(estimator: type) -> list[str]:
    """Those of its `__init__`, and of its parents' for as long as `**` hands the rest on."""
    names: list[str] = []
    for owner in estimator.__mro__:
        if "__init__" in vars(owner):
            _, *parameters = inspect.signature(vars(owner)["__init__"]).parameters.values()
            names += (p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
            if owner is CRF or all(p.kind is not p.VAR_KEYWORD for p in parameters):
                break
    return list(dict.fromkeys(names))


def instances(
    X: Iterable[Any], y: Labels | None, weights: Iterable[float] | None
) -> Iterator[tuple[Any, ...]]:
    pairs = ((pair[0], pair[1]) for pair in X) if y is None else paired(X, y)
    if weights is None:
        return pairs
    return ((*pair, weight) for pair, weight in paired(pairs, weights, "sentences and the weights"))


def dev_set(X: Iterable[Features] | None, y: Labels | None) -> Iterable[tuple[Any, Any]]:
    if (X is None) != (y is None):
        raise OptionsError("only one of X_dev and y_dev is given", "give both, or neither")
    return [] if X is None or y is None else paired(X, y)


def print_iteration(entry: Iteration) -> None:
    line = "Iter {num:<3} time={time:<5.2f} loss={loss:.2f} active={active_features}"
    if entry["scores"]:
        line += " F1={avg_f1:.3f} accuracy={item_accuracy_float:.3f}"
    print(line.format(**entry))


def train_with(
    trainer: Any,  # noqa: ANN401
    sentences: Iterable[Any],
    dev: Iterable[Any],
) -> tuple[_native.Crf, TrainingLog]:
    """Trains with a user's own trainer, through its model file."""
    for xseq, yseq, *weight in sentences:
        trainer.append(xseq, yseq, **dict(zip(["weight"], weight, strict=False)))
    holdout = -1
    for xseq, yseq in dev:
        holdout = 1
        trainer.append(xseq, yseq, holdout)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "model.crfsuite")
        trainer.train(path, holdout=holdout)
        return _native.Crf.load(path), getattr(trainer, "logparser", TrainingLog())


def paired(
    first: Iterable[Any], second: Iterable[Any], what: str = "features and the labels"
) -> Iterator[tuple[Any, Any]]:
    missing = object()
    for number, pair in enumerate(zip_longest(first, second, fillvalue=missing), 1):
        if pair[0] is missing or pair[1] is missing:
            cause = f"the {what} differ in length, from item {number}"
            raise InputError(cause, "give as many of one as of the other", line=number)
        yield pair
