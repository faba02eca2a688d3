"""Constrained optimisation with three feasibility rules: SES, CHDE and their rivals.

The four names below and `__version__` are the public library. Every submodule is internal.
"""

from typing import TYPE_CHECKING

from feasopt import released as _released  # noqa: F401
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.optimize import minimize
from feasopt.problems import get_problem

__all__ = ["Problem", "Result", "get_problem", "minimize"]

__version__: str

if not TYPE_CHECKING:  # a type checker would take any misspelt name for valid

    def __getattr__(name: str) -> str:
        """Read the version only when it is asked for, since that searches the import path."""
        if name != "__version__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import metadata

        try:
            return metadata.version(__name__)
        except metadata.PackageNotFoundError:
            return "0+unknown"
