"""exp, log, sin and cos without branches or library calls, so that loops over them vectorise.

Each is a Taylor polynomial on a reduced argument, good to a few units in the last place.
"""

import math

import numpy as np

from feasopt.compiling.jit import inline

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # k × the first is exact
_EXP = np.array([1 / math.factorial(k) for k in range(13, -1, -1)])
_ATANH = np.array([1 / (2 * k + 1) for k in range(9, -1, -1)])
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_SIN = np.array([(-1) ** k / math.factorial(2 * k + 1) for k in range(10, -1, -1)])
_COS = np.array([(-1) ** k / math.factorial(2 * k) for k in range(10, -1, -1)])


@inline
def exp(x: float) -> float:
    """For |x| < 700."""
    k = np.rint(x * (1 / math.log(2)))
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    total = 0.0
    for power in range(14):
        total = total * r + _EXP[power]
    return total * np.int64((np.int64(np.int32(k)) + 1023) << 52).view(np.float64)


@inline
def log(x: float) -> float:
    """For a positive normal number. With x = 2ᵏ m, it is k log 2 + 2 artanh((m − 1) / (m + 1))."""
    word = np.float64(x).view(np.int64)
    k = (word - _ROOT_HALF) >> 52
    m = np.int64(word - (k << 52)).view(np.float64)
    s, total = (m - 1) / (m + 1), 0.0
    for power in range(10):
        total = total * (s * s) + _ATANH[power]
    return np.float64(np.int32(k)) * math.log(2) + 2 * s * total


@inline
def sin_cos(angle: float) -> tuple[float, float]:
    """For |angle| <= π, from the half angle."""
    half = 0.5 * angle
    sine = cosine = 0.0
    for power in range(11):
        sine = sine * (half * half) + _SIN[power]
        cosine = cosine * (half * half) + _COS[power]
    sine *= half
    return 2 * sine * cosine, (cosine - sine) * (cosine + sine)
