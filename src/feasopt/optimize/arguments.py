"""Reading the arguments of `minimize`, in each form that people give them."""

import inspect
from collections.abc import Callable
from copy import copy
from typing import Any, Protocol, SupportsIndex, TypeAlias

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.core.constraints import listed
from feasopt.core.functions import accepts
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.core.values import as_values
from feasopt.input_errors import Budget, Checked, InputError, Seed, Tolerance, checked
from feasopt.problems import get_problem

Callback: TypeAlias = Callable[[Result], object]
SeedLike: TypeAlias = (
    SupportsIndex
    | np.random.Generator
    | np.random.RandomState
    | np.random.SeedSequence
    | np.random.BitGenerator
    | None
)


class KeywordCallback(Protocol):
    def __call__(self, *, intermediate_result: Result) -> object: ...


class _Numbers(Checked):
    seed: Seed = 1
    max_evaluations: Budget | None = None
    tolerance: Tolerance = 0.0


def _number(name: str, given: Any) -> Any:
    """Check `given` by the rule for the argument of that name, and return it converted."""
    return getattr(checked(_Numbers, {name: given}, ""), name)


def by_position(
    positional: tuple[Any, ...], algorithm: Any, bounds: Any, args: Any
) -> tuple[Any, Any, Any]:
    """Sort the positional arguments after the problem into the algorithm, bounds and args.

    A name or a function is the algorithm, and the others are the bounds and then the args.
    """
    algorithms = [each for each in positional if isinstance(each, str) or callable(each)]
    rest = [each for each in positional if not (isinstance(each, str) or callable(each))]
    if len(algorithms) + (algorithm is not None) > 1:
        raise InputError("the algorithm is given twice; constraints and the like go by keyword")
    if rest and bounds is not None:
        raise InputError("the second argument is the bounds, given twice; a starting point is x0=")
    if len(rest) + (args is not ...) > 2:
        raise InputError("only the algorithm, bounds and args go by position, and each once")
    return (
        algorithms[0] if algorithms else algorithm,
        rest[0] if rest else bounds,
        rest[1] if rest[1:] else args,
    )


def _point(given: Any) -> Floats:
    try:
        return as_values(given, "x0")
    except InputError:
        raise InputError(f"x0 must be real numbers, got {given!r:.60}") from None


def _for_each_variable(bounds: Any, start: Any) -> Any:
    """Return bounds for each variable. As in scipy, `x0` can tell how many variables there are."""
    if bounds is None and start is None:
        raise InputError("give bounds, a (lower, upper) pair per variable, or at least x0")
    if bounds is None:
        return [(None, None)] * _point(start).size
    if start is not None and np.size(getattr(bounds, "lb", ())) == 1:
        return [(*np.ravel(bounds.lb), *np.ravel(bounds.ub))] * _point(start).size
    return bounds


def problem(given: Any, bounds: Any, start: Any, integrality: Any = None, **parts: Any) -> Problem:
    """Return the `Problem` that a name, a `Problem` or an objective with its parts describes."""
    if not isinstance(given, Problem | str):
        return Problem(given, _for_each_variable(bounds, start), integrality=integrality, **parts)
    for name, part in {"bounds": bounds, **parts}.items():
        if listed(part):
            raise InputError(f"{name} go with a bare objective; a Problem has its own")
    whole = get_problem(given) if isinstance(given, str) else given
    if integrality is not None:
        whole = copy(whole)
        whole._set_integrality(integrality)
    return whole


def seed(given: Any) -> int:
    """Return the seed as a whole number, drawing one if `given` is None or a random source."""
    if given is None or isinstance(given, np.random.SeedSequence | np.random.BitGenerator):
        given = np.random.default_rng(given)
    if isinstance(given, np.random.Generator | np.random.RandomState):
        return int.from_bytes(given.bytes(8)) >> 1
    return _number("seed", given)


def budget(given: Any) -> int | None:
    """Return the checked number of evaluations, or None if none was given."""
    return _number("max_evaluations", given)


def tolerance(given: Any) -> float | tuple[float, ...] | None:
    """Return the checked tolerance: one number, one for each equality, or None."""
    if isinstance(given, list | tuple) or np.ndim(given):
        return tuple(_number("tolerance", each) for each in given)
    return None if given is None else _number("tolerance", given)


def x0(given: Any, problem: Problem) -> Floats | None:
    """Check that the starting point is in the box, and round its whole-number variables."""
    if given is None:
        return None
    point, (lower, upper) = _point(given), problem._box_as_given
    if point.size != lower.size:
        raise InputError(f"x0 has {point.size} values for {lower.size} variables")
    for k in np.flatnonzero(~((lower <= point) & (point <= upper))):
        raise InputError(f"x0[{k}] = {point[k]} is outside its bounds ({lower[k]}, {upper[k]})")
    for k in np.flatnonzero(np.isinf(point)):
        raise InputError(f"x0[{k}] = {point[k]} must be finite")
    return np.clip(problem._rounded(point), problem.lower, problem.upper)


def callback(given: Any) -> Callback | None:
    """Return the callback as a function that takes the best `Result` by position."""
    if given is None or (callable(given) and accepts(given, 1)):
        return given
    if callable(given) and list(inspect.signature(given).parameters) == ["intermediate_result"]:
        return lambda best: given(intermediate_result=best)
    raise InputError(
        "callback must be a function of one argument, the best Result so far; scipy's older form "
        "callback(x, convergence) is not supported"
    )
