"""CHDE+, our extension: differential evolution under the feasibility rules that does not stall.

To CHDE it adds F and CR drawn per child, a pull towards the better half (Zhang and Sanderson's
current-to-pbest), exponential crossover and a Newton repair (both as in Takahama and Sakai's
εDE), and restarts.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.chde_plus.newton import Workspace, newton_repair, workspace
from feasopt.algorithms.parts.box import Repair, random_population, repaired
from feasopt.algorithms.parts.donors import other_than
from feasopt.algorithms.parts.ranking import order_from_ranks, rank_by_rules
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline, kernel
from feasopt.core.rules import replaces
from feasopt.engine.rng import Rng, below, between, uniform
from feasopt.engine.run import Run, copy, equality_count, evaluate, inequality_count, running
from feasopt.input_errors import Positive, Real, Share

CONVERGED = 1e-11  # relative gap between the best and the median objective
PATIENCE = 100  # generations without progress, per variable
LARGEST_POPULATION = 1000  # ranking costs its square


class ChdePlusParameters(Parameters):
    base_population: Annotated[Size, Field(ge=4)] = 10
    population_per_variable: Annotated[Real, Field(ge=0)] = 3.0
    f_min: Positive = 0.5
    f_max: Positive = 1.0
    cr_min: Share = 0.8
    cr_max: Share = 1.0
    elite_share: Share = 0.5
    exponential: bool = True
    repairs: Annotated[Real, Field(ge=0)] = 1.0  # a promising child's chance of repair, times n
    newton_steps: Size = 10
    restarts: bool = True


class Population(NamedTuple):
    """All that `evolve` needs to take up its work where it paused."""

    x: Floats
    f: Floats
    violation: Floats
    child: Floats
    ranks: Array
    order: Array
    progress: Floats  # the objective and violation at the last progress, and generations since


@allocating
def empty_population(n: int, base: int, per_variable: float) -> Population:
    size = int(min(base + per_variable * n, LARGEST_POPULATION))
    x, f, violation, progress = np.empty((size, n)), np.empty(size), np.empty(size), np.empty(3)
    ranks, order = np.empty(size, np.int64), np.empty(size, np.int64)
    progress[0], progress[1], progress[2] = math.inf, math.inf, 0
    return Population(x, f, violation, np.empty(n), ranks, order, progress)


@inline
def stretch(rng: Rng, n: int, CR: float) -> int:
    """Exponential crossover changes one coordinate, then each next one with probability CR."""
    length = 1
    while length < n and uniform(rng) < CR:
        length += 1
    return length


@inline
def is_done(population: Population) -> bool:
    """Whether a ranked population has converged or stalled. Call it once per generation."""
    _, f, violation, child, _, order, progress = population
    best, median = order[0], order[order.size // 2]
    noise = CONVERGED * abs(f[best])
    progress[2] += 1
    if violation[best] < 0.999 * progress[1] or (
        violation[best] == 0 and f[best] < progress[0] - noise
    ):
        progress[0], progress[1], progress[2] = f[best], violation[best], 0
    converged = violation[median] == 0 and f[median] - f[best] <= noise
    return converged or progress[2] > PATIENCE * child.size


@helper
def evolve(
    run: Run,
    lower: Floats,
    upper: Floats,
    population: Population,
    newton: Workspace,
    p: ChdePlusParameters,
    until: int,
) -> bool:
    """Begin generations until the run has used `until` evaluations. True if it is done sooner."""
    x, f, violation, u, ranks, order, _ = population
    rng, n, size = run.rng, lower.size, f.size
    elite = max(1, int(p.elite_share * size))

    while running(run) and run.evaluations < until:
        rank_by_rules(f, violation, ranks)
        order_from_ranks(ranks, order)
        if p.restarts and is_done(population):
            return True

        for i in range(size):
            if not running(run):
                return False
            F, CR = between(rng, p.f_min, p.f_max), between(rng, p.cr_min, p.cr_max)
            guide = order[below(rng, elite)]
            r1 = other_than(rng, size, i, i, i)
            r2 = other_than(rng, size, i, r1, r1)
            copy(x[i], u)
            j = below(rng, n)
            for k in range(stretch(rng, n, CR) if p.exponential else n):
                if p.exponential or k == 0 or uniform(rng) < CR:
                    mutant = x[i, j] + F * (x[guide, j] - x[i, j] + x[r1, j] - x[r2, j])
                    u[j] = repaired(rng, mutant, lower[j], upper[j], Repair.REFLECT.value)
                j = j + 1 if j + 1 < n else 0
            u_f, u_violation = evaluate(run, u)
            promising = 0 < u_violation < math.inf and (u_f < f[i] or violation[i] > 0)
            if promising and uniform(rng) * n < p.repairs:
                u_f, u_violation = newton_repair(
                    run, lower, upper, u, u_f, u_violation, p.newton_steps, newton
                )
            if replaces(u_f, u_violation, f[i], violation[i], True):
                copy(u, x[i])
                f[i], violation[i] = u_f, u_violation
    return False


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: ChdePlusParameters) -> tuple[int]:
    n, starts = lower.size, 0
    while running(run):
        population = empty_population(n, p.base_population, p.population_per_variable)
        random_population(run, lower, upper, population.x, population.f, population.violation)
        newton = workspace(n, inequality_count(run) + equality_count(run))
        evolve(run, lower, upper, population, newton, p, run.budget)
        starts += 1
    return (starts,)


chde_plus = Algorithm(
    name="chde_plus",
    label="CHDE+",
    summary="our extension of CHDE, in neither paper; it needs no smooth functions",
    search=search,
    defaults=ChdePlusParameters(),
    budget=348_000,
    runs=100,
    reports=("starts",),
    extension=True,
)
