"""The three feasibility rules. Every comparison of two points goes through here.

A point is a pair (objective, violation), and is feasible when its violation is zero. A point
where a constraint is NaN has infinite violation, and so has one that meets the constraints but
whose objective is not finite. An infeasible point keeps its violation whatever its objective.
"""

import math

from feasopt.compiling.jit import Floats, inline


@inline
def better(f: float, violation: float, rival_f: float, rival_violation: float) -> bool:
    """Whether a point strictly beats its rival.

    1. Of two feasible points, the lower objective wins.
    2. A feasible point beats an infeasible one.
    3. Of two infeasible points, the lower sum of violations wins.
    """
    both_feasible = (violation == 0) & (rival_violation == 0)
    return (both_feasible & (f < rival_f)) | (violation < rival_violation)


@inline
def replaces(f: float, violation: float, old_f: float, old_violation: float, ties: bool) -> bool:
    """Whether a child takes its parent's place: when better or, given `ties`, when no worse."""
    if ties:
        return not better(old_f, old_violation, f, violation)
    return better(f, violation, old_f, old_violation)


@inline
def excess(value: float) -> float:
    """Return the amount by which `value <= 0` is broken. NaN stays NaN."""
    return 0.0 if value <= 0 else value


@inline
def total_violation(g: Floats, h: Floats, tolerances: Floats) -> float:
    """Return the violation of a point: Σ max(0, g) + Σ max(0, |h| − tolerance)."""
    total = 0.0
    for k in range(g.size):
        total += excess(g[k])
    for k in range(h.size):
        total += excess(abs(h[k]) - tolerances[k])
    return math.inf if math.isnan(total) else total
