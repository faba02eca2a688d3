"""exp, sin and cos without branches or library calls, so that loops over them vectorise.

Each is a Taylor polynomial on a reduced argument, good to a few units in the last place.
"""

import math

import numpy as np

from feasopt.jit import inline

_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # k × the first is exact
_EXP = np.array([1 / math.factorial(k) for k in range(13, -1, -1)])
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
def sin_cos(angle: float) -> tuple[float, float]:
    """For |angle| <= π, from the half angle."""
    half = 0.5 * angle
    sine = cosine = 0.0
    for power in range(11):
        sine = sine * (half * half) + _SIN[power]
        cosine = cosine * (half * half) + _COS[power]
    sine *= half
    return 2 * sine * cosine, (cosine - sine) * (cosine + sine)
