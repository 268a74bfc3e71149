"""Making `eli5.show_weights` take a `CRF`, without importing eli5, which is slow to load.

eli5 picks its explainer by an estimator's class, and offers packages no way to announce theirs. So
ours is registered at once if eli5 is loaded, and otherwise just after it is.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType, SimpleNamespace

THEIRS = "sklearn_crfsuite"


def explain_when_loaded(estimator: type) -> None:
    """Has eli5 explain this class as it does that of sklearn-crfsuite."""

    class Loader(SourceFileLoader):
        def exec_module(self, module: ModuleType) -> None:
            super().exec_module(module)
            register(estimator)

    class Finder(MetaPathFinder):
        def find_spec(
            self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
        ) -> ModuleSpec | None:
            spec = PathFinder.find_spec(name, path) if name == "eli5" else None
            if spec is None or type(spec.loader) is not SourceFileLoader:
                return None
            spec.loader = Loader(name, spec.loader.path)
            return spec

    if "eli5" in sys.modules:
        register(estimator)
    else:
        sys.meta_path.insert(0, Finder())


def register(estimator: type) -> None:
    # eli5 has tried to import sklearn-crfsuite. Its explainer needs only the name of the class.
    is_missing = THEIRS not in sys.modules
    if is_missing:
        sys.modules[THEIRS] = SimpleNamespace(CRF=estimator)  # type: ignore[assignment]
    # Another layout of eli5 must not break its import, or ours.
    with suppress(ImportError, AttributeError):
        explain = import_module(f"eli5.{THEIRS}").explain_weights_sklearn_crfsuite
        import_module("eli5.explain").explain_weights.register(estimator, explain)
    if is_missing:
        del sys.modules[THEIRS]
