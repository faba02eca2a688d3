"""The algorithms, by name. Each module defines an `Algorithm` under the name it goes by."""

from importlib import import_module

from feasopt.algorithms.base import Algorithm
from feasopt.input_errors import known

_MODULES = {
    "chde": "chde",
    "ses": "ses",
    "sr": "sr",
    "hm": "hm",
    "aschea": "aschea",
    "es_plus": "es",
    "es_plus_corr": "es",
    "es_comma": "es",
    "es_comma_corr": "es",
    "de": "chde",
    "chde_plus": "chde_plus",
    "chde_sqp": "chde_sqp",
}
NAMES = tuple(_MODULES)
# What the workflow runs unless told otherwise. The last bits of `chde_sqp` depend on the BLAS.
DEFAULT_NAMES = tuple(name for name in NAMES if name != "chde_sqp")


def get_algorithm(name: str) -> Algorithm:
    name = known(name, NAMES, "algorithm")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
