"""Constrained optimisation with three feasibility rules: SES, CHDE and their rivals.

The four names below are the public library. Every submodule is internal.
"""

from feasopt import released as _released  # noqa: F401
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.optimize import minimize
from feasopt.problems import get_problem

__all__ = ["Problem", "Result", "get_problem", "minimize"]
