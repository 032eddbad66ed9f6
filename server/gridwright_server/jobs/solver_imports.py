"""Loads what a solve needs, and little else. Imports are most of a small study's time."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


def load_libraries() -> None:
    """Pyomo imports SciPy's statistics as soon as both are loaded, which takes a second. No model of ours uses them."""
    importlib.import_module("scipy.sparse")
    with _skipping("scipy.stats", "scipy.integrate", "scipy.spatial"):
        importlib.import_module("pyomo.core")


@contextmanager
def _skipping(*names: str) -> Iterator[None]:
    """`import name` does nothing meanwhile. SciPy still loads any of them when it is first used."""
    skipped = [name for name in names if name not in sys.modules]
    sys.modules.update({name: ModuleType(name) for name in skipped})
    try:
        yield
    finally:
        for name in skipped:
            del sys.modules[name]
