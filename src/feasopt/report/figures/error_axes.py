"""Logarithmic axes for the error against the evaluations, on which every error has a place."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from feasopt.analysis.runs.comparison import ERROR_FLOOR

_FLOOR = round(math.log10(ERROR_FLOOR))
_STRIP = 0.13  # the height of a strip, as a share of the decades between the two
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power(decade: int) -> str:
    return f"10{str(decade).translate(_SUPERSCRIPTS)}" if decade else "1"


def first_shown(budget: int) -> int:
    """The evaluations at which a plot starts, so that the first points do not set its scale."""
    return 100 if budget > 10_000 else 1


class ErrorAxes:
    """Fits a plot's axes to these errors, with a tick at each decade.

    An infinite error, which stands for no feasible point, gets a strip at the top. An error under
    1e-8 gets one at the bottom. Coordinates are decimal logarithms.

    Args:
        labels: About how many decades of the error can be labelled. Small panels also label only
            every other decade of the evaluations.
    """

    def __init__(self, axes: Axes, errors: Any, budget: int, labels: int = 16) -> None:
        finite = errors[np.isfinite(errors)]
        decades = np.log10(np.maximum(finite, ERROR_FLOOR)) if finite.size else np.zeros(1)
        self.bottom = math.floor(decades.min())
        has_solved, has_infeasible = (finite < ERROR_FLOOR).any(), np.isinf(errors).any()
        fewest = 2 if has_infeasible else 1  # decades; the top strip's label takes the place of one
        self.top = max(math.ceil(decades.max()), self.bottom + fewest)
        self.strip = _STRIP * (self.top - self.bottom)

        step = math.ceil((self.top - self.bottom) / labels)
        first = self.bottom + step if has_solved else self.bottom
        last = self.top - math.ceil(step / 2) if has_infeasible else self.top
        ticks: dict[float, str] = {k: _power(k) for k in range(first, last + 1, step)}
        low, high = float(self.bottom), float(self.top)
        if has_solved:
            low -= self.strip
            axes.axhspan(low, self.bottom, color="0.92", lw=0, zorder=0)
            ticks[self.bottom - self.strip / 2] = f"<{_power(_FLOOR)}"
        if has_infeasible:
            high += self.strip
            axes.axhspan(self.top, high, color="0.92", lw=0, zorder=0)
            ticks[self.top + self.strip / 2] = "infeas." if labels < 8 else "infeasible"
        axes.set_yticks(list(ticks), list(ticks.values()))
        if labels >= 8:  # ticks are slow to draw, and a small panel has no room for them
            axes.set_yticks(range(self.bottom, self.top + 1), minor=True)

        start, end = round(math.log10(first_shown(budget))), math.log10(max(10, budget))
        counts = range(math.floor(end), start - 1, -2 if labels < 8 and end > 3 else -1)
        axes.set_xticks(counts, list(map(_power, counts)))
        axes.set(xlim=(start, end), ylim=(low, high))

    def place(self, errors: Any, lane: Any = 0.5) -> Any:
        """The height at which each error is drawn. `lane` is how deep into a strip, from 0 to 1."""
        strips = [self.top + lane * self.strip, self.bottom - lane * self.strip]
        within = np.log10(np.maximum(errors, ERROR_FLOOR))
        return np.select([np.isinf(errors), errors < ERROR_FLOOR], strips, within)
