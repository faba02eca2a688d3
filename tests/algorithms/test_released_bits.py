"""People quote the runs of release 1.0, so five algorithms keep their bits on g01-g13."""

import hashlib
import math

import pytest

from feasopt import minimize
from feasopt.engine import rng
from feasopt.problems import NAMES

# Each digest was computed by the functions below, with release 1.0 installed.
MATHS_LIBRARY = "f748f4f999b5b3dd"
RELEASED = [
    ("chde", {}, "60f9d57d9ffab0d8"),
    ("de", {}, "7f1b04bf3406f168"),
    ("ses", {}, "93e3d4cb612d31e6"),
    ("sr", {}, "387d43ddfd439bde"),
    ("chde_plus", {}, "ec30a0f2bc0879c5"),
    # Clipping reaches the bounds, where the objectives of g02 and g08 are undefined.
    ("chde", {"repair": "clip"}, "d7e04a274368ac7a"),
    ("ses", {"repair": "clip"}, "abb53c5600b9dabe"),
]


def digest(values):
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def maths_digest():
    """Covers what these runs take from the maths library, and no more.

    They call `erfc` once, for the tail of the normal generator.
    """
    functions = math.sin, math.cos, math.exp, math.log, math.log1p
    values = [function(k / 997) for function in functions for k in range(1, 20_000)]
    return digest([*values, math.erfc(rng._TAIL / math.sqrt(2))])


def runs_digest(algorithm, changes):
    runs = [
        minimize(name, algorithm, seed=seed, max_evaluations=6000, **changes)
        for name in NAMES
        for seed in range(1, 6)
    ]
    return digest([(r.x.tolist(), r.fun, r.violation, r.trace, r.hits, r.drawn) for r in runs])


@pytest.mark.parametrize(("algorithm", "changes", "released"), RELEASED)
@pytest.mark.slow
def test_the_released_bits(algorithm, changes, released):
    if maths_digest() != MATHS_LIBRARY:
        pytest.skip("this maths library rounds otherwise than the one that made the digests")
    assert runs_digest(algorithm, changes) == released
