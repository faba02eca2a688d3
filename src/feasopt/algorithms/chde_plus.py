"""CHDE+, our extension: differential evolution under the feasibility rules that does not stall.

To CHDE it adds F and CR drawn per child, a pull towards the better half (Zhang and Sanderson's
current-to-pbest), exponential crossover and a Newton repair (both as in Takahama and Sakai's
εDE), and restarts.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.parts.box import Repair, random_population, repaired
from feasopt.algorithms.parts.donors import other_than
from feasopt.algorithms.parts.newton import newton_repair, workspace
from feasopt.algorithms.parts.ranking import order_from_ranks, rank_by_rules
from feasopt.checks import Positive, Real, Share
from feasopt.core.rules import replaces
from feasopt.engine.rng import Rng, below, between, uniform
from feasopt.engine.run import Run, copy, evaluate, running
from feasopt.jit import Floats, allocating, inline, kernel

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


@inline
def stretch(rng: Rng, n: int, CR: float) -> int:
    """Exponential crossover changes one coordinate, then each next one with probability CR."""
    length = 1
    while length < n and uniform(rng) < CR:
        length += 1
    return length


@allocating
def evolve(run: Run, lower: Floats, upper: Floats, size: int, p: ChdePlusParameters) -> None:
    """One population, from random until it has converged or stalled."""
    rng, n = run.rng, lower.size
    x, f, violation, u = np.empty((size, n)), np.empty(size), np.empty(size), np.empty(n)
    ranks, order = np.empty(size, np.int64), np.empty(size, np.int64)
    random_population(run, lower, upper, x, f, violation)
    newton, elite = workspace(run, n), max(1, int(p.elite_share * size))
    mark_f, mark_violation, idle = math.inf, math.inf, 0

    while running(run):
        rank_by_rules(f, violation, ranks)
        order_from_ranks(ranks, order)
        best, median = order[0], order[size // 2]
        noise = CONVERGED * abs(f[best])
        idle += 1
        if violation[best] < 0.999 * mark_violation or (
            violation[best] == 0 and f[best] < mark_f - noise
        ):
            mark_f, mark_violation, idle = f[best], violation[best], 0
        converged = violation[median] == 0 and f[median] - f[best] <= noise
        if p.restarts and (converged or idle > PATIENCE * n):
            return

        for i in range(size):
            if not running(run):
                return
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


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: ChdePlusParameters) -> tuple[int]:
    size, starts = p.base_population + p.population_per_variable * lower.size, 0
    while running(run):
        evolve(run, lower, upper, int(min(size, LARGEST_POPULATION)), p)
        starts += 1
    return (starts,)


chde_plus = Algorithm(
    name="chde_plus",
    label="CHDE+",
    summary="our extension of CHDE, in neither paper: the one to use on your own problem",
    search=search,
    defaults=ChdePlusParameters(),
    budget=348_000,
    runs=100,
    reports=("starts",),
    extension=True,
)
