"""A stand-in for `sklearn_crfsuite.CRF`."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._options import Path, batches, encoded
from ._progress import Progress
from .errors import InputError, NotFittedError, OptionsError

#: For each token, a dict of features or a list of their names.
Features: TypeAlias = Iterable[Any]
T = TypeVar("T")
KINDS = {"lbfgs": "crf", "ap": "perceptron"}
BATCH_SENTENCES = 512


class Predictions(list[T]):
    """A list, with the `tolist` of the array that sklearn-crfsuite returns."""

    def tolist(self) -> list[T]:
        return list(self)


@dataclass
class TrainingLog:
    """For each iteration: `num`, `loss`, `error_norm` and `time`."""

    iterations: list[dict[str, Any]] = field(default_factory=list)

    @property
    def last_iteration(self) -> dict[str, Any]:
        return self.iterations[-1]


class CRF:
    """A linear-chain CRF with the interface and the objective of `sklearn_crfsuite.CRF`.

    It trains on all cores, and streams its data through scratch files.

    algorithm: `lbfgs`, or `ap` for the averaged perceptron.
    c1, c2: the weights of the penalties Σ|w| and Σw², by default 0 and 1.
    min_freq: a feature has a weight only if its values in training sum to this, by default 0.
        As in CRFsuite, a negative sum thus has none: give `-math.inf` for embeddings.
    all_possible_states, all_possible_transitions: give weights to pairs that were never seen.
    max_iterations: by default no limit for `lbfgs`, and 100 for `ap`.
    delta, period: `lbfgs` stops once the objective falls by less than delta / period an iteration.
    epsilon: `ap` stops once its mean loss is below this.
    model_filename: where `fit` saves the model, and whence an unfitted CRF loads it.
    memory, threads, tmp_dir: as the command's flags.

    `num_memories`, `linesearch`, `max_linesearch` and `keep_tempfiles` tune CRFsuite's own
    optimiser and files. They are accepted, and change nothing.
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
        *,
        verbose: bool = False,
        model_filename: Path | None = None,
        keep_tempfiles: bool = False,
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
        self.verbose = verbose
        self.model_filename = model_filename
        self.keep_tempfiles = keep_tempfiles
        self.memory = memory
        self.threads = threads
        self.tmp_dir = tmp_dir
        self.training_log_: TrainingLog | None = None
        self._model: _native.Crf | None = None
        self.set_params(**{name: value for name, value in others.items() if value is not None})

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Its parameters, for scikit-learn."""
        names = list(inspect.signature(CRF.__init__).parameters)[1:-1]
        return {name: getattr(self, name) for name in names}

    def set_params(self, **parameters: object) -> "CRF":
        """Changes some parameters, for scikit-learn."""
        for name, value in parameters.items():
            if name not in self.get_params():
                remedy = "only the algorithms `lbfgs` and `ap` and their parameters are offered"
                raise OptionsError(f"the CRF has no parameter `{name}`", remedy)
            setattr(self, name, value)
        return self

    def fit(
        self,
        X: Iterable[Any],
        y: Iterable[Sequence[str]] | None = None,
        X_dev: Iterable[Features] | None = None,
        y_dev: Iterable[Sequence[str]] | None = None,
    ) -> "CRF":
        """Trains on sentences and their labels, which may be generators and are read once.

        Without `y`, `X` yields pairs of the two. With `verbose`, a dev set is scored at the end.
        """
        if (X_dev is None) != (y_dev is None):
            raise OptionsError("only one of X_dev and y_dev is given", "give both, or neither")
        options, log = self._options(), TrainingLog()
        with Progress(quiet=self.verbose) as progress:

            def listen(kind: str, text: str, numbers: list[float | None]) -> None:
                if kind == "iteration" and (number := int(numbers[0] or 0)):
                    _, loss, norm, seconds = numbers
                    log.iterations.append(
                        {"num": number, "loss": loss, "error_norm": norm, "time": seconds}
                    )
                    if self.verbose:
                        print(f"Iter {number:<3} time={seconds:<5.2f} loss={loss:.2f}")
                progress(kind, text, numbers)

            self._model = _native.Crf.train(X if y is None else paired(X, y), options, listen)
        self.training_log_ = log
        if self.model_filename is not None:
            self._model.save(self.model_filename)
        if self.verbose and X_dev is not None and y_dev is not None:
            print(f"Dev accuracy {self.score(X_dev, y_dev):.4f}")
        return self

    def _options(self) -> str:
        algorithm = self.algorithm or "lbfgs"
        kind = KINDS.get("ap" if algorithm == "averaged-perceptron" else algorithm)
        if kind is None:
            raise OptionsError(
                f"the algorithm `{algorithm}` is not offered", "choose `lbfgs` or `ap`"
            )
        if kind == "perceptron" and (self.c1 is not None or self.c2 is not None):
            raise OptionsError("c1 and c2 do not apply to the algorithm `ap`", "leave them out")
        options = {
            name: getattr(self, name)
            for name in ("c1", "c2", "min_freq", "max_iterations", "memory", "threads", "tmp_dir")
        }
        options["all_possible_states"] = bool(self.all_possible_states)
        options["all_possible_transitions"] = bool(self.all_possible_transitions)
        if kind == "crf":
            options["tolerance"] = (1e-5 if self.delta is None else self.delta) / (
                self.period or 10
            )
        else:
            options["tolerance"] = 1e-5 if self.epsilon is None else self.epsilon
        return encoded({"kind": kind, **options})

    @property
    def _fitted(self) -> _native.Crf:
        if self._model is None and self.model_filename is not None:
            self._model = _native.Crf.load(self.model_filename)
        if self._model is None:
            raise NotFittedError("the CRF has no model yet", "call `fit` first")
        return self._model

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
        return self._fitted.predict([xseq], self._threads(1))[0]

    def predict_marginals(self, X: Iterable[Features]) -> Predictions[list[dict[str, float]]]:
        """For each token of each sentence, the probability of each label."""
        model, labels = self._fitted, self._fitted.labels()
        return Predictions(
            [dict(zip(labels, token, strict=True)) for token in sentence]
            for batch in batches(X, BATCH_SENTENCES)
            for sentence in model.marginals(batch, self._threads(len(batch)))
        )

    def predict_marginals_single(self, xseq: Features) -> list[dict[str, float]]:
        """For each token of one sentence, the probability of each label."""
        return self.predict_marginals([xseq])[0]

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
        return {(name, label): weight for name, label, weight in self._fitted.state_features()}

    @property
    def transition_features_(self) -> dict[tuple[str, str], float]:
        """The weight of each pair of labels, unless it is 0."""
        return {(a, b): weight for a, b, weight in self._fitted.transition_features()}

    @property
    def attributes_(self) -> list[str]:
        """The attributes that have a weight."""
        return list(dict.fromkeys(name for name, _, _ in self._fitted.state_features()))

    @property
    def num_attributes_(self) -> int:
        return len(self.attributes_)

    @property
    def size_(self) -> int:
        """The bytes of its model file."""
        return len(self._fitted.to_bytes())

    def __getstate__(self) -> dict[str, Any]:
        log = self.training_log_ and self.training_log_.iterations
        return {
            **vars(self),
            "_model": self._model and self._model.to_bytes(),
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
        return f"CRF({', '.join(f'{name}={value!r}' for name, value in given.items())})"

    def __sklearn_is_fitted__(self) -> bool:
        return self._model is not None

    def __sklearn_tags__(self) -> object:
        # Only scikit-learn calls this, so it is there to import.
        from sklearn.utils import Tags, TargetTags

        return Tags(estimator_type=None, target_tags=TargetTags(required=False))


def paired(first: Iterable[Any], second: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    missing = object()
    for number, pair in enumerate(zip_longest(first, second, fillvalue=missing), 1):
        if pair[0] is missing or pair[1] is missing:
            cause = f"the features and the labels differ in length, from item {number}"
            raise InputError(cause, "give one label for each token of each sentence", line=number)
        yield pair
