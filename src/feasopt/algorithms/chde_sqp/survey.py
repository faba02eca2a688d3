"""Measuring the problem around a point: its noise, the steps that rise above it, and its scale.

From these follows the margin within which two objectives count as the same. No value far from the
point enters it, so neither a wide box nor a penalty elsewhere can widen it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from feasopt.algorithms.chde_sqp.points import EPSILON, Evaluator, Point
from feasopt.compiling.jit import Array, Floats

# Distances are shares of a variable's own size.
SPACINGS = (1e-12, 1e-9, 1e-7, 1e-5, 3e-4)  # between the points of a line
FINEST = 1e-9  # the first trial step
LINE = 10  # points
RUNG = 16.0  # the factor from one trial step to the next
ACCURACY = 1e-7  # to which a converged search has found its point, at best
CLEAR = 10.0  # times the noise; no smaller change is told from it


class Texture(NamedTuple):
    """Of each of a point's values, along a short line. All are zero for one that never changed."""

    noise: Floats  # the typical distance from a parabola through three neighbours
    bend: Floats  # the same from a straight line through two
    shift: Floats  # the typical distance from the value at the point
    spacing: Floats  # at which these were measured


def _roughness(t: Floats, values: Floats, order: int) -> Floats:
    """From divided differences, scaled to pass noise unchanged. The median ignores one jump."""
    places = sliding_window_view(t, order + 1)
    weights = 1 / (places[:, :, None] - places[:, None, :] + np.eye(order + 1)).prod(axis=2)
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    windows = sliding_window_view(values - values[0], order + 1, axis=0)
    return 1.5 * np.median(abs((windows * weights[:, None, :]).sum(axis=2)), axis=0)


