"""Putting the record of a run into words and into a `Result`."""

import math
from typing import Any

import numpy as np

from feasopt.core.problem import ROLES, Problem
from feasopt.core.result import Result
from feasopt.engine import run as state
from feasopt.input_errors import InputError

NAMED_CONSTRAINTS = 3


def counts(run: Any) -> tuple[int, int]:
    """Return the numbers of inequalities and of equalities, which are 0 until they are known."""
    _, g, h = run["counts"].tolist()
    return max(g, 0), max(h, 0)


def _why_infeasible(run: Any, problem: Problem) -> str:
    """Say that nothing was feasible, and name the constraints that the best point breaks most."""
    m, k = counts(run)
    excess = np.concatenate([run["best_g"][:m], abs(run["best_h"][:k]) - run["tolerances"][:k]])
    labels, sentences = problem._labels(m, k), ["No feasible point was found."]
    worst = [
        f"{labels[c]} is undefined" if math.isnan(excess[c]) else f"{labels[c]} by {excess[c]:.3g}"
        for c in np.argsort(np.where(np.isnan(excess), -math.inf, -excess))[:NAMED_CONSTRAINTS]
        if not excess[c] <= 0
    ]
    if worst:
        sentences.append(f"Violated most at x: {', '.join(worst)}.")
    if not math.isfinite(run["best_f"]):
        sentences.append("The objective is undefined at x.")
    return " ".join(sentences)


def _largest_violation(run: Any) -> float:
    """Return the most by which the best point breaks a constraint, with no tolerance taken off."""
    m, k = counts(run)
    largest = float(np.concatenate([run["best_g"][:m], abs(run["best_h"][:k])]).max(initial=0))
    return math.inf if math.isnan(largest) else largest + 0.0


def _trace(run: Any, field: str, latest: float) -> dict[int, float]:
    """Return one of the run's traces. It has the value `latest` since the last improvement."""
    nfev, passed = int(run["evaluations"]), run["checkpoints_passed"]
    trace = dict(zip(state.CHECKPOINTS.tolist(), run[field][:passed].tolist(), strict=False))
    for checkpoint in [*state.CHECKPOINTS[passed:].tolist(), nfev]:
        if checkpoint <= nfev:
            trace[checkpoint] = latest
    return trace


def result(run: Any, problem: Problem, reason: str, **known: Any) -> Result:
    """Return the run's result so far. `reason` says why it ended; `known` has the other fields."""
    fun, violation = float(run["best_f"]), float(run["best_violation"])
    hits = run["hits"][: run["targets_hit"]].tolist()
    return Result(
        x=problem._rounded(run["best_x"][: problem.lower.size]),
        fun=fun,
        violation=violation,
        nfev=int(run["evaluations"]),
        constraint_calls=int(run["constraint_calls"]),
        trace=_trace(run, "trace", fun if violation == 0 else math.inf),
        violation_trace=_trace(run, "violation_trace", violation),
        hits=dict(zip(state.TARGET_ERRORS.tolist(), hits, strict=False)),
        message=reason if violation == 0 else f"{reason} {_why_infeasible(run, problem)}",
        maxcv=_largest_violation(run),
        **known,
    )


def fault(run: Any, problem: Problem) -> Exception:
    """Return the error to raise after compiled code has stopped a run for a faulty function."""
    which, count = run["failed_function"], run["failed_count"]
    role, x = ROLES[which], problem._rounded(run["failed_x"][: problem.lower.size])
    if count == state.RAISED:
        problem._call(which, x.copy())  # compiled code lost the exception: provoke it again
        return RuntimeError(f"{role} raised at x = {x}, but not when called again")
    if which == state.OBJECTIVE:
        return InputError(f"objective must return one number, but returned {count}")
    if count > state.MAX_CONSTRAINTS:
        return InputError(f"{role} returned {count} values; the limit is {state.MAX_CONSTRAINTS}")
    if run["constraint_calls"] == 1:  # only a list of tolerances fixes a count in advance
        return InputError(f"tolerance has {run['counts'][which]} values for {count} equalities")
    return InputError(
        f"the number of constraints changed: {role} returned "
        f"{run['counts'][which]} at first, then {count} at x = {x}"
    )
