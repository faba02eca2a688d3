"""Joining constraints in all their forms into one function for g <= 0 and one for h = 0."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.core.functions import Call, accepts
from feasopt.core.scipy_constraints import TwoSided, is_scipy_constraint
from feasopt.input_errors import InputError

Function = Callable[[Floats], Any]


def listed(given: Any) -> list[Any]:
    """Turn None, one constraint or a sequence of them into a list."""
    if given is None:
        return []
    return list(given) if isinstance(given, list | tuple) else [given]


class Joined:
    """A function that returns the values of several functions, one after another."""

    def __init__(self, parts: list[Function]) -> None:
        self.parts = parts

    def __call__(self, x: Floats) -> Floats:
        return np.concatenate([part(x) for part in self.parts])


class Guarded:
    """An objective that is undefined, and not called, where a `keep_feasible` row is violated."""

    def __init__(self, objective: Function, guards: list[TwoSided]) -> None:
        self.objective, self.guards = objective, guards

    def __call__(self, x: Floats) -> Any:
        for guard in self.guards:
            if not guard.admits(x):
                return math.nan
        return self.objective(x)


def _own(given: Any, role: str, args: Any) -> list[Call]:
    """Pick out the plain functions. Those that need more than `x` get the objective's `args`."""
    functions = [each for each in listed(given) if not is_scipy_constraint(each)]
    if not all(map(callable, functions)):
        raise InputError(f"{role} must be a function of x or a list of them, got {given!r:.60}")
    return [Call(each, role, () if accepts(each, 1) else args) for each in functions]


def _joined(own: list[Call], borrowed: list[Function]) -> Function | None:
    """Make one function of the plain ones and those from scipy's forms, or None of none."""
    if len(own) == 1 and not borrowed:
        return own[0].simplified()
    return Joined([each.values for each in own] + borrowed) if own or borrowed else None


class Constraints:
    """A problem's plain constraint functions, followed by its constraints in scipy's forms."""

    def __init__(
        self, inequalities: Any, equalities: Any, constraints: Any, args: Any, n: int
    ) -> None:
        misplaced = filter(is_scipy_constraint, listed(inequalities) + listed(equalities))
        self._sides = sides = [
            TwoSided(each, f"constraints[{k}]", n)
            for k, each in enumerate([*listed(constraints), *misplaced])
        ]
        self.inequalities = _joined(
            _own(inequalities, "inequalities", args),
            [side.inequalities for side in sides if not side.only_equalities],
        )
        self.equalities = _joined(
            _own(equalities, "equalities", args),
            [side.equalities for side in sides if side.equal.any()],
        )

    def guarding(self, objective: Function) -> Function:
        """Wrap the objective so that it is not called where a `keep_feasible` row is violated."""
        guards = [side for side in self._sides if side.kept.any()]
        return Guarded(objective, guards) if guards else objective

    def labels(self, inequalities: int, equalities: int) -> list[str]:
        """Name each constraint as the user gave it, such as `equalities[0]`, inequalities first."""
        g = [name for side in self._sides for name in side.labels(side.has_low, side.has_high)]
        h = [name for side in self._sides for name in side.labels(side.equal)]
        own_g = [f"inequalities[{k}]" for k in range(inequalities - len(g))]
        own_h = [f"equalities[{k}]" for k in range(equalities - len(h))]
        return own_g + g + own_h + h
