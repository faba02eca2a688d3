"""How ASCHEA makes children. They are the first rows of `x` and `sigma`; the parents come last."""

from feasopt.algorithms.parts.box import repaired
from feasopt.algorithms.parts.strategy import self_adaptive_steps
from feasopt.compiling.jit import Array, Floats, helper, inline
from feasopt.engine.rng import U64, Rng, below, uniform


@inline
def pick_mate(rng: Rng, feasible: Array, first: int, seduction: bool) -> int:
    """Under seduction, a feasible parent mates with an infeasible one."""
    choosy = seduction & feasible[first]
    while True:
        mate = below(rng, feasible.size)
        if not choosy & feasible[mate]:
            return mate


@helper
def recombine(
    rng: Rng, x: Floats, sigma: Floats, feasible: Array, target_share: float, rate: float
) -> None:
    """Arithmetical crossover. Seduction applies while too few of the parents are `feasible`."""
    mu, lam, count = feasible.size, len(x) - feasible.size, 0
    for i in range(mu):
        count += feasible[i]
    seduction = 0 < count < target_share * mu
    for k in range(lam):
        first = below(rng, mu)
        a, b = U64(lam + first), U64(lam + pick_mate(rng, feasible, first, seduction))
        draw = uniform(rng)  # if it is below the rate, it is uniform there
        w = draw / rate if draw < rate else 0.0
        for j in range(x.shape[1]):
            x[k, j] = x[a, j] + w * (x[b, j] - x[a, j])
            sigma[k, j] = (1 - w) * sigma[a, j] + w * sigma[b, j]


@helper
def mutate(
    rng: Rng,
    x: Floats,
    sigma: Floats,
    lower: Floats,
    upper: Floats,
    rate: float,
    repair: int,
    steps: Floats,
) -> None:
    """Self-adaptive Gaussian mutation of each row, with probability `rate`.

    The rows are independent draws, so it only matters how many mutate: let them be the first.
    """
    mutants = 0
    for _ in range(len(x)):
        mutants += uniform(rng) < rate
    self_adaptive_steps(rng, sigma[:mutants], steps[:mutants])
    for k in range(len(x)):
        for j in range(lower.size):
            value = x[k, j] + steps[k, j] if k < mutants else x[k, j]
            x[k, j] = repaired(rng, value, lower[j], upper[j], repair)
