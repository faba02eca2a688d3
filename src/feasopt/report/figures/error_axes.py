"""Logarithmic axes on which every run has a place: by its error, or above that by its violation."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from feasopt.analysis.runs.comparison import ERROR_FLOOR

_FLOOR = round(math.log10(ERROR_FLOOR))
_STRIP = 0.13  # the height of a strip, as a share of the decades of the error
_ZONE = 0.7  # the height of the zone of the violations, as such a share
_GAP = 0.08  # the share of that height that stays white, to part the zone from the errors
_MARGIN = 0.1  # the share that is tinted but left free, at each end
_ZONE_TINT, _ZONE_INK = "#FBF1E4", "#8A4B08"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power(decade: int) -> str:
    return f"10{str(decade).translate(_SUPERSCRIPTS)}" if decade else "1"


def _decades(values: Any) -> tuple[int, int]:
    """The powers of ten that enclose these positive values."""
    return math.floor(np.log10(values.min())), math.ceil(np.log10(values.max()))


def _is_measured(violations: Any) -> Any:
    """Whether each violation has a place on a logarithmic scale."""
    return np.isfinite(violations) & (violations > 0)


def first_shown(budget: int) -> int:
    """The evaluations at which a plot starts, so that the first points do not set its scale."""
    return 100 if budget > 10_000 else 1


class ErrorAxes:
    """Fits a plot's axes to these errors and violations. Coordinates are decimal logarithms.

    An error under 1e-8 gets a strip at the bottom. An infinite error stands for no feasible point.
    It is drawn by its violation, in a tinted zone above the errors that has a scale of its own, or
    in a strip at the very top if that violation is unknown or infinite.

    Args:
        budget: The evaluations at which the horizontal axis ends. None leaves that axis alone.
        labels: About how many decades of the error can be labelled. Small panels also label only
            every other decade of the evaluations.
        violations: One for each error, or NaN where it is unknown.
    """

    def __init__(
        self,
        axes: Axes,
        errors: Any,
        budget: int | None,
        labels: int = 16,
        violations: Any = np.nan,
    ) -> None:
        self._axes, self._is_small = axes, labels < 8
        finite = errors[np.isfinite(errors)]
        violations = np.broadcast_to(violations, errors.shape)[np.isinf(errors)]
        measured = violations[_is_measured(violations)]
        has_solved, has_strip = (finite < ERROR_FLOOR).any(), measured.size < violations.size

        self.bottom, top = _decades(np.maximum(finite, ERROR_FLOOR)) if finite.size else (0, 0)
        fewest = 2 if violations.size else 1  # decades; the top one may then go unlabelled
        self.top = max(top, self.bottom + fewest)
        span = self.top - self.bottom
        self.strip = _STRIP * span
        self.zone = _ZONE * span if measured.size else 0.0
        self._violations = _decades(measured) if measured.size else (0, 1)

        ticks: dict[float, str] = {}
        low, high = self.top + _GAP * self.zone, self.top + self.zone
        if finite.size or not measured.size:
            step = math.ceil(span / (labels * (0.6 if measured.size else 1)))
            first = self.bottom + step if has_solved else self.bottom
            last = self.top - math.ceil(step / 2) if violations.size else self.top
            ticks = {k: _power(k) for k in range(first, last + 1, step)}
            low = self.bottom
            if not self._is_small:  # ticks are slow to draw, and a small panel has no room for them
                unlabelled = [k for k in range(self.bottom, self.top + 1) if k not in ticks]
                axes.set_yticks(unlabelled, minor=True)
        if has_solved:
            low -= self.strip
            axes.axhspan(low, self.bottom, color="0.92", lw=0, zorder=0)
            ticks[self.bottom - self.strip / 2] = f"<{_power(_FLOOR)}"
        if has_strip:
            axes.axhspan(high, high + self.strip, color="0.92", lw=0, zorder=0)
            word = "infeas." if self._is_small else "infeasible"
            ticks[high + self.strip / 2] = "∞" if np.isinf(violations).any() else word
            high += self.strip
        zone_ticks = self._draw_zone(labels // 2 if finite.size else labels) if self.zone else {}
        marks = axes.set_yticks([*ticks, *zone_ticks], [*ticks.values(), *zone_ticks.values()])
        for mark in marks[len(ticks) :]:
            mark.label1.set_color(_ZONE_INK)
        axes.set_ylim(low, high)
        if budget is not None:
            self._fit_evaluations(budget)

    def _draw_zone(self, labels: int) -> dict[float, str]:
        """Tint the zone of the violations, and return at most so many ticks for it."""
        axes, (lowest, highest) = self._axes, self._violations
        axes.axhspan(
            self.top + _GAP * self.zone, self.top + self.zone, color=_ZONE_TINT, lw=0, zorder=0
        )
        step = max(math.ceil((highest - lowest) / max(labels - 1, 1)), 1)
        decades = range(highest, lowest - 1, -step)
        return {float(self._in_zone(decade)): _power(decade) for decade in decades}

    def name_zone(self) -> None:
        """Write "violation" into the top right corner of that zone, if there is one."""
        if self.zone:
            corner, place = (0.99, self.top + self.zone), self._axes.get_yaxis_transform()
            look: dict[str, Any] = {"ha": "right", "va": "top", "color": _ZONE_INK}
            self._axes.text(*corner, "violation", transform=place, in_layout=False, **look)

    def _in_zone(self, decades: Any) -> Any:
        """The height of the violations that have these logarithms."""
        lowest, highest = self._violations
        share = (decades - lowest) / max(highest - lowest, 1)
        return self.top + self.zone * (_GAP + _MARGIN + (1 - _GAP - 2 * _MARGIN) * share)

    def _fit_evaluations(self, budget: int) -> None:
        """Give the horizontal axis its range and its ticks."""
        start, end = round(math.log10(first_shown(budget))), math.log10(max(10, budget))
        counts = range(math.floor(end), start - 1, -2 if self._is_small and end > 3 else -1)
        self._axes.set_xticks(counts, list(map(_power, counts)))
        self._axes.set_xlim(start, end)

    def place(self, errors: Any, lane: Any = 0.5, violations: Any = np.nan) -> Any:
        """The height at which each error is drawn. `lane` is how deep into a strip, from 0 to 1."""
        is_infeasible, is_measured = np.isinf(errors), _is_measured(violations)
        return np.select(
            [is_infeasible & is_measured, is_infeasible, errors < ERROR_FLOOR],
            [
                self._in_zone(np.log10(np.where(is_measured, violations, 1))),
                self.top + self.zone + lane * self.strip,
                self.bottom - lane * self.strip,
            ],
            np.log10(np.maximum(errors, ERROR_FLOOR)),
        )
