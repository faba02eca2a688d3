"""ASCHEA, the adaptive segregational algorithm (Ben Hamida and Schoenauer, 2002)."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.aschea.penalties import (
    adapted,
    first_slack_and_penalties,
    note_constraints,
    penalise,
    share_meeting,
)
from feasopt.algorithms.aschea.segregation import niches, select_survivors
from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.parts.box import Repair, random_point, repaired
from feasopt.algorithms.parts.ranking import order_from_ranks, rank_by_value
from feasopt.algorithms.parts.strategy import mutate_step_sizes, promote
from feasopt.checks import Positive, Share
from feasopt.engine.rng import Rng, below, normal, uniform
from feasopt.engine.run import Run, copy, equality_count, evaluate, inequality_count, running
from feasopt.jit import Array, Floats, inline, kernel

Factor = Annotated[Positive, Field(ge=1)]


class AscheaParameters(Parameters):
    # Unconfirmed.
    parents: Size = 100
    children: Size = 300
    target_share: Share = 0.5
    reserved_share: Share = 0.3
    penalty_weight: Positive = 1000.0
    penalty_factor: Factor = 1.1
    crossover_rate: Share = 0.9
    mutation_rate: Share = 0.9
    initial_sigma: Positive = 0.03
    # Unknown.
    sigma_is_relative: bool = False  # to the width of the box
    repair: Repair = Repair.REFLECT
    niche_radius: Share = 0.1  # at first, in a box scaled to the unit cube; 0 turns niching off
    niche_capacity: Size = 1
    radius_factor: Factor = 1.1
    cleared_per_survivor: Positive = 0.5  # the radius shrinks above this, and grows otherwise
    tolerance_share: Share = 0.5  # an equality's tolerance shrinks while more than this meet it
    tolerance_factor: Factor = 1.01


@inline
def pick_mate(rng: Rng, feasible: Array, first: int, seduction: bool) -> int:
    """Under seduction, a feasible parent mates with an infeasible one."""
    while True:
        mate = below(rng, feasible.size)
        if not (seduction and feasible[first] and feasible[mate]):
            return mate


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: AscheaParameters) -> None:
    rng, n, mu, lam = run.rng, lower.size, p.parents, p.children
    size = lam + mu  # rows [:lam] are the children and rows [lam:] their parents
    x, sigma, f = np.empty((size, n)), np.empty((size, n)), np.zeros(size)
    for i in range(lam, size):
        random_point(rng, lower, upper, x[i])
        for j in range(n):
            sigma[i, j] = p.initial_sigma * (upper[j] - lower[j] if p.sigma_is_relative else 1.0)
        if not running(run):
            return
        f[i], _ = evaluate(run, x[i])
        if i == lam:
            m = inequality_count(run) + equality_count(run)
            values = np.zeros((m, size))
        note_constraints(run, f[i] < math.inf, values, i)
    slack, alpha, radius = np.empty(m), np.empty(m), p.niche_radius
    first_slack_and_penalties(run, f, values, lam, p.penalty_weight, slack, alpha)
    fitness, feasible = np.empty(size), np.empty(size, np.bool_)
    ranks, order, chosen = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(mu, np.int64),
    )
    new_sigma, scratch, spare = np.empty((lam, n)), np.empty((lam, n)), np.empty(mu * n)
    spacing, reserved = niches(lower, upper, mu, size), round(p.reserved_share * mu)

    while True:
        penalise(f, values, slack, alpha, fitness, feasible)
        seduction = 0 < feasible[lam:].sum() < p.target_share * mu
        for k in range(lam):  # arithmetical crossover
            a = below(rng, mu)
            b = pick_mate(rng, feasible[lam:], a, seduction)
            w = uniform(rng) if uniform(rng) < p.crossover_rate else 0.0
            for j in range(n):
                x[k, j] = x[lam + a, j] + w * (x[lam + b, j] - x[lam + a, j])
                sigma[k, j] = new_sigma[k, j] = (1 - w) * sigma[lam + a, j] + w * sigma[lam + b, j]
        mutate_step_sizes(rng, new_sigma, scratch)
        for k in range(lam):  # self-adaptive Gaussian mutation
            if not running(run):
                return
            mutates = uniform(rng) < p.mutation_rate
            if mutates:
                copy(new_sigma[k], sigma[k])
            for j in range(n):
                step = sigma[k, j] * normal(rng) if mutates else 0.0
                x[k, j] = repaired(rng, x[k, j] + step, lower[j], upper[j], p.repair)
            f[k], _ = evaluate(run, x[k])
            note_constraints(run, f[k] < math.inf, values, k)

        penalise(f, values, slack, alpha, fitness, feasible)
        rank_by_value(fitness, ranks)
        order_from_ranks(ranks, order)
        cleared = select_survivors(
            x, feasible, order, reserved, radius, p.niche_capacity, spacing, chosen
        )
        if radius > 0:
            radius = adapted(radius, p.radius_factor, cleared > p.cleared_per_survivor * mu)
        for c in range(m):
            share = share_meeting(values[c], slack[c], chosen)
            alpha[c] = adapted(alpha[c], p.penalty_factor, share > p.target_share)
            if slack[c] > run.tolerance and share > p.tolerance_share:
                slack[c] = max(slack[c] / p.tolerance_factor, run.tolerance)
            promote(values[c].reshape(size, 1), chosen, mu, spare)
        for genes in (x, sigma, f.reshape(size, 1)):
            promote(genes, chosen, mu, spare)


aschea = Algorithm(
    name="aschea",
    label="ASCHEA",
    summary="(100+300) evolution strategy with adaptive penalties, segregation and niching",
    search=search,
    defaults=AscheaParameters(),
    budget=1_500_000,
    runs=31,
)
