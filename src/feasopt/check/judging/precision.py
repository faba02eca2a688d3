"""How exact a table's figures are, as read from the way they are printed."""

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

import numpy as np

from feasopt.check.reading.numbers import ScientificZero

_ZERO = 1e-8  # benchmarks print errors below this as 0.00E+00
_FINEST, _SMALLEST = 1e-11, 1e-300  # a double's last digits are noise, and so are subnormals
_BY_CHANCE = 1e-6
_STEPS = 2.0 ** np.arange(-62, -35)  # between neighbouring doubles, from 0.001 to 130,000


def _exponent(figure: Decimal) -> int:
    """Give the power of ten of a figure's last digit."""
    return int(figure.as_tuple().exponent)


def _printed_units(figures: Mapping[str, Decimal]) -> dict[str, float]:
    """Give the unit of each figure's last printed digit.

    The zeros that end a whole number may only fill places. So 12300 is read to the hundred,
    unless its row shows more than three significant digits. Two digits always count.
    """
    shown = [
        len((figure if _exponent(figure) else figure.normalize()).as_tuple().digits)
        for figure in figures.values()
    ]
    found = {}
    for name, figure in figures.items():
        power = _exponent(figure) or max(figure.adjusted() + 1 - max([2, *shown]), 0)
        unit = _ZERO if isinstance(figure, ScientificZero) else 10.0**power
        found[name] = max(unit, _FINEST * abs(float(figure)), _SMALLEST)
    return found


def units(figures: Mapping[str, Decimal], runs: int) -> dict[str, float]:
    """Give the unit of each figure's last digit, or the noise of its arithmetic if that is more.

    An error is an objective less an optimum that the table does not show. It is then a multiple of
    the step between doubles of that size, and a mean of m runs may be m / 2 such steps off. A
    variance that is taken as a difference of squares loses half its digits.
    """
    found = _printed_units(figures)
    sizes = {name: abs(float(figure)) for name, figure in figures.items() if name != "std"}
    steps = _STEPS
    for name, size in sizes.items():
        steps = steps[np.minimum(size % steps, -size % steps) <= found[name]]
    noise = runs * float(steps.max(initial=0)) if sizes else 0.0
    for name, figure in figures.items():
        if name in ("mean", "median", "std") or abs(figure) <= noise / 2:
            found[name] = max(found[name], noise)
    if "std" in figures:
        # Each run adds a rounding error, and so do the few steps that follow the sums.
        lost = math.sqrt((runs + 8) * sys.float_info.epsilon) * max([_SMALLEST, *sizes.values()])
        found["std"] = max(found["std"], 2 * lost * (lost / max(lost, float(figures["std"]))))
    return found


def rounding_of_runs(results: Sequence[Decimal], size: float) -> float:
    """Give how far a file's rounding may have moved a result of that size."""
    shown = [figure for figure in results if figure or _exponent(figure)]
    if not any(map(_exponent, shown)):  # whole numbers are exact, or have the six digits of %g
        return max(1e-5 * size, _ZERO)
    digits = max(len(figure.as_tuple().digits) for figure in shown)
    return max(size * 10.0 ** (1 - digits), 10.0 ** min(map(_exponent, shown)))


def are_single(results: Iterable[Decimal]) -> bool:
    """Tell whether results are all in single precision, to more digits than chance allows."""
    chance = 1.0
    for figure in {figure.normalize() for figure in results if figure}:
        value, unit = abs(float(figure)), 10.0 ** _exponent(figure)
        if abs(float(np.float32(value)) - value) > max(unit, math.ulp(value)):
            return False
        chance *= min(1.0, 2 * unit / float(np.spacing(np.float32(value))))
    return chance < _BY_CHANCE
