"""ASCHEA's adaptive penalties and equality tolerances.

`scores` has a column per individual: g for each inequality, |h| for each equality, and last f.
"""

import math
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Array, Floats, allocating, helper, inline
from feasopt.core.rules import excess
from feasopt.engine.rng import U64
from feasopt.engine.run import Run, equality_count, inequality_count

LIMIT = 1e150  # keeps a coefficient that only ever grows, or only shrinks, a normal number


class Penalties(NamedTuple):
    alpha: Floats  # the coefficient of each constraint
    slack: Floats  # what it is allowed for now: zero, or an equality's current tolerance
    least_slack: Floats  # zero, or the run's tolerance


@inline
def note_scores(run: Run, f: float, violation: float, scores: Floats, i: int) -> None:
    """Store those of the point just evaluated. An infinite violation breaks every constraint."""
    m, defined = inequality_count(run), violation < math.inf
    for c in range(m):
        scores[c, i] = run.g[c] if defined else math.inf
    for c in range(equality_count(run)):
        scores[m + c, i] = abs(run.h[c]) if defined else math.inf
    scores[-1, i] = f


@allocating
def first_penalties(run: Run, scores: Floats, start: int, weight: float) -> Penalties:
    """From the individuals `start:`. α = weight · Σ|f| / Σ violation; slack is the mean |h|."""
    m, f = len(scores) - 1, scores[-1]
    penalties = Penalties(np.zeros(m), np.zeros(m), np.zeros(m))
    for c in range(m):
        size = violation = 0.0
        for i in range(start, f.size):
            size += abs(f[i]) if f[i] < math.inf else 0.0
            violation += excess(scores[c, i]) if scores[c, i] < math.inf else 0.0
        alpha = weight * size / violation
        penalties.alpha[c] = alpha if 0 < alpha < math.inf else 1.0
        if c >= inequality_count(run):
            penalties.least_slack[c] = run.tolerances[c - inequality_count(run)]
            penalties.slack[c] = max(violation / (f.size - start), penalties.least_slack[c])
    return penalties


@inline
def _worst_defined(f: Floats) -> float:
    worst = -math.inf
    for value in f:
        worst = value if worst < value < math.inf else worst
    return worst if worst > -math.inf else 0.0


@helper
def penalise(scores: Floats, penalties: Penalties, fitness: Floats, feasible: Array) -> None:
    """An undefined objective counts as the worst defined one, so that its violation guides."""
    f, undefined = scores[-1], 0
    for i in range(f.size):
        undefined += f[i] == math.inf
    stand_in = _worst_defined(f) if undefined else 0.0
    for i in range(f.size):
        fitness[i], feasible[i] = f[i] if f[i] < math.inf else stand_in, f[i] < math.inf
    for c in range(len(scores) - 1):
        row, allowed, coefficient = scores[c], penalties.slack[c], penalties.alpha[c]
        for i in range(f.size):
            fitness[i] += coefficient * excess(row[i] - allowed)
            feasible[i] &= row[i] <= allowed
    unconstrained = len(scores) == 1
    for i in range(f.size):
        lost = (unconstrained & (f[i] == math.inf)) | math.isnan(fitness[i])
        fitness[i] = math.inf if lost else fitness[i]


@inline
def share_meeting(row: Floats, allowed: float, members: Array) -> float:
    count = 0
    for i in members:
        count += row[U64(i)] <= allowed
    return count / members.size


@inline
def adapted(value: float, factor: float, shrink: bool) -> float:
    return max(value / factor, 1 / LIMIT) if shrink else min(value * factor, LIMIT)
