"""Repairing an infeasible point with Newton steps on its constraints."""

import math
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Array, Floats, allocating, helper, inline
from feasopt.engine.run import Run, evaluate, inequality_count, running

PROBE = 1e-7


class Workspace(NamedTuple):
    values: Floats
    moved: Floats
    jacobian: Floats  # per width of the box, so that no variable's unit matters
    basis: Floats
    step: Floats
    active: Array
    held: Array  # variables that are neither probed nor moved
    gives_up: bool  # after a step of length zero, in place of evaluating its point again


@allocating
def workspace(n: int, m: int) -> Workspace:
    """For n variables and m constraints. `chde_plus` holds nothing and never gives up."""
    jacobian, basis = np.empty((m, n)), np.empty((min(m, n) + 1, n))
    active, held = np.empty(m, np.bool_), np.zeros(n, np.bool_)
    values, moved, step = np.empty(m), np.empty(m), np.empty(n)
    return Workspace(values, moved, jacobian, basis, step, active, held, False)


@inline
def _read_constraints(run: Run, out: Floats) -> None:
    m = inequality_count(run)
    for c in range(out.size):
        out[c] = run.g[c] if c < m else run.h[c - m]


@inline
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(a.size):
        total += a[j] * b[j]
    return total


@helper
def shortest_step(
    jacobian: Floats, values: Floats, active: Array, basis: Floats, step: Floats
) -> None:
    """The shortest step that zeroes the active linearised constraints, by Gram–Schmidt.

    A constraint that depends on earlier ones, or has no finite gradient, is passed over.
    """
    for j in range(step.size):
        step[j] = 0.0
    rank = 0
    for c in range(values.size - 1, -1, -1):  # equalities first
        if active[c] and rank < step.size:
            gradient, new = jacobian[c], basis[rank]
            for j in range(step.size):
                new[j] = gradient[j]
            for earlier in range(rank):
                overlap = _dot(new, basis[earlier])
                for j in range(step.size):
                    new[j] -= overlap * basis[earlier, j]
            length = math.sqrt(_dot(new, new))
            distance = -(values[c] + _dot(gradient, step)) / length
            if length > 1e-6 * math.sqrt(_dot(gradient, gradient)) and math.isfinite(distance):
                for j in range(step.size):
                    new[j] /= length
                    step[j] += distance * new[j]
                rank += 1


@helper
def newton_repair(
    run: Run,
    lower: Floats,
    upper: Floats,
    x: Floats,
    f: float,
    violation: float,
    steps: int,
    w: Workspace,
) -> tuple[float, float]:
    """Move `x`, the point just evaluated, towards feasibility. Every probe is an evaluation.

    The Jacobian costs n evaluations once; Broyden's update then makes each step cost one.
    """
    _read_constraints(run, w.values)
    for j in range(x.size):
        if not running(run):
            return f, violation
        if w.held[j]:
            for c in range(w.values.size):
                w.jacobian[c, j] = 0.0
            continue
        start, width = x[j], upper[j] - lower[j]
        probe = PROBE if start + PROBE * width <= upper[j] else -PROBE
        x[j] = start + probe * width
        evaluate(run, x)
        x[j] = start
        _read_constraints(run, w.moved)
        for c in range(w.values.size):
            w.jacobian[c, j] = (w.moved[c] - w.values[c]) / probe

    for c in range(w.values.size):
        w.active[c] = c >= inequality_count(run)
    for _ in range(steps):
        if violation == 0 or not running(run):
            break
        for c in range(w.values.size):
            w.active[c] |= w.values[c] > 0
        shortest_step(w.jacobian, w.values, w.active, w.basis, w.step)
        for j in range(x.size):
            width = upper[j] - lower[j]
            moved = min(max(x[j] + w.step[j] * width, lower[j]), upper[j])
            x[j], w.step[j] = moved, (moved - x[j]) / width if width else 0.0
        squared = _dot(w.step, w.step)
        if squared == 0 and w.gives_up:
            break
        f, violation = evaluate(run, x)
        _read_constraints(run, w.moved)
        for c in range(w.values.size):
            surprise = w.moved[c] - w.values[c] - _dot(w.jacobian[c], w.step)
            for j in range(x.size):
                w.jacobian[c, j] += surprise * w.step[j] / squared
            w.values[c] = w.moved[c]
    return f, violation
