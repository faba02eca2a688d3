"""One local search: scipy's SLSQP on a scaled copy of the problem."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from feasopt.algorithms.chde_sqp.degenerate import is_blocked, repaired
from feasopt.algorithms.chde_sqp.neighbourhood import Neighbourhood, non_negative_fit, row_lengths
from feasopt.algorithms.chde_sqp.points import ROUNDING, Point
from feasopt.algorithms.chde_sqp.slsqp import run_slsqp
from feasopt.compiling.jit import Array, Floats

LONG_LINE_SEARCH = 8  # trials; the slopes are then no longer to be trusted
ACTIVE = 1e-5  # a constraint within this many units of a point may be what holds it there
UNDEFINED = 1e30  # makes the line search step back
SLACKS = (1e-7, 1e-10)  # scaled units by which the constraints give way at a degenerate point
APPROACHES = 20  # Jacobians spent on following the constraints alone
CLEARANCE = 2.0  # finite differences, so that the probes around a repaired point are defined


class _Stalled(Exception):
    """Ends SLSQP from within a function that it calls."""


class ScaledProblem:
    """The problem as SLSQP sees it: the start is at zero, and each gradient there has length one.

    Where the objective is undefined beyond a constraint, it is continued along its tangent from
    an anchor, a feasible point nearby.
    """

    def __init__(self, neighbourhood: Neighbourhood, start: Point) -> None:
        self.neighbourhood, self.start = neighbourhood, start
        self.point = self._anchor = self._base = start  # the last trial; where the slopes are from
        self.jacobian = neighbourhood.jacobian(start)
        self._units = row_lengths(self.jacobian, start.values)
        self._asked = np.zeros(neighbourhood.scales.free.size).tobytes()
        self._values, self._slopes = self._scaled(start.values), self._scaled(self.jacobian)
        self._trials = self._stalls = 0

    def _scaled(self, rows: Floats) -> Floats:
        scaled = (rows.T / self._units).T
        return np.where(np.isfinite(scaled), scaled, np.where(scaled < 0, -UNDEFINED, UNDEFINED))

    def values(self, u: Floats) -> Floats:
        """Return the scaled objective and constraints at the step `u` from the start."""
        if u.tobytes() != self._asked:
            if not np.isfinite(u).all():
                raise _Stalled
            self._asked, self._trials = u.tobytes(), self._trials + 1
            self.point = self._anchor = self.neighbourhood.moved(self.start, u)
            values = self.point.values.copy()
            if values[0] == math.inf and self.point.repairable:
                self._anchor = self.neighbourhood.restored(self.point, self.jacobian, CLEARANCE)
                beyond = self.neighbourhood.step_between(self._anchor, self.point)
                values[0] = self._anchor.values[0] + self.jacobian[0] @ beyond
            self._values = self._scaled(values)
        return self._values

    def slopes(self, u: Floats) -> Floats:
        """Return the scaled Jacobian at `u`, or end the search after two idle steps in a row.

        SLSQP calls this at each point that it accepts.
        """
        self.values(u)
        if self._anchor is not self._base:
            self._stalls = self._stalls + 1 if self._idle(self._base, self._anchor) else 0
            if (
                self._stalls == 2
                or self._anchor.score.f == math.inf
                or self.neighbourhood.must_finish
            ):
                raise _Stalled
            self._base, self._trials = self._anchor, 0
            self.jacobian = self.neighbourhood.jacobian(self._base)
            self._slopes = self._scaled(self.jacobian)
        return self._slopes

    def _idle(self, old: Point, new: Point) -> bool:
        """Tell whether the step from `old` to `new` made no real progress."""
        scales = self.neighbourhood.scales
        resolved = 1e-13 if scales.central else scales.steps / scales.lengths
        unmoved = (abs(self.neighbourhood.step_between(old, new)) <= resolved).all()
        level = abs(new.score.f - old.score.f) <= ROUNDING * abs(old.score.f)
        no_nearer = new.score.violation >= 0.5 * old.score.violation
        return self._trials >= LONG_LINE_SEARCH or bool(unmoved) or (level and no_nearer)


def lagrangian_weights(slopes: Floats, active: Array, room: Floats) -> Floats:
    """Return the weights under which the objective's and active constraints' gradients cancel best.

    Along a curved constraint with a large multiplier, SLSQP's line search rejects good steps (the
    Maratos effect). With these constraints held at zero the weighted sum has the same minimum, and
    multipliers near zero.
    """
    weights, identity = np.eye(1, len(slopes))[0], np.eye(slopes.shape[1])
    if active.size:
        normals = np.vstack([slopes[active], -identity[room[0] > -1e-9], identity[room[1] < 1e-9]])
        multipliers = non_negative_fit(normals.T, -slopes[0])
        left = np.linalg.norm(slopes[0] + multipliers @ normals)
        if left > 1e-10:
            weights[active] = multipliers[: active.size]
            weights /= left
    return weights


def _slsqp(problem: ScaledProblem, along_constraints: bool) -> None:
    """Run SLSQP on the objective or, along the active constraints, on the Lagrangian."""
    room, sides = problem.neighbourhood.room(problem.start), problem.neighbourhood.sides
    origin = np.zeros(room.shape[1])
    values, slopes = problem.values(origin), problem.slopes(origin)
    inequalities, pairs = np.flatnonzero(~sides)[1:], np.flatnonzero(sides).reshape(2, -1)
    weights = np.eye(1, values.size)[0]
    if along_constraints:
        active = np.append(inequalities[values[inequalities] > -ACTIVE], pairs)
        weights = lagrangian_weights(slopes, active, room)
    run_slsqp(problem.values, problem.slopes, weights, pairs[0], inequalities, room)


def approach(
    neighbourhood: Neighbourhood, arrived: Callable[[Point], bool] = lambda point: False
) -> Point:
    """Follow the constraints alone, until the point has `arrived` or gets no nearer to them."""
    point = neighbourhood.start
    for _ in range(APPROACHES):
        if arrived(point) or not point.repairable or not neighbourhood.scales.free.size:
            break
        previous, point = (
            point,
            neighbourhood.restored(point, neighbourhood.jacobian(point), CLEARANCE),
        )
        if point.score.violation >= previous.score.violation:
            return previous
    return point


def _loosened_slsqp(problem: ScaledProblem, slack: float) -> None:
    """Run SLSQP with each constraint loosened a little, so that together they have an interior."""
    rows, room = np.arange(problem.start.values.size), problem.neighbourhood.room(problem.start)
    run_slsqp(
        lambda u: problem.values(u) - slack,
        problem.slopes,
        weights=np.eye(1, rows.size)[0],
        equalities=rows[:0],
        inequalities=rows[1:],
        room=room,
    )


def _made_feasible(neighbourhood: Neighbourhood, point: Point, jacobian: Floats) -> Point:
    """Try to make a feasible point of one that is just outside the constraints."""
    point = neighbourhood.restored(point, jacobian)
    if neighbourhood.exact and (
        neighbourhood.best.score.violation > 0 or point.score.f < neighbourhood.best.score.f
    ):
        point = neighbourhood.admit_if_met(point)
        if point.repairable and point.h.size:
            point = repaired(neighbourhood, point, jacobian)
    if (
        point.repairable
        and (point.values <= 100 * neighbourhood.rounding(point, jacobian))[1:].all()
    ):
        neighbourhood.evaluate.unresolved.append(point)
    return point


def _search(
    neighbourhood: Neighbourhood, start: Point, solve: Callable[[ScaledProblem], None]
) -> tuple[Point, Floats]:
    """Let `solve` search from `start`, and return its last point and its last Jacobian."""
    problem = ScaledProblem(neighbourhood, start)
    with suppress(_Stalled):
        solve(problem)
    return _made_feasible(neighbourhood, problem.point, problem.jacobian), problem.jacobian


def descend(neighbourhood: Neighbourhood, along_constraints: bool = False) -> Point:
    """Search locally from the given start, and return the best point that was evaluated.

    SLSQP can stop short at a degenerate point. It then goes on with looser constraints. That leaves
    an error as large as the slack, so a feasible end is searched from again with less slack.
    """
    start = approach(neighbourhood, lambda point: point.score.f < math.inf)
    if start.score.f < math.inf and neighbourhood.scales.free.size:
        end, jacobian = _search(
            neighbourhood, start, partial(_slsqp, along_constraints=along_constraints)
        )
        may_go_on = (
            neighbourhood.exact
            and end.h.size
            and end.score.f < math.inf
            and not neighbourhood.must_finish
        )
        if may_go_on and is_blocked(neighbourhood, end, jacobian):
            for slack in SLACKS:
                end, _ = _search(neighbourhood, end, partial(_loosened_slsqp, slack=slack))
                if end.score.violation > 0 or neighbourhood.must_finish:
                    break
    return neighbourhood.best
