"""Reading what a user's function returns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.input_errors import InputError

_PLAIN = {float, int, np.float64}


class _BooleanError(TypeError):
    """A function returned a boolean. Its author meant "met", but true would count as violated."""


def _flat(given: Any) -> Floats:
    """Flatten numbers, arrays and nested lists into one array of floats, refusing booleans."""
    if isinstance(given, list | tuple):
        if _PLAIN.issuperset(map(type, given)):
            return np.array(given, dtype=np.float64)
        return np.concatenate([_flat(item) for item in given])  # numpy would hide masks and bools
    if type(given) is not np.ndarray and np.ma.isMaskedArray(given):
        return np.where(np.ma.getmaskarray(given).ravel(), np.nan, _flat(given.filled(0)))
    values = np.asarray(given)
    if values.dtype.kind in "fiu":
        return values.astype(np.float64).ravel()
    if values.dtype.kind == "O":
        return _flat(values.tolist()) if values.ndim else np.array([float(values.item())])
    raise _BooleanError if values.dtype.kind == "b" else TypeError


def _boolean_refusal(returned: Any, role: str) -> InputError:
    """Return the error that tells the user what to write in place of a boolean."""
    advice = (
        "if you mean 0 or 1, convert it with float()"
        if role == "objective"
        else "write x[0] >= 1 as the inequality 1 - x[0], which is met where it is <= 0"
    )
    return InputError(
        f"{role} must return real numbers, got a boolean in {returned!r:.60}; {advice}"
    )


def as_values(returned: Any, role: str) -> Floats:
    """Copy what a function returned into a flat array. A masked value becomes NaN."""
    try:
        return _flat(returned)
    except _BooleanError:
        raise _boolean_refusal(returned, role) from None
    except (TypeError, ValueError):
        raise InputError(f"{role} must return real numbers, got {returned!r:.60}") from None


def refuse_hidden_booleans(source: Callable[..., Any], role: str, *arguments: Any) -> None:
    """Refuse a compiled function whose uncompiled `source` returns a boolean.

    The compiled function cannot show this, since numba turns a boolean among floats into a float.
    """
    try:
        with np.errstate(all="ignore"):
            _flat(returned := source(*arguments))
    except _BooleanError:
        raise _boolean_refusal(returned, role) from None
    except Exception:  # it need not work uncompiled, and the run will meet any real fault
        return