def texture(
    evaluate: Evaluator,
    rng: np.random.Generator,
    point: Point,
    rows: Array,
    spacings: Sequence[float],
) -> Texture:
    """Measure each of `rows` at the first of `spacings` that is wide enough to change it."""
    space, found = evaluate.space, np.zeros((4, point.values.size))
    direction, free = np.zeros(point.x.size), space.continuous
    direction[free] = rng.choice([-1, 1], free.size) * rng.uniform(0.5, 1, free.size)
    direction *= space.own_sizes(point.x)
    t = 1 + np.arange(LINE) + rng.uniform(-0.3, 0.3, LINE)
    pending = rows & np.isfinite(point.values) & bool(free.size)
    for spacing in spacings:
        if not pending.any():
            break
        end = point.x + t[-1] * spacing * direction
        step = spacing * np.where(space.inside(end) == end, direction, -direction)
        line = [space.inside(point.x + place * step) for place in t]
        last = evaluate(line[-1]).values
        if (last == point.values)[pending].all():
            continue
        values = np.array([*(evaluate(x).values for x in line[:-1]), last])
        defined = np.isfinite(values).all(axis=0)
        now = pending & defined & (np.count_nonzero(np.diff(values, axis=0), axis=0) > LINE // 2)
        shift = np.median(abs(values - point.values), axis=0)
        measured = [_roughness(t, values, 3), _roughness(t, values, 2), shift, 0 * shift + spacing]
        found[:, now] = np.array(measured)[:, now]
        pending &= defined & ~now
    return Texture(*found)


@dataclass(frozen=True)
class Survey:
    """What the surroundings of `point` are like.

    Attributes:
        noise: A change of the objective that noise or rounding can explain.
        blur: One that the limited accuracy of a converged search can explain.
        steps: For each variable, a central difference that rises above the noise.
        lengths: For each variable, the length of a good first step.
        probe: The shortest relative step that the constraints notice.
        flat: Some variable can move far without changing the objective or breaking a constraint.
        idle: The variables that were seen to do so.
    """

    point: Point
    noise: float
    blur: float
    steps: Floats
    lengths: Floats
    probe: float
    flat: bool
    idle: Array

    @property
    def margin(self) -> float:
        """Objectives this close count as the same."""
        return self.noise + self.blur


class _Trial(NamedTuple):
    """A step of one variable, to each side that the bounds allow."""

    step: float
    changes: Floats  # of each value, a row per side

    @property
    def effects(self) -> Floats:
        """On each value. The gentler side counts, since the other may have met a penalty."""
        least = np.fmin.reduce(abs(self.changes), initial=np.inf)
        return np.where(np.isfinite(least), least, 0)


class _Surveyor:
    """Knows the noise of each value at a point, and which of them matter there."""

    def __init__(self, evaluate: Evaluator, rng: np.random.Generator, point: Point) -> None:
        self._evaluate, self._space, self._point = evaluate, evaluate.space, point
        self.line = line = texture(evaluate, rng, point, np.ones(point.values.size, bool), SPACINGS)
        self.sizes = self._space.own_sizes(point.x)
        self.matter = point.values * line.spacing > -1e-2 * line.shift  # constraints close by
        self.matter[0] = True
        self.noise = np.maximum(line.noise, EPSILON / 2 * abs(point.values))
        # Beside a steep penalty, a line shows the penalty's rounding and slope. Hence a ceiling.
        self.ceiling = max(abs(point.score.f), 1)
        if line.shift[0] > 1e3 * self.noise[0]:
            self.noise[0] = min(self.noise[0], ACCURACY * self.ceiling / CLEAR)

    def _trials(self, j: int) -> Iterator[_Trial]:
        """Ever longer steps of variable j."""
        space, point, size = self._space, self._point, self.sizes[j]
        longest = min(space.width[j] / 2, 1e3 * max(size, space.unit[j]))
        step = max(FINEST, self.line.spacing[self.matter].max()) * size
        step = max(step, 8 * EPSILON * abs(point.x[j]))
        while True:
            step = min(step, longest)
            sides = point.x + np.outer([step, -step], np.arange(point.x.size) == j)
            inside = (space.lower[j] <= sides[:, j]) & (sides[:, j] <= space.upper[j])
            values = [self._evaluate(x).values for x in sides[inside]] or [point.values]
            yield _Trial(step, values - point.values)
            if step == longest:
                return
            step *= RUNG

    def along(self, j: int) -> tuple[_Trial, bool]:
        """A step whose effects are clear of the noise, and whether the axis is flat.

        A step of a share s of the size is clear once noise is a share s / CLEAR of its effect:
        the errors from noise and from curvature are then about equal.
        """
        size, noise = self.sizes[j], CLEAR * self.noise
        broad, trials = max(size, self._space.unit[j]), self._trials(j)
        chosen, flat, waiting = None, False, self.matter.copy()
        for trial in trials:
            effects = trial.effects
            clear = waiting & (effects * np.clip(trial.step / size, 1e-7, 1e-3) > noise)
            showing = waiting[0] and effects[0] > CLEAR * noise[0] and trial.step < 0.1 * size
            if chosen is None or clear.any() or showing:
                chosen = trial
            if waiting[0] and trial.step >= 1e-2 * broad:
                flat |= self._is_level(trial, within=0.0)
            waiting &= ~clear
            if not waiting[0] and not effects[waiting].any():
                break
        chosen = chosen or trial
        flat |= bool(waiting[0]) and self._is_level(trial, within=noise[0])
        while (
            chosen is trial and trial.step < 1e-6 * broad
        ):  # on a straight slope, longer is better
            trial = next(trials, chosen)
            if trial is chosen or not self._is_straight(chosen, trial):
                break
            chosen = trial
        return chosen, flat

    def _is_level(self, trial: _Trial, within: float) -> bool:
        """To one side, the objective stays as it is and no constraint gets in the way."""
        harmless = trial.changes[:, 1:] <= np.maximum(-self._point.values[1:], 0)
        level = abs(trial.changes[:, 0]) <= within
        return bool((harmless.all(axis=1) & level).any())

    def _is_straight(self, short: _Trial, long: _Trial) -> bool:
        slopes = [(trial.effects / trial.step)[self.matter] for trial in (short, long)]
        return np.allclose(slopes[0], slopes[1], rtol=1e-3, atol=0)

    def first_steps(self, trials: Sequence[_Trial]) -> Floats:
        """Ten times Newton's step where the objective curves; at most the variable's size."""
        free, steps = self._space.continuous, np.array([trial.step for trial in trials])
        slopes = np.array([trial.effects[0] for trial in trials]) / steps
        curvatures = np.zeros(steps.size)
        for k, trial in enumerate(trials):
            rises = trial.changes[:, 0]
            if rises.size == 2 and CLEAR**2 * self.noise[0] < rises.sum() < np.inf:
                slopes[k], curvatures[k] = np.ptp(rises) / 2 / steps[k], rises.sum() / steps[k] ** 2
        broad = self._space.broad_sizes(self._point.x)
        longest = np.max([self.sizes[free], 0.1 * broad[free], 100 * steps], axis=0)
        fall = np.fmin(slopes * longest, slopes**2 / curvatures).sum()
        return np.maximum(np.fmin(longest, 10 * np.sqrt(fall / curvatures)), steps)

    def blur(self, sensitivities: Floats) -> float:
        """What the objective changes over the distance to which the point can be known."""
        felt = self.matter[1:] & (sensitivities[1:] > 0)
        uncertain = (CLEAR * self.noise / sensitivities)[1:][felt].max(initial=0)
        return float(np.clip(uncertain, ACCURACY, 1e-3) * min(sensitivities[0], self.ceiling))


def _has_level_neighbours(evaluate: Evaluator, point: Point) -> bool:
    """Whether no whole step of one variable changes the objective."""
    axes = np.arange(point.x.size)
    neighbours = (point.x + sign * (axes == j) for j in axes for sign in (1, -1))
    return all(evaluate(evaluate.space.inside(x)).score.f == point.score.f for x in neighbours)


def survey(evaluate: Evaluator, rng: np.random.Generator, point: Point) -> Survey:
    space, free = evaluate.space, evaluate.space.continuous
    steps, lengths = FINEST * space.own_sizes(point.x), space.broad_sizes(point.x)
    if point.score.f == np.inf or not free.size:
        level = point.score.f < np.inf and _has_level_neighbours(evaluate, point)
        return Survey(point, 0.0, 0.0, steps, lengths, 0.0, level, free[:0])
    with np.errstate(all="ignore"):
        surveyor = _Surveyor(evaluate, rng, point)
        trials, flats = zip(*map(surveyor.along, free.tolist()), strict=True)
        steps[free], lengths[free] = [trial.step for trial in trials], surveyor.first_steps(trials)
        sensitivities = (surveyor.sizes / steps)[free] @ [trial.effects for trial in trials]
        noise, blur = CLEAR * float(surveyor.noise[0]), surveyor.blur(sensitivities)
    level = not any(trial.changes[:, 0].any() for trial in trials)
    probe = surveyor.line.spacing[1:].max(initial=0)
    return Survey(point, noise, blur, steps, lengths, probe, level or any(flats), free[[*flats]])
