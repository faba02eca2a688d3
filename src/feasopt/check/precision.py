"""How exact a table's figures are, as read from the way they are printed."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal

import numpy as np

from feasopt.check.reading.numbers import ScientificZero

_ZERO = 1e-8  # benchmarks print errors below this as 0.00E+00
_FINEST, _SMALLEST = 1e-13, 1e-300  # a double's last digits are noise, and so are subnormals
_BY_CHANCE = 1e-6


def _exponent(figure: Decimal) -> int:
    return int(figure.as_tuple().exponent)


def units(figures: Mapping[str, Decimal]) -> dict[str, float]:
    """Of the last digit of each figure in a row.

    The zeros that end a whole number may only fill places: 12300 is read to the hundred, unless
    its row shows more than three significant digits. Two always count.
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


def is_single(results: Iterable[Decimal]) -> bool:
    """Whether these results of single runs are all C floats, to more digits than chance allows."""
    chance = 1.0
    for figure in {figure.normalize() for figure in results if figure}:
        value, unit = abs(float(figure)), 10.0 ** _exponent(figure)
        if abs(float(np.float32(value)) - value) > max(unit, math.ulp(value)):
            return False
        chance *= min(1.0, 2 * unit / float(np.spacing(np.float32(value))))
    return chance < _BY_CHANCE
