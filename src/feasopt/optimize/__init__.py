"""`minimize`: one run of one algorithm on one problem."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from typing import Any

from feasopt.algorithms import get_algorithm
from feasopt.algorithms.base import Algorithm
from feasopt.algorithms.custom import from_function
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.optimize import arguments
from feasopt.optimize.keywords import refuse_unknown
from feasopt.optimize.progress import ProgressBar
from feasopt.problems.benchmark import Benchmark

DEFAULT_ALGORITHM = "chde_sqp"


def _method(algorithm: str | Callable[..., Any] | None) -> Algorithm:
    if callable(algorithm):
        return from_function(algorithm, getattr(algorithm, "__name__", "search"))
    return get_algorithm(DEFAULT_ALGORITHM if algorithm is None else algorithm)


def minimize(
    problem: Problem | str | Callable[..., Any],
    *positional: Any,
    algorithm: str | Callable[..., Any] | None = None,
    seed: Any = 1,
    max_evaluations: int | None = None,
    tolerance: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    inequalities: Any = ...,
    equalities: Any = ...,
    args: Any = ...,
    integrality: Any = ...,
    x0: Any = ...,
    callback: Any = ...,
    progress: Any = ...,
    **parameters: Any,
) -> Result:
    """Return the best point found, under the three feasibility rules.

    Call it as `minimize(problem, algorithm)` or, as in scipy, `minimize(objective, bounds, args)`.

    Args:
        problem: A `Problem`, the name of a built-in one, or an objective function.
        algorithm: A name from `feasopt list`, or a function `search(run, **parameters)`.
        seed: The same seed gives the same bits. With None or a numpy `Generator`, a seed is drawn
            and the result tells it.
        max_evaluations: The budget; by default that of the algorithm's paper. Without one, the
            default algorithm also stops once it judges that it is done.
        tolerance: How far from zero an equality may be, as one number or one for each; by default
            the paper's, mostly 1e-4.
        bounds, constraints, inequalities, equalities, args: With an objective, as for `Problem`.
        integrality: For each variable, whether it is a whole number.
        x0: A point of the box, to be evaluated first and searched from.
        callback: Called with the best `Result` so far, about every 100 evaluations. It ends the
            run by returning true or raising `StopIteration`.
        progress: Whether to show a progress bar.
        **parameters: Changes to the algorithm's parameters. If your own `search` declares one of
            the keywords from `inequalities` on, that keyword is its parameter and nothing else.

    Raises:
        ValueError: An argument is wrong. An exception from your own functions, or Ctrl-C, arrives
            as itself, with the best `Result` so far as its attribute `best_so_far`.
    """
    algorithm, bounds, args = arguments.by_position(positional, algorithm, bounds, args)
    method = _method(algorithm)
    options = {
        "inequalities": inequalities,
        "equalities": equalities,
        "args": args,
        "integrality": integrality,
        "x0": x0,
        "callback": callback,
        "progress": progress,
    }
    options = {name: value for name, value in options.items() if value is not ...}
    declared = {name.lower() for name, _ in method.defaults}
    parameters |= {name: options.pop(name) for name in declared & set(options)}
    refuse_unknown(parameters, method)
    x0, callback, progress = (options.pop(name, None) for name in ("x0", "callback", "progress"))

    problem = arguments.problem(problem, bounds=bounds, constraints=constraints, **options)
    budget, tolerance = arguments.budget(max_evaluations), arguments.tolerance(tolerance)
    settings = method.settings(problem, parameters, budget, tolerance)
    x0, callback = arguments.x0(x0, problem), arguments.callback(callback)
    settings = replace(settings, x0=x0, callback=callback)
    if tolerance is None and method.finds_scales and not isinstance(problem, Benchmark):
        settings = replace(settings, tolerance=None)
    seed = arguments.seed(seed)
    if not progress:
        return method.solve(problem, settings, seed)
    with closing(ProgressBar(settings.max_evaluations, callback)) as bar:
        return method.solve(problem, replace(settings, callback=bar), seed)
