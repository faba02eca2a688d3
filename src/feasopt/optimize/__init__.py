"""`minimize`: one run of one algorithm on one problem."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from types import EllipsisType
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from feasopt.algorithms import get_algorithm
from feasopt.algorithms.base import Algorithm
from feasopt.algorithms.custom import from_function
from feasopt.core.forms import BoundsLike, ConstraintFunctions, ScipyConstraints, UserFunction
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.optimize import arguments
from feasopt.optimize.keywords import refuse_unknown
from feasopt.optimize.progress import ProgressBar
from feasopt.problems.benchmark import Benchmark

DEFAULT_ALGORITHM = "chde_sqp"
Method: TypeAlias = str | Callable[..., object]  # a name, or `search(run, **parameters)`


def _method(algorithm: Method | None) -> Algorithm:
    """Return the algorithm that a name, a user's function or None stands for."""
    if callable(algorithm):
        return from_function(algorithm, getattr(algorithm, "__name__", "search"))
    return get_algorithm(DEFAULT_ALGORITHM if algorithm is None else algorithm)


def minimize(
    problem: Problem | str | UserFunction,
    *positional: Method | BoundsLike | tuple[object, ...] | ArrayLike | None,
    algorithm: Method | None = None,
    seed: arguments.SeedLike = 1,
    max_evaluations: float | None = None,
    tolerance: ArrayLike | None = None,
    bounds: BoundsLike | None = None,
    constraints: ScipyConstraints | None = (),
    inequalities: ConstraintFunctions | EllipsisType | None = ...,
    equalities: ConstraintFunctions | EllipsisType | None = ...,
    args: object = ...,
    integrality: ArrayLike | EllipsisType | None = ...,
    x0: ArrayLike | EllipsisType | None = ...,
    callback: arguments.Callback | arguments.KeywordCallback | EllipsisType | None = ...,
    progress: bool | EllipsisType = ...,
    **parameters: object,
) -> Result:
    """Return the best point found, under the three feasibility rules.

    Call it as `minimize(problem, algorithm)` or, as in scipy, `minimize(objective, bounds, args)`.

    Args:
        problem: A `Problem`, the name of a built-in one, or an objective function.
        algorithm: A name from `feasopt list`, or a function `search(run, **parameters)`.
        seed: The same seed gives the same bits. With None or a numpy `Generator`, a seed is drawn
            and the result tells it. The default algorithm's last bits also depend on the threads
            of BLAS. It holds those to one, except in Apple's Accelerate, the usual BLAS on Apple
            silicon. There, set `VECLIB_MAXIMUM_THREADS=1` before starting Python.
        max_evaluations: The budget; by default that of the algorithm's paper. Without one, the
            default algorithm also stops once it judges that it is done.
        tolerance: How far from zero an equality may be, as one number or one for each. Without
            it, the default algorithm meets your own equalities up to their rounding or noise or,
            failing that, up to a negligible residual of at most 1e-4. Other algorithms and
            built-in problems get the paper's, mostly 1e-4.
        bounds, constraints, inequalities, equalities, args: With an objective, as for `Problem`.
            Given `x0`, the bounds may be left out or be one scipy `Bounds` for all variables.
        integrality: For each variable, whether it is a whole number.
        x0: A point of the box, to be evaluated first and searched from. Its entries also
            tell the default algorithm the sizes of the variables.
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
    options: dict[str, Any] = {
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
    start, watcher, show = (options.pop(name, None) for name in ("x0", "callback", "progress"))

    problem = arguments.problem(problem, bounds, start, constraints=constraints, **options)
    budget, band = arguments.budget(max_evaluations), arguments.tolerance(tolerance)
    settings = method.settings(problem, parameters, budget, band)
    if band is None and method.finds_scales and not isinstance(problem, Benchmark):
        settings = replace(settings, tolerance=None)
    start, watcher = arguments.x0(start, problem), arguments.callback(watcher)
    settings, seed = replace(settings, x0=start, callback=watcher), arguments.seed(seed)
    if not show:
        return method.solve(problem, settings, seed)
    with closing(ProgressBar(settings.max_evaluations, watcher)) as bar:
        return method.solve(problem, replace(settings, callback=bar), seed)
