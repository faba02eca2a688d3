"""Getting points into the box, and keeping them there."""

import numpy as np

from feasopt.algorithms.base import Choice
from feasopt.compiling.jit import Floats, helper, inline
from feasopt.engine.rng import Rng, between
from feasopt.engine.run import Run, evaluate, running


class Repair(Choice):
    """What becomes of a coordinate that leaves the box."""

    REFLECT = 0  # mirrored at the bound; random if that overshoots (CHDE, section 4, item 3)
    CLIP = 1
    RANDOM = 2


@helper
def starting_point(run: Run, lower: Floats, upper: Floats, x: Floats) -> None:
    """The user's `x0` the first time, if there is one; otherwise a random point."""
    for j in range(x.size):
        x[j] = run.x0[j] if run.x0_pending else between(run.rng, lower[j], upper[j])
    run.x0_pending = False


@helper
def random_population(
    run: Run, lower: Floats, upper: Floats, x: Floats, f: Floats, violation: Floats
) -> None:
    """Fill the rows of `x` and evaluate them, as far as the budget goes."""
    for i in range(len(x)):
        starting_point(run, lower, upper, x[i])
        f[i], violation[i] = evaluate(run, x[i]) if running(run) else (np.inf, np.inf)


@helper
def _brought_back(rng: Rng, value: float, low: float, high: float, how: int) -> float:
    bound = low if value < low else high
    if how == Repair.CLIP:
        return bound
    mirrored = bound + (bound - value)
    if how == Repair.REFLECT and low <= mirrored <= high:
        return mirrored
    return between(rng, low, high)


@inline
def repaired(rng: Rng, value: float, low: float, high: float, how: int) -> float:
    if (low <= value) & (value <= high):
        return value
    return _brought_back(rng, value, low, high, how)
