"""Reading a problem's box, and which of its variables are whole numbers."""

import math
from typing import Any

import numpy as np

from feasopt.compiling.jit import Array, Floats
from feasopt.input_errors import InputError

MAX_VARIABLES = 10_000


def _read_only(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Return copies of the bounds that a user's code cannot write to."""
    columns = np.array([lower, upper])
    columns.flags.writeable = False
    return columns[0], columns[1]


def _pairs(bounds: Any) -> Array:
    """Return the bounds as they were given, with a row for each variable."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = zip(np.ravel(bounds.lb), np.ravel(bounds.ub), strict=True)
    return np.array(bounds.to_numpy() if hasattr(bounds, "columns") else list(bounds), object)


def read_box(bounds: Any) -> tuple[Floats, Floats, str]:
    """Read the bounds from pairs, scipy's `Bounds`, or a DataFrame of two columns.

    None is an open end, and comes back infinite. The third value quotes the first pair that is not
    a finite range, for use in a message, and is empty if all are finite.
    """
    try:
        given = _pairs(bounds)
        pairs = [
            (-math.inf if low is None else float(low), math.inf if high is None else float(high))
            for low, high in (given if given.ndim == 2 else ())
        ]
    except (TypeError, ValueError, OverflowError):
        pairs = []
    if not pairs:
        raise InputError(f"bounds must be a (lower, upper) pair per variable, got {bounds!r:.60}")
    if len(pairs) > MAX_VARIABLES:
        raise InputError(f"{len(pairs)} variables; the limit is {MAX_VARIABLES}")
    first_open = ""
    for k, (low, high) in enumerate(pairs):
        if low > high:
            raise InputError(f"bounds[{k}] = ({low}, {high}): the lower bound exceeds the upper")
        if not math.isfinite(high - low):
            quoted = f"bounds[{k}] = ({given[k, 0]}, {given[k, 1]})"
            if not low < high:
                raise InputError(f"{quoted} hold no finite number; an open end is None or infinite")
            first_open = first_open or quoted
    return *_read_only(*np.transpose(pairs)), first_open


def read_integrality(integrality: Any, n: int) -> Array:
    """Return whether each of the `n` variables is whole. A single truth value stands for all."""
    try:
        flags = np.broadcast_to(False if integrality is None else integrality, n)
        if np.all((flags == 0) | (flags == 1)):
            return flags.astype(bool)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"integrality must be true or false for each of {n} variables, got {integrality!r:.60}"
    )


def narrowed(lower: Floats, upper: Floats, whole: Array) -> tuple[Floats, Floats]:
    """Return the box with the bounds of `whole` variables moved inwards to whole numbers."""
    low, high = np.where(whole, np.ceil(lower), lower), np.where(whole, np.floor(upper), upper)
    for k in np.flatnonzero(low > high):
        raise InputError(
            f"bounds[{k}] = ({lower[k]}, {upper[k]}) hold no whole number, as integrality demands"
        )
    return _read_only(low, high)


def widened(lower: Floats, upper: Floats, whole: Array) -> tuple[Floats, Floats]:
    """Return the box to sample, so that a whole number at a bound is as likely as any other."""
    resolved = np.maximum(abs(lower), abs(upper)) < 2**40  # beyond, the margin may round to a half
    margin = np.where(whole & resolved, 0.499, 0.0)
    return lower - margin, upper + margin
