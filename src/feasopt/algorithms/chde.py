"""CHDE (Mezura-Montes, Coello and Tun-Morales, 2004, Figure 2) and its parent DE (Figure 1)."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Size
from feasopt.algorithms.handlers import HandlerParameters, first_epsilon, hopeless_above, survives
from feasopt.algorithms.parts.box import Repair, random_population, repaired
from feasopt.algorithms.parts.coins import coin_tray, toss
from feasopt.algorithms.parts.donors import Donors, pick_donors
from feasopt.algorithms.parts.precision import round_to_single, stored
from feasopt.compiling.jit import Floats, kernel
from feasopt.engine.rng import below, between
from feasopt.engine.run import Run, copy, evaluate_challenger, running
from feasopt.input_errors import Positive, Share


class ChdeParameters(HandlerParameters):
    population: Annotated[Size, Field(ge=4)] = 60
    f_min: Positive = 0.3
    f_max: Positive = 0.9
    cr_min: Share = 0.8
    cr_max: Share = 1.0
    immediate_replacement: bool = True
    repair: Repair = Repair.REFLECT
    # Left open by the paper.
    donors: Donors = Donors.DISTINCT
    accept_ties: bool = False
    # Departures from the paper, for the studies.
    single_precision: bool = False
    redraw_each_generation: bool = False


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: ChdeParameters) -> tuple[float, float]:
    rng, size, n = run.rng, p.population, lower.size
    F, CR = between(rng, p.f_min, p.f_max), between(rng, p.cr_min, p.cr_max)
    x, f, violation = np.empty((size, n)), np.empty(size), np.empty(size)
    random_population(run, lower, upper, x, f, violation)
    epsilon = first_epsilon(violation)
    # The paper's change 2: a winning child enters the current generation too.
    next_x = x if p.immediate_replacement else x.copy()
    u, crosses = np.empty(n), coin_tray(size * n)

    while running(run):
        toss(rng, CR, crosses)  # this generation's "rand[0, 1) < CR", all at once
        for i in range(size):
            if not running(run):
                break
            r1, r2, r3 = pick_donors(rng, size, i, p.donors)
            j_rand = below(rng, n)
            for j in range(n):
                mutant = x[r3, j] + F * (x[r1, j] - x[r2, j])
                value = mutant if crosses[i * n + j] | (j == j_rand) else x[i, j]
                u[j] = repaired(rng, value, lower[j], upper[j], p.repair)  # change 3
            if p.single_precision:
                round_to_single(u, lower, upper)
            u_f, u_violation = evaluate_challenger(run, u, hopeless_above(violation[i], p))
            u_f = stored(u_f, p.single_precision)
            if survives(run, u_f, u_violation, f[i], violation[i], p, epsilon):  # change 1
                copy(u, next_x[i])
                f[i], violation[i] = u_f, u_violation
        if not p.immediate_replacement:
            for i in range(size):
                copy(next_x[i], x[i])
        if p.redraw_each_generation:
            F, CR = between(rng, p.f_min, p.f_max), between(rng, p.cr_min, p.cr_max)
    return F, CR


chde = Algorithm(
    name="chde",
    label="CHDE",
    summary="differential evolution under the feasibility rules, with immediate replacement",
    search=search,
    defaults=ChdeParameters(),
    budget=348_000,
    reports=("F", "CR"),
    tolerances={"g03": 1e-3, "g11": 1e-3, "g13": 1e-3},
)
de = replace(
    chde,
    name="de",
    label="DE",
    summary="CHDE with replacement at the end of each generation",
    defaults=ChdeParameters(immediate_replacement=False),
)
