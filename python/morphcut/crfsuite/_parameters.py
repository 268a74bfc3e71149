"""CRFsuite's algorithms and their parameters, and what the native trainer is told of them."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeAlias

from .._options import encoded, plain
from ..errors import OptionsError

Value: TypeAlias = bool | int | float | str

ALIASES = {"averaged-perceptron": "ap", "passive-aggressive": "pa"}
UNLIMITED = 2**31 - 1
FEATURES: dict[str, Value] = {
    "feature.minfreq": 0.0,
    "feature.possible_states": False,
    "feature.possible_transitions": False,
}
PASSES: dict[str, Value] = {"max_iterations": 100, "epsilon": 0.0}
#: The parameters of each algorithm. A default also gives its parameter's type.
DEFAULTS: dict[str, dict[str, Value]] = {
    "lbfgs": {
        "c1": 0.0,
        "c2": 1.0,
        "max_iterations": UNLIMITED,
        "num_memories": 6,
        "epsilon": 1e-5,
        "period": 10,
        "delta": 1e-5,
        "linesearch": "MoreThuente",
        "max_linesearch": 20,
    },
    "l2sgd": {
        "c2": 1.0,
        "max_iterations": 1000,
        "period": 10,
        "delta": 1e-6,
        "calibration.eta": 0.1,
        "calibration.rate": 2.0,
        "calibration.samples": 1000.0,
        "calibration.candidates": 10,
        "calibration.max_trials": 20,
    },
    "ap": PASSES,
    "pa": {"type": 1, "c": 1.0, "error_sensitive": True, "averaging": True, **PASSES},
    "arow": {"variance": 1.0, "gamma": 1.0, **PASSES},
}
#: The least and the greatest value, where a parameter cannot be any size from 0 on.
RANGES = {
    "feature.minfreq": (-math.inf, math.inf),
    "type": (0, 2),
    "calibration.rate": (1.001, 1e30),
    "calibration.samples": (1, 1e30),
    **dict.fromkeys(["c", "variance", "gamma", "calibration.eta"], (1e-30, 1e30)),
}
UNUSED = "Tunes CRFsuite's own optimiser, and changes nothing here."
HELP = {
    "feature.minfreq": "A feature has a weight only if its values in training sum to this.",
    "feature.possible_states": "Give each attribute a weight for every label.",
    "feature.possible_transitions": "Give every pair of labels a weight.",
    "c1": "The weight of the L1 penalty.",
    "c2": "The weight of the L2 penalty.",
    "max_iterations": "The most iterations; 0 is the algorithm's default.",
    "epsilon": "Stop once the gradient over the weights, or else the mean loss, is below this.",
    "period": "The iterations over which `delta` is measured; 0 turns that test off.",
    "delta": "Stop once the objective falls by less than this share in a period.",
    "calibration.eta": "The first learning rate to try.",
    "calibration.rate": "The ratio between the learning rates that are tried.",
    "calibration.samples": "The sentences on which each learning rate is tried.",
    "calibration.candidates": "How many learning rates to try in each direction.",
    "calibration.max_trials": "The most learning rates to try.",
    "type": "0 takes the whole step, 1 at most `c`, and 2 a step damped by `c`.",
    "c": "How far one sentence may move the weights.",
    "error_sensitive": "Ask for a wider margin where more labels are wrong.",
    "averaging": "Take the mean of the weights over all steps.",
    "variance": "Each weight's variance at the start.",
    "gamma": "The higher, the less one sentence changes.",
    **dict.fromkeys(["num_memories", "linesearch", "max_linesearch"], UNUSED),
}


class Parameters:
    """An algorithm, with a value for each of its parameters."""

    def __init__(self, algorithm: str) -> None:
        name = str(algorithm).lower()
        self.algorithm = ALIASES.get(name, name)
        if self.algorithm not in DEFAULTS:
            remedy = f"choose one of {', '.join(DEFAULTS)}"
            raise OptionsError(f"the algorithm `{algorithm}` is not offered", remedy)
        self.values = FEATURES | DEFAULTS[self.algorithm]

    def get(self, name: str) -> Value:
        if name not in self.values:
            cause = f"Parameter not found: `{name}` does not apply to `{self.algorithm}`"
            raise OptionsError(cause, f"choose among {', '.join(self.values)}")
        return self.values[name]

    def set(self, name: str, value: object, called: str | None = None) -> None:
        """Sets a parameter from a number, or from its text. An error names it as `called`."""
        kind = type(self.get(name))
        if kind is str or (kind is bool and not isinstance(value, str)):
            self.values[name] = kind(value)
            return
        least, most = RANGES.get(name, (0, 2**32 - 1 if kind is int else 1e30))
        number = math.nan
        with suppress(TypeError, ValueError, OverflowError):
            number = float(value)  # type: ignore[arg-type]
        if not least <= number <= most:
            cause = f"the option `{called or name}` cannot be {value!r}"
            raise OptionsError(cause, f"give a number from {least:g} to {most:g}")
        self.values[name] = kind(number)

    def encoded(self, job: Mapping[str, object]) -> str:
        """The native trainer's options. `job` has any of `threads`, `memory` and `tmp_dir`."""
        values: dict[str, Any] = {name: plain(value) for name, value in self.values.items()}
        values["max_iterations"] = (
            values["max_iterations"] or DEFAULTS[self.algorithm]["max_iterations"]
        )
        if self.algorithm in ("lbfgs", "l2sgd"):
            algorithm = {self.algorithm: values}
            tolerance = values["delta"] / values["period"] if values["period"] else 0.0
        else:
            rule = "ap" if self.algorithm == "ap" else {self.algorithm: values}
            algorithm, tolerance = {"online": rule}, values["epsilon"]  # type: ignore[dict-item]
        options = {
            "algorithm": algorithm,
            "c1": values.get("c1", 0.0),
            "c2": values.get("c2", 1.0),
            "min_freq": values["feature.minfreq"],
            "all_possible_states": values["feature.possible_states"],
            "all_possible_transitions": values["feature.possible_transitions"],
            "max_iterations": values["max_iterations"],
            "tolerance": tolerance,
            "job": json.loads(encoded(job)),
        }
        return json.dumps(options)
