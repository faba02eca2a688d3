"""A printed row of statistics, as the true values that each of its figures could stand for."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np


class Interval(NamedTuple):
    """A closed interval. Its ends may be arrays, to hold many intervals at once."""

    low: Any
    high: Any

    @property
    def middle(self) -> float:
        """The point halfway between the ends."""
        return 0.5 * (self.low + self.high)

    def nearest(self, value: float) -> float:
        """The point of the interval that is nearest to this value."""
        return min(max(value, self.low), self.high)

    def meets(self, other: "Interval") -> bool:
        """Whether the two intervals have a point in common."""
        return bool(self.low <= other.high and other.low <= self.high)


ANY = Interval(-np.inf, np.inf)


def _around(value: Any, unit: float, single_precision: bool) -> Interval:
    """Like `stands_for`, but for an array of values too."""
    size, side = np.abs(value), np.copysign(1, value)
    slack = np.spacing(np.float32(size)).astype(float) if single_precision else 0.0
    inward = np.where(size == 0, unit, unit / 2)  # cutting off gives zero from either side
    ends = side * (size - inward - slack), side * (size + unit + slack)
    return Interval(np.minimum(*ends), np.maximum(*ends))


def stands_for(value: float, unit: float, single_precision: bool = False) -> Interval:
    """The values that give `value` when rounded or cut off to a last digit of that unit."""
    return Interval(*map(float, _around(value, unit, single_precision)))


@dataclass(frozen=True)
class Row:
    """What a paper prints for one algorithm on one problem, as a minimisation."""

    runs: int
    values: Mapping[str, Interval]
    digits: Mapping[str, float] = field(default_factory=dict)  # the unit of each last digit
    single_precision: bool = False
    ranked: bool = True  # else the best, median and worst are just three of the runs
    within: Interval = ANY  # where every run is known to lie

    @classmethod
    def of(
        cls,
        runs: int,
        figures: Mapping[str, float],
        digits: Mapping[str, float],
        sign: int,
        single_precision: bool,
    ) -> "Row":
        """Build a row from printed figures and the units of their last digits.

        `sign` is −1 where larger is better.
        """
        values = {
            name: stands_for(value * (1 if name == "std" else sign), digits[name], single_precision)
            for name, value in figures.items()
        }
        return cls(runs, values, digits, single_precision)

    def as_printed(self, statistic: str, figures: Any) -> Interval:
        """The intervals that these figures would stand for, if printed like this row's."""
        unit = self.digits[statistic]
        rounded = np.round(figures / unit) * unit
        return _around(np.where(np.isinf(rounded), figures, rounded), unit, self.single_precision)

    def without(self, statistics: Collection[str]) -> "Row":
        """The same row without these statistics."""
        kept = {name: value for name, value in self.values.items() if name not in statistics}
        return replace(self, values=kept)
