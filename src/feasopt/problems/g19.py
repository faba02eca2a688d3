"""g19: a cubic in 15 variables, under five quadratic inequalities."""

from feasopt.compiling.jit import Floats, formula, inline
from feasopt.problems.benchmark import Benchmark

# The data have the letters of the definition. A has a row for each inequality, and C is symmetric.
A = (
    (-16.0, 0.0, -3.5, 0.0, 0.0, 2.0, -1.0, -1.0, 1.0, 1.0),
    (2.0, -2.0, 0.0, -2.0, -9.0, 0.0, -1.0, -2.0, 2.0, 1.0),
    (0.0, 0.0, 2.0, 0.0, -2.0, -4.0, -1.0, -3.0, 3.0, 1.0),
    (1.0, 0.4, 0.0, -4.0, 1.0, 0.0, -1.0, -2.0, 4.0, 1.0),
    (0.0, 2.0, 0.0, -1.0, -2.8, 0.0, -1.0, -1.0, 5.0, 1.0),
)
B = (-40.0, -2.0, -0.25, -4.0, -4.0, -1.0, -40.0, -60.0, 5.0, 1.0)
C = (
    (30.0, -20.0, -10.0, 32.0, -10.0),
    (-20.0, 39.0, -6.0, -31.0, 32.0),
    (-10.0, -6.0, 10.0, -6.0, -10.0),
    (32.0, -31.0, -6.0, 39.0, -20.0),
    (-10.0, 32.0, -10.0, -20.0, 30.0),
)
D = (4.0, 8.0, 10.0, 6.0, 2.0)
E = (-15.0, -27.0, -36.0, -18.0, -12.0)


@inline
def _dot(weights: tuple[float, ...], x: Floats, first: int) -> float:
    """Return the weighted sum of the variables from `x[first]` on."""
    total = 0.0
    for i in range(len(weights)):
        total += weights[i] * x[first + i]
    return total


@inline
def _inequality(x: Floats, j: int) -> float:
    return _dot(A[j], x, 0) - 2 * _dot(C[j], x, 10) - 3 * D[j] * x[10 + j] ** 2 - E[j]


@formula
def objective(x: Floats) -> float:
    total = -_dot(B, x, 0)
    for j in range(5):
        total += x[10 + j] * _dot(C[j], x, 10) + 2 * D[j] * x[10 + j] ** 3
    return total


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    return (
        _inequality(x, 0),
        _inequality(x, 1),
        _inequality(x, 2),
        _inequality(x, 3),
        _inequality(x, 4),
    )


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 15,
    inequalities=inequalities,
    name="g19",
    best_known=32.6555929502463,
)
