"""Field-data QA for foundation works. Only the names in `__all__` are public; every submodule is internal."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pileqa.api import (
        CapacityResult,
        ClimbResult,
        InputError,
        Layer,
        LoadTestResult,
        Site,
        capacity,
        climb,
        interpret_load_test,
        open_site,
    )

__version__ = "0.1.0"
__all__ = [
    "CapacityResult",
    "ClimbResult",
    "InputError",
    "Layer",
    "LoadTestResult",
    "Site",
    "__version__",
    "capacity",
    "climb",
    "interpret_load_test",
    "open_site",
]


def __getattr__(name: str) -> object:
    """The scientific libraries load on first use, so that `pileqa --help` need not wait for them."""
    if name not in __all__:
        raise AttributeError(f"module 'pileqa' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("pileqa.api"), name)


def __dir__() -> list[str]:
    return __all__
