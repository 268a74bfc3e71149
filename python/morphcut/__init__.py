"""Prepares Arabic and Persian text for machine translation, with a fast, streaming CRF.

>>> import morphcut
>>> [morpheme.form for morpheme in morphcut.Segmenter("ar").segment("والكتاب").morphemes]
['و', 'ال', 'كتاب']

`run` does the whole job. `Segmenter`, `Aligner`, `Tagger` and `Reorderer` do its steps, and
`compare` sets kinds of tagger side by side. `CRF` stands in for `sklearn_crfsuite.CRF`, as
`crfsuite` does for python-crfsuite. Keyword arguments have the names of the command's flags.
"""

from . import _eli5, crfsuite, metrics, utils
from ._aligner import Aligner
from ._compare import Comparison, compare
from ._crf import CRF
from ._native import __version__
from ._reorderer import Reorderer
from ._run import Report, Result, run
from ._segmenter import Segmenter
from ._tagger import Tagger, join_factors
from ._values import Morpheme, Reduction, Sentence, Word
from .errors import Error, FileError, InputError, ModelError, NotFittedError, OptionsError

__all__ = [
    "CRF",
    "Aligner",
    "Comparison",
    "Error",
    "FileError",
    "InputError",
    "ModelError",
    "Morpheme",
    "NotFittedError",
    "OptionsError",
    "Reduction",
    "Reorderer",
    "Report",
    "Result",
    "Segmenter",
    "Sentence",
    "Tagger",
    "Word",
    "__version__",
    "compare",
    "crfsuite",
    "join_factors",
    "metrics",
    "run",
    "utils",
]

_eli5.explain_when_loaded(CRF)

# Pickles name a class by its module, and must outlast a move between the private ones.
for _class in (
    CRF,
    Aligner,
    Comparison,
    Morpheme,
    Reduction,
    Reorderer,
    Report,
    Result,
    Segmenter,
    Sentence,
    Tagger,
    Word,
):
    _class.__module__ = __name__
