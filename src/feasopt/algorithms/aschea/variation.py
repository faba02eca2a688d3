"""How ASCHEA makes children. They are the first rows of `x` and `sigma`; the parents come last."""

from feasopt.algorithms.parts.box import repaired
from feasopt.algorithms.parts.lanes import EVERY_LANE, WIDTH, load, spread, store
from feasopt.algorithms.parts.strategy import self_adaptive_steps
from feasopt.compiling.jit import Array, Floats, helper, inline
from feasopt.engine.rng import Rng, below, uniform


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
        a, b = lam + first, lam + pick_mate(rng, feasible, first, seduction)
        draw = uniform(rng)  # if it is below the rate, it is uniform there
        w = spread(draw / rate if draw < rate else 0.0)
        for j in range(0, x.shape[1], WIDTH):
            store(x[k], j, load(x[a], j) + w * (load(x[b], j) - load(x[a], j)))
            store(sigma[k], j, (spread(1.0) - w) * load(sigma[a], j) + w * load(sigma[b], j))


@inline
def _inside(x: Floats, lower: Floats, upper: Floats) -> bool:
    lanes = EVERY_LANE
    for j in range(0, x.size, WIDTH):
        lanes &= (load(lower, j) <= load(x, j)) & (load(x, j) <= load(upper, j))
    return lanes == EVERY_LANE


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
    coordinates, moves = x.reshape(x.size), steps.reshape(steps.size)
    for k in range(mutants * lower.size):
        coordinates[k] += moves[k]
    for k in range(len(x)):
        if not _inside(x[k], lower, upper):
            for j in range(lower.size):
                x[k, j] = repaired(rng, x[k, j], lower[j], upper[j], repair)
