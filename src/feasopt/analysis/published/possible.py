"""What any m numbers can give as their best, worst, median, mean and deviation.

A row confines each of the m sorted numbers to a box. The mean is least and greatest at the boxes'
ends. For a given sum, the numbers spread least when each is as near to one level as its box allows,
and most when the largest are at their upper ends and the others at their lower ends.
"""

import math
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np

from feasopt.analysis.published.printed import ANY, Interval, Row
from feasopt.compiling.jit import Floats

_ORDER = ("best", "worst", "median", "mean", "std")  # each is held against those before it
_NO_GAP = Interval(0.0, 0.0)
_UNDERFLOW = 1e-150  # a program that squares smaller differences loses their digits


def _boxes(row: Row, gap: Interval = _NO_GAP) -> tuple[Floats, Floats]:
    """The least and the greatest value that each of the row's m sorted numbers can have.

    The two middle numbers of an even count lie `gap` below and above the median. Closing that gap
    keeps the sum and lessens the spread, so only the greatest deviation needs one.
    """
    m, median = row.runs, row.values.get("median", ANY) if row.runs != 2 else ANY
    low, high = np.full(m, float(row.within.low)), np.full(m, float(row.within.high))
    for place, (least, most) in (
        (0, row.values.get("best", ANY)),
        ((m - row.ranked) // 2, (median.low - gap.high, median.high - gap.low)),
        (m // 2, (median.low + gap.low, median.high + gap.high)),
        (m - 1, row.values.get("worst", ANY)),
    ):
        above, below = (slice(place, None), slice(place + 1)) if row.ranked else (place, place)
        low[above], high[below] = np.maximum(low[above], least), np.minimum(high[below], most)
    return low, high


def _stated_mean(row: Row) -> Interval:
    """The interval in which the row states its mean. For two runs, the median states it too."""
    names = ("mean", "median") if row.runs == 2 else ("mean",)
    stated = [row.values.get(name, ANY) for name in names]
    return Interval(max(value.low for value in stated), min(value.high for value in stated))


def _mean_range(row: Row) -> Interval:
    """The means that the row's figures allow."""
    low, high = (float(np.sum(ends / row.runs)) for ends in _boxes(row))
    stated = _stated_mean(row)
    return Interval(max(low, stated.low), min(high, stated.high))


def _scaled(row: Row) -> tuple[Row, float]:
    """The row without its deviation, moved into [0, 1], and the factor that undoes it."""
    values = row.without(["std"]).values
    origin = min((value.low for value in values.values()), default=0.0)
    span = max((value.high for value in values.values()), default=0.0) - origin or 1.0
    moved = {name: Interval(*((end - origin) / span for end in v)) for name, v in values.items()}
    return replace(row, values=moved), span


def _closed_boxes(row: Row, gap: Interval = _NO_GAP) -> tuple[Floats, Floats]:
    """The `_boxes` of a scaled row, made finite.

    With the mean and one end in [0, 1], no number can lie further out than the count of runs.
    """
    low, high = _boxes(row, gap)
    return low.clip(-row.runs), high.clip(max=row.runs + 1)


def smallest_deviation(row: Row) -> float:
    """The least sample deviation of `row.runs` numbers with that best, mean, median and worst."""
    row, span = _scaled(row)
    low, high = _closed_boxes(row)
    levels = np.unique([low, high])  # between these, the mean is linear in the level
    means = np.array([np.clip(level, low, high).mean() for level in levels])
    unconstrained = np.interp(0, levels - means, means)  # the level that is its own mean
    level = np.interp(_stated_mean(row).nearest(unconstrained), means, levels)
    return span * float(np.clip(level, low, high).std(ddof=1))


def _greatest_variance(low: Floats, high: Floats, mean: Interval) -> float:
    """The greatest variance of numbers within these limits that have this mean.

    The numbers are raised one at a time, largest first. The variance is convex along each step.
    """
    origin = low[0] if low[0] >= 0 else high[-1]  # a stated end, or small differences would drown
    m, low, high = low.size, low[::-1] - origin, high[::-1] - origin
    sums = low.sum() + np.append(0, np.cumsum(high - low))
    wanted = Interval(m * (mean.low - origin - 1e-12), m * (mean.high - origin + 1e-12))
    if (low > high + 1e-12).any() or not wanted.meets(Interval(sums[0], sums[-1])):
        return 0.0
    squares = low @ low + np.append(0, np.cumsum(high**2 - low**2))
    steps = (squares - sums**2 / m)[(wanted.low <= sums) & (sums <= wanted.high)] / (m - 1)
    ends = [np.clip(low + total - sums[:-1], low, high).var(ddof=1) for total in wanted]
    return float(max(*ends, steps.max(initial=0)))


def greatest_deviation(row: Row) -> float:
    """The greatest sample deviation of `row.runs` numbers with the row's other figures.

    It is exact, except with the median of an even count. Then it is a close upper bound.
    """
    ends = len({"best", "worst"} & row.values.keys())
    if not row.ranked or ends + (_stated_mean(row) != ANY) < 2:
        return math.inf
    (row, span), gaps = _scaled(row), [_NO_GAP]
    if "median" in row.values and row.runs % 2 == 0:
        (low, high), median = _closed_boxes(row), row.values["median"]
        widest = min(median.high - low[0], high[-1] - median.low)
        gaps = [Interval(*gap) for gap in pairwise(np.linspace(0, widest, 2 + 256 // row.runs))]
    variance = max(_greatest_variance(*_closed_boxes(row, gap), _stated_mean(row)) for gap in gaps)
    return span * math.sqrt(variance)


def _bounded(row: Row) -> Row:
    """The row with a best or worst that it does not print filled in from its stated bound."""
    ends = [end for value in row.without(["std"]).values.values() for end in value] or [math.nan]
    best, worst = Interval(row.within.low, max(ends)), Interval(min(ends), row.within.high)
    known = {name: v for name, v in (("best", best), ("worst", worst)) if math.isfinite(v.middle)}
    return replace(row, values={**known, **row.values}, within=ANY)


def deviation_range(row: Row) -> Interval:
    """The deviations that the rest of the row allows, whether the divisor was m or m − 1."""
    m, row = row.runs, _bounded(row)
    if m == 1:
        return Interval(0.0, 0.0)
    return Interval(smallest_deviation(row) * math.sqrt((m - 1) / m), greatest_deviation(row))


def _range(row: Row, statistic: str) -> Interval:
    """The values of one statistic that the row's figures allow."""
    if statistic == "std":
        return deviation_range(row)
    if statistic == "mean" or (statistic == "median" and row.runs == 2):
        return _mean_range(row)
    low, high = _boxes(row)
    place = -1 if statistic == "worst" else row.runs // 2
    return Interval(float(low[place]), float(high[place]))


def ranges(row: Row) -> dict[str, tuple[Interval, bool]]:
    """For each figure, the values that the sound figures before it allow, and whether it is one."""
    sound: dict[str, Interval] = {}
    size = max((abs(end) for value in row.values.values() for end in value), default=0.0)
    noise = 8 * row.runs * sys.float_info.epsilon * size  # of the author's sums, and of ours
    found = {}
    for name in (name for name in _ORDER if name in row.values):
        allowed, value = _range(replace(row, values=sound), name), row.values[name]
        slack = noise if name in ("mean", "std") or row.runs == 2 else 0.0
        if name == "std":
            slack += _UNDERFLOW + 1e-6 * abs(value.high)
        found[name] = allowed, allowed.meets(Interval(value.low - slack, value.high + slack))
        if found[name][1]:
            sound[name] = Interval(value.low - slack, value.high + slack)
        elif name == "worst":  # either end may be the wrong one
            sound.clear()
    return found


def reason(row: Row, statistic: str, allowed: Interval, sign: int) -> str:
    """Why a figure outside `allowed` cannot be right, in the sign in which it is printed."""
    m, value = row.runs, row.values[statistic]
    if statistic == "std" and value.high < 0:
        return "a deviation is never negative"
    bound = sign * min(row.within, key=abs) + 0
    if statistic != "std" and not value.meets(row.within):
        return f"no run lies below the stated bound of {bound:.15g}"
    if m == 1:
        return "one run has no deviation" if statistic == "std" else "one run has only one value"
    if statistic == "worst" or (statistic == "median" and m > 2):
        beaten = "better than the best" if value.high < allowed.low else "worse than the worst"
        return f"the {statistic} is {beaten}"
    noun, digits, sign = ("deviation", 4, 1) if statistic == "std" else (statistic, 6, sign)
    while digits < 17 and value.meets(Interval(*(float(f"{end:.{digits}g}") for end in allowed))):
        digits += 1
    low, high = (f"{end:.{digits}g}" for end in sorted(sign * end for end in allowed))
    span = {"-inf": f"of at most {high}"}.get(low) or {"inf": f"of at least {low}"}.get(high)
    others = [name for name in _ORDER[: _ORDER.index(statistic)] if name in row.values]
    listed = " and ".join([", ".join(others[:-1]), others[-1]]).removeprefix(" and ")
    given = "the rest of that row" if statistic == "std" else f"that {listed}"
    if math.isfinite(bound):
        given += f" and none below {bound:.15g}"
    return f"{m} runs with {given} have a {noun} {span or f'from {low} to {high}'}"
