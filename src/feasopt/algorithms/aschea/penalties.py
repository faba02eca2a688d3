"""ASCHEA's adaptive penalties and equality tolerances.

Constraint values are stored a column per individual: g for an inequality and |h| for an equality.
`slack` is what each constraint is allowed for now: zero, or an equality's current tolerance.
"""

import math

from feasopt.core.rules import excess
from feasopt.engine.run import Run, equality_count, inequality_count
from feasopt.jit import Array, Floats, helper, inline

LIMIT = 1e150  # keeps a coefficient that only ever grows, or only shrinks, a normal number


@inline
def note_constraints(run: Run, defined: bool, values: Floats, i: int) -> None:
    """Store those of the point just evaluated. An undefined point breaks them all."""
    m = inequality_count(run)
    for c in range(m):
        values[c, i] = run.g[c] if defined else math.inf
    for c in range(equality_count(run)):
        values[m + c, i] = abs(run.h[c]) if defined else math.inf


@helper
def first_slack_and_penalties(
    run: Run, f: Floats, values: Floats, start: int, weight: float, slack: Floats, alpha: Floats
) -> None:
    """From the individuals `start:`. α = weight · Σ|f| / Σ violation; slack is the mean |h|."""
    for c in range(slack.size):
        size = violation = 0.0
        for i in range(start, f.size):
            if f[i] < math.inf:
                size, violation = size + abs(f[i]), violation + excess(values[c, i])
        alpha[c] = weight * size / violation if violation > 0 and size > 0 else 1.0
        is_equality = c >= inequality_count(run)
        slack[c] = max(violation / (f.size - start), run.tolerance) if is_equality else 0.0


@helper
def penalise(
    f: Floats, values: Floats, slack: Floats, alpha: Floats, fitness: Floats, feasible: Array
) -> None:
    for i in range(f.size):
        fitness[i], feasible[i] = f[i], f[i] < math.inf
    for c in range(slack.size):
        row, allowed, coefficient = values[c], slack[c], alpha[c]
        for i in range(f.size):
            fitness[i] += coefficient * excess(row[i] - allowed)
            feasible[i] &= row[i] <= allowed


@inline
def share_meeting(row: Floats, allowed: float, members: Array) -> float:
    count = 0
    for i in members:
        count += row[i] <= allowed
    return count / members.size


@inline
def adapted(value: float, factor: float, shrink: bool) -> float:
    return max(value / factor, 1 / LIMIT) if shrink else min(value * factor, LIMIT)
