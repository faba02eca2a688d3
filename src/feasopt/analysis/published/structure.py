"""What Table 1 says of a problem, found by probing its definition."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from feasopt.compiling.jit import Array, Floats
from feasopt.problems import get_problem

FACTS = ("n", "type", "LI", "NI", "LE", "NE")


def _along_random_lines(name: str) -> Iterator[tuple[Floats, ...]]:
    """The objective, inequalities and equalities at four equally spaced points of each line."""
    problem, rng = get_problem(name), np.random.default_rng(0)
    for _ in range(8):
        start, end = rng.uniform(problem.lower, problem.upper, (2, problem.lower.size))
        points = np.linspace(start, end, 4)
        yield tuple(
            np.array([np.ravel(function.py_func(x)) if function else [] for x in points])  # type: ignore[attr-defined]
            for function in problem.functions
        )


def _has_degree_at_most(degree: int, lines: Floats) -> Array:
    """For each function, whether it is a polynomial of at most that degree along every line."""
    differences = np.abs(np.diff(lines, degree + 1, axis=1)).max(axis=(0, 1))
    return differences <= 1e-9 * np.abs(lines).max(axis=(0, 1))


@cache
def describe(name: str) -> dict[str, str]:
    """The number of variables, the type of objective, and the counts of constraints."""
    problem = get_problem(name)
    f, g, h = map(np.array, zip(*_along_random_lines(name), strict=True))
    kinds = [
        kind for degree, kind in ((1, "linear"), (2, "quadratic")) if _has_degree_at_most(degree, f)
    ]
    linear_g, linear_h = _has_degree_at_most(1, g), _has_degree_at_most(1, h)
    counts = (
        linear_g.sum(),
        (~linear_g).sum() * problem.alternatives,
        linear_h.sum(),
        (~linear_h).sum(),
    )
    values = problem.lower.size, [*kinds, "nonlinear"][0], *counts
    return dict(zip(FACTS, map(str, values), strict=True))
