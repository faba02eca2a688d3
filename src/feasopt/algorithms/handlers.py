"""Ways to handle constraints in CHDE, DE and SES: the three rules, and what they replace.

A handler decides only whether a child takes its parent's place. The run still reports its best
point under the three rules. `docs/algorithms.md` gives the sources, and how each default was set.
"""

import math
from typing import Any, ClassVar, Self

from pydantic import ValidationInfo, field_validator, model_validator

from feasopt.algorithms.base import Choice, Parameters
from feasopt.compiling.jit import Floats, helper, inline
from feasopt.core.rules import replaces
from feasopt.engine.rng import uniform
from feasopt.engine.run import Run
from feasopt.input_errors import InputError, Positive, Share

FIRST_SR, SR_FALLS_UNTIL = 0.55, 1 / 3  # of the budget
EPSILON_RANK = 0.2  # this share of the first population is within the first ε
EPSILON_FALLS_UNTIL, EPSILON_POWER = 0.2, 5


class Handler(Choice):
    """How a child is compared with its parent. f is the objective, and v the violation."""

    RULES = 0  # the three feasibility rules
    STATIC = 1  # f + R·v
    DYNAMIC = 2  # f + R·v, where R grows geometrically over the run
    DEATH = 3  # an infeasible point loses, and of two such points the child survives
    STOCHASTIC = 4  # by f alone with a falling probability Sr, and else by the rules
    EPSILON = 5  # the rules, where a violation up to a shrinking ε counts as none


# Each setting: the one handler that uses it, and its value unless it is given.
SETTINGS = {
    "penalty": (Handler.STATIC, 1e6),
    "first_penalty": (Handler.DYNAMIC, 1e4),
    "last_penalty": (Handler.DYNAMIC, 1e10),
    "last_sr": (Handler.STOCHASTIC, 0.025),
    "epsilon_factor": (Handler.EPSILON, 1.0),
}


class HandlerParameters(Parameters):
    """The handler and its settings. A setting that the handler does not use is None."""

    model_config = Parameters.model_config | {"validate_default": True}
    OPTIONAL: ClassVar = ("handler", *SETTINGS)  # a record leaves these out while they are unused

    handler: Handler = Handler.RULES
    penalty: Positive | None = None
    first_penalty: Positive | None = None
    last_penalty: Positive | None = None
    last_sr: Share | None = None
    epsilon_factor: Positive | None = None

    @field_validator(*SETTINGS)
    @classmethod
    def _fill_in_or_refuse(cls, given: float | None, info: ValidationInfo) -> float | None:
        (user, default), handler = SETTINGS[str(info.field_name)], info.data.get("handler")
        if handler == user:
            return default if given is None else given
        if given is not None and handler is not None:
            raise InputError(
                f"only the handler {user.name.lower()} uses it, "
                f"and the handler is {handler.name.lower()}"
            )
        return None

    @model_validator(mode="after")
    def _penalty_grows(self) -> Self:
        first, last = self.first_penalty, self.last_penalty
        if first and last and first > last:
            raise InputError(f"first_penalty = {first:g} exceeds last_penalty = {last:g}")
        return self

    @property
    def paced(self) -> bool:
        """Whether the handler follows a schedule, which stretches with the budget."""
        return self.handler in (Handler.DYNAMIC, Handler.STOCHASTIC, Handler.EPSILON)


@helper
def first_epsilon(violations: Floats) -> float:
    """Return the violation of the member that ranks at a fifth of the first population."""
    epsilon = math.inf
    for violation in violations:
        as_good = 0
        for other in violations:
            as_good += other <= violation
        if as_good >= EPSILON_RANK * violations.size:
            epsilon = min(epsilon, violation)
    return epsilon


@inline
def hopeless_above(parent_violation: float, p: Any) -> float:
    """Return the violation above which a child loses whatever its objective."""
    return parent_violation if p.handler == Handler.RULES else math.inf


@helper
def _as_handler_sees(
    f: float, violation: float, p: Any, epsilon: float, progress: float
) -> tuple[float, float]:
    """Return the objective and the violation that the handler puts in place of a point's own."""
    if p.handler == Handler.STATIC:
        return f + p.penalty * violation, 0.0
    if p.handler == Handler.DYNAMIC:
        penalty = p.first_penalty * (p.last_penalty / p.first_penalty) ** progress
        return f + penalty * violation, 0.0
    if p.handler == Handler.EPSILON and progress < EPSILON_FALLS_UNTIL:
        level = p.epsilon_factor * epsilon * (1 - progress / EPSILON_FALLS_UNTIL) ** EPSILON_POWER
        return f, 0.0 if violation <= level else violation
    return f, violation


@inline
def survives(
    run: Run, f: float, violation: float, old_f: float, old_violation: float, p: Any, epsilon: float
) -> bool:
    """Whether a child takes its parent's place. `epsilon` is the first level of that handler."""
    if p.handler != Handler.RULES:
        progress = run.evaluations / run.budget
        if p.handler == Handler.DEATH and old_violation > 0:
            return True  # so the search wanders at random until it finds a feasible point
        if p.handler == Handler.STOCHASTIC:
            fallen = min(progress / SR_FALLS_UNTIL, 1.0)
            if uniform(run.rng) < FIRST_SR + (p.last_sr - FIRST_SR) * fallen:
                return f <= old_f
        f, violation = _as_handler_sees(f, violation, p, epsilon, progress)
        old_f, old_violation = _as_handler_sees(old_f, old_violation, p, epsilon, progress)
    return replaces(f, violation, old_f, old_violation, p.accept_ties)
