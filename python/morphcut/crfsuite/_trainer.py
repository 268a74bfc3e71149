"""Collecting labelled sentences, and training on them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .. import _native
from .._options import Path
from ..errors import FileError, OptionsError
from ._log import Iteration, Listener, TrainingLog, iteration_text
from ._parameters import HELP, Parameters, Value


class BaseTrainer:
    """A trainer that hands each line of its log to `message`.

    It keeps its sentences compressed, on disk once they are many, and trains on all cores.

    algorithm: `lbfgs`, the default; `l2sgd`, `ap`, `pa` or `arow`.
    params: the values of any of its `params()`, which `help` describes.
    """

    def __new__(cls, *_: object, **__: object) -> "BaseTrainer":
        # A subclass of python-crfsuite's trainer need not call its `__init__`.
        self = super().__new__(cls)
        self.select("lbfgs")
        self.clear()
        self.verbose = False
        return self

    def __init__(
        self,
        algorithm: str | None = None,
        params: Mapping[str, object] | None = None,
        verbose: bool = True,
    ) -> None:
        if algorithm is not None:
            self.select(algorithm)
        self.set_params(params or {})
        self.verbose = verbose

    def append(
        self, xseq: object, yseq: Iterable[str], group: int = 0, *, weight: float = 1.0
    ) -> None:
        """Adds a sentence with its labels. In training it counts `weight` times."""
        self._instances.append((xseq, yseq, weight), group)

    def clear(self) -> None:
        """Forgets all sentences."""
        self._instances = _native.Instances()

    def select(self, algorithm: str, type: str = "crf1d") -> None:
        """Chooses an algorithm, with the defaults of its parameters."""
        if type != "crf1d":
            raise OptionsError(f"the type `{type}` is not offered", "choose `crf1d`")
        self._parameters = Parameters(algorithm)

    def params(self) -> list[str]:
        """The names of the algorithm's parameters."""
        return list(self._parameters.values)

    def get(self, name: str) -> Value:
        return self._parameters.get(name)

    def set(self, name: str, value: object) -> None:
        self._parameters.set(name, value)

    def get_params(self) -> dict[str, Value]:
        return dict(self._parameters.values)

    def set_params(self, params: Mapping[str, object]) -> None:
        for name, value in params.items():
            self.set(name, value)

    def help(self, name: str) -> str:
        """What a parameter does."""
        self.get(name)
        return HELP[name]

    def message(self, message: str) -> None:
        """Receives each line of the log, and prints it if the trainer is verbose."""
        if self.verbose:
            print(message, end="")

    def train(self, model: Path, holdout: int = -1) -> None:
        """Trains, and writes CRFsuite's model file to `model` unless that is empty.

        The sentences of the group `holdout` are left out, and scored after each iteration.
        """
        path = os.fsdecode(model)
        if path:
            require_writable(path)
        self.logparser = log = TrainingLog()
        self._tell("start", "Feature generation\n")

        def on_iteration(entry: Iteration) -> None:
            if entry["num"] == 1:
                self._tell("featgen_end", f"Number of features: {log.featgen_num_features}\n\n")
                values = self.get_params().items()
                self._tell("prepared", "".join(f"{k}: {v}\n" for k, v in values) + "\n")
            self._tell("iteration", iteration_text(entry), entry)

        options, listener = self._parameters.encoded({}), Listener(log, on_iteration)
        trained = self._instances.train(holdout if holdout >= 0 else None, options, listener)
        seconds = f"Total seconds required for training: {log.training_seconds:.3f}\n\n"
        self._tell("optimization_end", seconds)
        if path:
            trained.save_crfsuite(path)
            self._tell("end", "Storing the model\n\n")

    def _tell(self, stage: str, text: str, *details: Iteration) -> None:
        for line in text.splitlines(keepends=True):
            self.message(line)


class Trainer(BaseTrainer):
    """A trainer that, if it is verbose, calls a method for each stage. Each prints its `log`.

    After `train`, `logparser.iterations` has the figures of each iteration.
    """

    def message(self, message: str) -> None:
        self.logparser.log.append(message)

    def _tell(self, stage: str, text: str, *details: Iteration) -> None:
        start = len(self.logparser.log)
        super()._tell(stage, text)
        # A subclass that takes over `message` has dealt with the text.
        if self.verbose and (log := "".join(self.logparser.log[start:])):
            getattr(self, f"on_{stage}")(log, *details)

    def _print(self, log: str) -> None:
        print(log, end="")

    on_start = on_featgen_end = on_prepared = on_optimization_end = on_end = _print

    def on_iteration(self, log: str, info: dict[str, Any]) -> None:
        self._print(log)


def require_writable(path: str) -> None:
    """Refuses before training a place where its model could not be written."""
    folder = os.path.dirname(path) or "."
    if os.path.isdir(path) or not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise FileError(f"{path} cannot be written", "name a file in a folder that exists", path)
