"""A stand-in for python-crfsuite, which reads and writes CRFsuite's own model files.

>>> from morphcut import crfsuite as pycrfsuite
>>> pycrfsuite.ItemSequence([{"word": "dog", "length": 0.3}]).items()
[{'word:dog': 1.0, 'length': 0.3}]
"""

import sys

from .._native import ItemSequence
from ..errors import Error
from ._log import LabelScore
from ._tagger import Tagger
from ._trainer import BaseTrainer, Trainer

__all__ = [
    "CRFSUITE_VERSION",
    "BaseTrainer",
    "CRFSuiteError",
    "ItemSequence",
    "LabelScore",
    "Tagger",
    "Trainer",
    "install",
]

#: The version whose calls and files these are.
CRFSUITE_VERSION = "0.12.2"
CRFSuiteError = Error

# A pickled log names this class by its module.
LabelScore.__module__ = __name__


def install() -> None:
    """Makes `import pycrfsuite` give this module. Call it before any package imports that."""
    sys.modules["pycrfsuite"] = sys.modules[__name__]
