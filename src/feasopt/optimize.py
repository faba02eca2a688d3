"""`minimize`: one run of one algorithm on one problem."""

from collections.abc import Callable
from typing import Any

from feasopt.algorithms import get_algorithm
from feasopt.algorithms.custom import from_function
from feasopt.checks import Budget, Checked, InputError, Seed, Tolerance, checked
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.problems import get_problem


class _Request(Checked):
    seed: Seed
    max_evaluations: Budget | None
    tolerance: Tolerance | None


def minimize(
    problem: Problem | str | Callable[..., Any],
    algorithm: str | Callable[..., Any] = "chde_plus",
    *,
    seed: int = 1,
    max_evaluations: int | None = None,
    tolerance: float | None = None,
    bounds: Any = None,
    constraints: Any = (),
    **parameters: Any,
) -> Result:
    """Return the best point found, under the three feasibility rules.

    Args:
        problem: A `Problem`, the name of a built-in one, or an objective function together with
            `bounds` and, optionally, scipy's `constraints`.
        algorithm: A name from `feasopt list`, or a function `search(run, **parameters)`.
        seed: The same seed gives the same bits.
        max_evaluations: The budget; by default that of the algorithm's paper.
        tolerance: How far from zero an equality may be; by default the paper's, mostly 1e-4.
        **parameters: Changes to the algorithm's parameters.

    Raises:
        ValueError: An argument is wrong. An exception from your own functions passes unchanged.
    """
    given = {"seed": seed, "max_evaluations": max_evaluations, "tolerance": tolerance}
    request = checked(_Request, given, "")
    if not isinstance(problem, Problem | str):
        problem = Problem(problem, bounds, constraints=constraints)
    elif bounds is not None or constraints:
        raise InputError("bounds and constraints go with a bare objective; a Problem has its own")
    elif isinstance(problem, str):
        problem = get_problem(problem)
    if callable(algorithm):
        method: Any = from_function(algorithm, getattr(algorithm, "__name__", "search"))
    else:
        method = get_algorithm(algorithm)
    settings = method.settings(problem, parameters, request.max_evaluations, request.tolerance)
    return method.solve(problem, settings, request.seed)
