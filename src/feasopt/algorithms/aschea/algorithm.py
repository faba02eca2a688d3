"""ASCHEA, the adaptive segregational algorithm (Ben Hamida and Schoenauer, 2002)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.aschea.penalties import (
    Penalties,
    adapted,
    first_penalties,
    note_scores,
    penalise,
    share_meeting,
)
from feasopt.algorithms.aschea.segregation import niches, select_survivors
from feasopt.algorithms.aschea.variation import mutate, recombine
from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.parts.box import Repair, starting_point
from feasopt.algorithms.parts.ranking import sort_by_value
from feasopt.algorithms.parts.strategy import promote_columns, promote_rows
from feasopt.compiling.jit import Array, Floats, allocating, helper, kernel
from feasopt.engine.run import Run, equality_count, evaluate, inequality_count, running
from feasopt.input_errors import Positive, Share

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


@helper
def evaluate_rows(run: Run, x: Floats, start: int, stop: int, scores: Floats) -> None:
    for i in range(start, stop):
        if running(run):
            f, violation = evaluate(run, x[i])
            note_scores(run, f, violation, scores, i)


@allocating
def first_parents(
    run: Run, lower: Floats, upper: Floats, p: AscheaParameters
) -> tuple[Floats, Floats, Floats]:
    """Points, step sizes and scores. The children come first in each, and their parents last."""
    first, size = p.children, p.children + p.parents
    x, sigma = np.zeros((size, lower.size)), np.zeros((size, lower.size))
    for i in range(first, size):
        starting_point(run, lower, upper, x[i])
        for j in range(lower.size):
            sigma[i, j] = p.initial_sigma * (upper[j] - lower[j] if p.sigma_is_relative else 1.0)
    f, violation = evaluate(run, x[first])  # only now is the number of constraints known
    scores = np.zeros((inequality_count(run) + equality_count(run) + 1, size))
    note_scores(run, f, violation, scores, first)
    evaluate_rows(run, x, first + 1, size, scores)
    return x, sigma, scores


@helper
def adapt(penalties: Penalties, scores: Floats, survivors: Array, p: AscheaParameters) -> None:
    """Steer the share of survivors that meet each constraint, and tighten the equalities."""
    alpha, slack, least_slack = penalties
    for c in range(alpha.size):
        share = share_meeting(scores[c], slack[c], survivors)
        alpha[c] = adapted(alpha[c], p.penalty_factor, share > p.target_share)
        if share > p.tolerance_share:
            slack[c] = max(slack[c] / p.tolerance_factor, least_slack[c])


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: AscheaParameters) -> None:
    rng, n, mu, lam = run.rng, lower.size, p.parents, p.children
    fitness, feasible = np.zeros(lam + mu), np.empty(lam + mu, np.bool_)
    order, survivors = np.empty(lam + mu, np.int64), np.empty(mu, np.int64)
    steps, spare_rows, spare = np.zeros((lam, n)), np.zeros((mu, n)), np.zeros(mu)
    sorting, spacing = np.zeros((3, lam + mu + 1), np.int64), niches(lower, upper, mu, lam + mu)
    radius, reserved = p.niche_radius, round(p.reserved_share * mu)
    x, sigma, scores = first_parents(run, lower, upper, p)
    penalties = first_penalties(run, scores, lam, p.penalty_weight)

    while running(run):
        penalise(scores, penalties, fitness, feasible)
        recombine(rng, x, sigma, feasible[lam:], p.target_share, p.crossover_rate)
        mutate(rng, x[:lam], sigma[:lam], lower, upper, p.mutation_rate, p.repair, steps)
        evaluate_rows(run, x, 0, lam, scores)
        penalise(scores, penalties, fitness, feasible)
        sort_by_value(fitness, sorting, order)
        cleared = select_survivors(
            x, feasible, order, reserved, radius, p.niche_capacity, spacing, survivors
        )
        if radius > 0:
            radius = adapted(radius, p.radius_factor, cleared > p.cleared_per_survivor * mu)
        adapt(penalties, scores, survivors, p)
        promote_rows(x, survivors, spare_rows)
        promote_rows(sigma, survivors, spare_rows)
        promote_columns(scores, survivors, spare)


aschea = Algorithm(
    name="aschea",
    label="ASCHEA",
    summary="(100+300) evolution strategy with adaptive penalties, segregation and niching",
    search=search,
    defaults=AscheaParameters(),
    budget=1_500_000,
    runs=31,
)
