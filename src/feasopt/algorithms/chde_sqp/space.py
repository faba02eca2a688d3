"""The sizes of the variables, and the parts of the box to sample when it is very wide or open."""

from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Array, Floats
from feasopt.core.bounds import widened
from feasopt.core.problem import Problem

LARGEST = 1e300  # stands for an open end
SMALLEST = 1e-6  # of a variable's unit: nearer to zero than this, it has no size of its own
WIDE = 1e3  # a range this many times a variable's size says nothing about its scale
OPEN_REACH = 1e4  # samples on an open side go this many times beyond the variable's size
FAR = 1e6  # units from zero, beyond which rounding could swallow a constraint's smaller terms


class Window(NamedTuple):
    """A part of the box, with coordinates that are linear up to `knee` and logarithmic beyond."""

    lower: Floats
    upper: Floats
    knee: Floats

    def point(self, coordinates: Floats) -> Floats:
        return self.knee * np.sinh(coordinates)

    @property
    def box(self) -> tuple[Floats, Floats]:
        return np.arcsinh(self.lower / self.knee), np.arcsinh(self.upper / self.knee)

    def sample(self, rng: np.random.Generator) -> Floats:
        return self.point(rng.uniform(*self.box))


class Space:
    """The bounds, and what they and `x0` tell about the size of each variable.

    Attributes:
        unit: The size to assume until the search shows another: that of `x0`, or else 1.
        continuous: The variables that a local search can move.
    """

    def __init__(self, problem: Problem, x0: Floats | None) -> None:
        self._problem, self.whole = problem, problem.integrality
        with np.errstate(over="ignore"):
            endless = np.isinf(problem.upper - problem.lower)
        self._open = endless & (problem.lower < -LARGEST), endless & (problem.upper > LARGEST)
        self.lower = np.where(self._open[0], np.minimum(-LARGEST, problem.upper), problem.lower)
        self.upper = np.where(self._open[1], np.maximum(LARGEST, problem.lower), problem.upper)
        self.width = self.upper - self.lower
        self.continuous = np.flatnonzero((self.width > 0) & ~self.whole)
        self.closed = not endless.any()
        self._nearest = abs(np.clip(0, self.lower, self.upper))  # to zero, within the box
        self._span = np.where(self.width > 0, np.minimum(self.width, LARGEST), 1)
        given = np.ones(self.width.size) if x0 is None else np.where(x0 == 0, 1, abs(x0))
        self.unit = np.minimum(np.maximum(given, self._nearest), self._span)
        least = np.where(self._nearest > 0, self._nearest, SMALLEST * np.minimum(self.unit, 1))
        self._least = np.maximum(least, np.where(self.whole, 1, 1 / LARGEST))

    def inside(self, x: Floats) -> Floats:
        """Return the nearest point of the box that has whole numbers where it must."""
        return self._problem._rounded(x.clip(self.lower, self.upper))

    # Sizes of the variables at a point.

    def own_sizes(self, x: Floats) -> Floats:
        """Return each variable's distance from zero, kept between a floor and the box's width."""
        return np.minimum(np.where(x == 0, self.unit, np.maximum(abs(x), self._least)), self._span)

    def broad_sizes(self, x: Floats) -> Floats:
        """Return the widths of the box or, where it is wide, ten times the variable's size."""
        return np.where(self.is_wide(x), 10 * self._magnitudes(x), self._span)

    def is_wide(self, x: Floats) -> Array:
        """Tell for each variable whether its range is too wide to say anything about its scale."""
        return self.width / WIDE > self._magnitudes(x)

    def _magnitudes(self, x: Floats) -> Floats:
        return np.clip(abs(x), self.unit, LARGEST)

    def distance_out(self, x: Floats) -> float:
        """Return how many units the furthest variable has gone towards an open end."""
        towards_open = np.where(x < 0, *self._open)
        return float((towards_open * abs(x) / np.maximum(self.unit, 1)).max())

    # Windows. Open ends are closed at a distance that follows x, the best point.

    def _ends(self, x: Floats) -> tuple[Floats, Floats]:
        lower, upper = widened(self.lower, self.upper, self.whole)
        reach = OPEN_REACH * np.clip(self._magnitudes(x), 1, LARGEST / OPEN_REACH)
        return np.where(self._open[0], -reach, lower), np.where(self._open[1], reach, upper)

    def whole_window(self, x: Floats) -> Window:
        """Return a window that samples all of the box evenly."""
        lower, upper = self._ends(x)
        furthest = np.max([-lower, upper, self._least], axis=0).clip(max=LARGEST)
        return Window(lower, upper, WIDE * furthest)

    def fitted_window(self, x: Floats) -> Window:
        """Return a window on all of the box that samples wide ranges by decades beyond `x`."""
        even = self.whole_window(x)
        knee = np.where(self.is_wide(x), self._magnitudes(x), even.knee)
        return self._zoomed(even, np.full(x.size, np.inf), knee)

    def unit_window(self) -> Window:
        """Return a window on the part of the box that is within a few units of zero."""
        return self._zoomed(self.whole_window(self.unit), 3 * self.unit, WIDE * self.unit)

    def random_window(self, x: Floats, rng: np.random.Generator) -> Window:
        """Return a window whose knee and edge lie in random decades of the box."""
        even = self.whole_window(x)
        least, most = self._least, even.knee / WIDE
        if rng.random() < 0.5:  # a range that includes zero has no lowest decade
            least = np.where(self.whole | (self._nearest > 0), least, SMALLEST * least)
        knee, edge = (least ** (1 - share) * most**share for share in sorted(rng.random(2)))
        return self._zoomed(even, edge if rng.random() < 0.5 else even.knee, knee)

    def decades(self, x: Floats, j: int, offset: float) -> Floats:
        """Return a value of variable j in each decade of its range, on both sides of zero."""
        lower, upper = (ends[j] for ends in self._ends(x))
        least = max(self._nearest[j], SMALLEST * self._least[j])
        sizes = 10 ** np.arange(np.log10(least) + offset, np.log10(max(-lower, upper, least)))
        values = np.concatenate([sizes, -sizes])
        return values[(lower <= values) & (values <= upper)]

    def _zoomed(self, window: Window, edge: Floats, knee: Floats) -> Window:
        """Return the part of `window` that is within `edge` of zero, with a new knee."""
        edge = np.maximum(edge, 10 * self._nearest)
        lower, upper = np.maximum(window.lower, -edge), np.minimum(window.upper, edge)
        return Window(lower, upper, np.maximum(knee, np.maximum(-lower, upper) / LARGEST))
