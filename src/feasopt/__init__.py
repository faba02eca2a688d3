"""Constrained optimisation with three feasibility rules: SES, CHDE and their rivals.

The four names below and `__version__` are the public library. Of the submodules, only `check` is.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from feasopt import released as _released
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.optimize import minimize
from feasopt.problems import get_problem

__all__ = ["Problem", "Result", "get_problem", "minimize"]

__version__: str

if not TYPE_CHECKING:  # a type checker would take any misspelt name for valid

    def __getattr__(name: str) -> object:
        """Read the version only when it is asked for, since that searches the import path."""
        if moved := _released.MOVED.get(f"{__name__}.{name}"):
            return _import_module(moved)
        if name != "__version__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import metadata

        try:
            return metadata.version(__name__)
        except metadata.PackageNotFoundError:
            return "0+unknown"
