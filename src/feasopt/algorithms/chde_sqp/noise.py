"""Measuring the rounding or noise of a problem's functions, along a short line from a point."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from feasopt.algorithms.chde_sqp.points import Evaluator, Point
from feasopt.compiling.jit import Array, Floats

LINE_POINTS = 10


class LineNoise(NamedTuple):
    """Holds the noise of each of a point's values. All is zero for a value that never changed."""

    noise: Floats  # the typical distance from a parabola through three neighbours
    shift: Floats  # the typical distance from the value at the point
    spacing: Floats  # at which these were measured, as a share of each variable's own size


def _roughness(t: Floats, values: Floats) -> Floats:
    """Estimate the noise of `values` at the places `t` from their third differences.

    The differences are scaled to pass noise unchanged, and their median ignores a single jump.
    """
    places = sliding_window_view(t, 4)
    weights = 1 / (places[:, :, None] - places[:, None, :] + np.eye(4)).prod(axis=2)
    weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    windows = sliding_window_view(values - values[0], 4, axis=0)
    return 1.5 * np.median(abs((windows * weights[:, None, :]).sum(axis=2)), axis=0)


def measure_noise(
    evaluate: Evaluator, point: Point, rows: Array, spacings: Sequence[float]
) -> LineNoise:
    """Measure each of `rows` at the first of `spacings` that is wide enough to change it."""
    space, rng, found = evaluate.space, evaluate.rng, np.zeros((3, point.values.size))
    direction, free = np.zeros(point.x.size), space.continuous
    direction[free] = rng.choice([-1, 1], free.size) * rng.uniform(0.5, 1, free.size)
    direction *= space.own_sizes(point.x)
    t = 1 + np.arange(LINE_POINTS) + rng.uniform(-0.3, 0.3, LINE_POINTS)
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
        now = (
            pending
            & defined
            & (np.count_nonzero(np.diff(values, axis=0), axis=0) > LINE_POINTS // 2)
        )
        shift = np.median(abs(values - point.values), axis=0)
        measured = [_roughness(t, values), shift, 0 * shift + spacing]
        found[:, now] = np.array(measured)[:, now]
        pending &= defined & ~now
    return LineNoise(*found)
