"""g20: a linear cost of 12 substances in two phases, of which no feasible point is known.

It has no `best_known`. The value that CEC 2006 lists, 0.2049794, is that of a point that violates
the first inequality by 0.14. The equalities are undefined where either phase is empty.
"""

from feasopt.compiling.jit import Floats, formula, inline
from feasopt.problems.benchmark import Benchmark

# The data have the letters of the definition. A and B serve for x1 to x12, and again for the rest.
A = (0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09)
B = (44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097)
C = (123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64)
D = (31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1)
K = 0.7302 * 530 * 14.7 / 40


@inline
def _total(x: Floats) -> float:
    total = 0.0
    for i in range(24):
        total += x[i]
    return total


@inline
def _imbalance(x: Floats, i: int, first_phase: float, second_phase: float) -> float:
    """Return how far substance `i` is from equilibrium between phases of these amounts."""
    return x[i + 12] / (B[i] * second_phase) - C[i] * x[i] / (40 * B[i] * first_phase)


@formula
def objective(x: Floats) -> float:
    cost = 0.0
    for i in range(12):
        cost += A[i] * (x[i] + x[i + 12])
    return cost


@formula
def inequalities(x: Floats) -> tuple[float, ...]:
    total = _total(x)
    return (
        (x[0] + x[12]) / (total + 0.1),
        (x[1] + x[13]) / (total + 0.3),
        (x[2] + x[14]) / (total + 0.4),
        (x[6] + x[18]) / (total + 0.3),
        (x[7] + x[19]) / (total + 0.6),
        (x[8] + x[20]) / (total + 0.3),
    )


@formula
def equalities(x: Floats) -> tuple[float, ...]:
    first_phase, second_phase, volume = 0.0, 0.0, 0.0
    for i in range(12):
        first_phase += x[i] / B[i]
        second_phase += x[i + 12] / B[i]
        volume += x[i] / D[i]
    return (
        _imbalance(x, 0, first_phase, second_phase),
        _imbalance(x, 1, first_phase, second_phase),
        _imbalance(x, 2, first_phase, second_phase),
        _imbalance(x, 3, first_phase, second_phase),
        _imbalance(x, 4, first_phase, second_phase),
        _imbalance(x, 5, first_phase, second_phase),
        _imbalance(x, 6, first_phase, second_phase),
        _imbalance(x, 7, first_phase, second_phase),
        _imbalance(x, 8, first_phase, second_phase),
        _imbalance(x, 9, first_phase, second_phase),
        _imbalance(x, 10, first_phase, second_phase),
        _imbalance(x, 11, first_phase, second_phase),
        _total(x) - 1,
        volume + K * second_phase - 1.671,
    )


problem = Benchmark(
    objective,
    bounds=[(0, 10)] * 24,
    inequalities=inequalities,
    equalities=equalities,
    name="g20",
)
