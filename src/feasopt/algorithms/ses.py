"""SES, the Simple Evolution Strategy (Mezura-Montes and Coello, 2003, Figure 1)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Choice
from feasopt.algorithms.handlers import HandlerParameters, hopeless_above, survives
from feasopt.algorithms.parts.box import Repair, repaired, starting_point
from feasopt.algorithms.parts.precision import round_to_single, stored
from feasopt.compiling.jit import Floats, inline, kernel
from feasopt.engine.rng import normal
from feasopt.engine.run import Run, copy, evaluate, evaluate_challenger, running
from feasopt.input_errors import Positive

SMALLEST_SIGMA = 1e-290  # below this, steps are denormal numbers, which are slow


class Window(Choice):
    """Over which generations the success rate is taken."""

    LAST_N = 0
    WHOLE_RUN = 1


class SesParameters(HandlerParameters):
    # The paper states none of these.
    c: Annotated[Positive, Field(le=1)] = 0.999
    initial_sigma: Positive = 4.0
    window: Window = Window.LAST_N
    repair: Repair = Repair.REFLECT
    accept_ties: bool = False
    single_precision: bool = False


@inline
def one_fifth_rule(sigma: float, successes: int, trials: int, c: float) -> float:
    if 5 * successes > trials:
        return sigma / c
    if 5 * successes < trials:
        return max(sigma * c, SMALLEST_SIGMA)
    return sigma


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: SesParameters) -> tuple[float]:
    rng, n, sigma = run.rng, lower.size, p.initial_sigma
    x, child = np.empty(n), np.empty(n)
    starting_point(run, lower, upper, x)
    f, violation = evaluate(run, x)
    epsilon = violation  # the starting point is the whole first population
    t = successes = trials = 0

    while running(run):
        # The paper makes μ mutants and copies each coordinate from a random one. None of them is
        # evaluated, so that is one Gaussian step per coordinate, whatever μ is.
        for j in range(n):
            child[j] = repaired(rng, x[j] + sigma * normal(rng), lower[j], upper[j], p.repair)
        if p.single_precision:
            round_to_single(child, lower, upper)
        child_f, child_violation = evaluate_challenger(run, child, hopeless_above(violation, p))
        child_f = stored(child_f, p.single_precision)
        if survives(run, child_f, child_violation, f, violation, p, epsilon):
            copy(child, x)
            f, violation = child_f, child_violation
            successes += 1
        t, trials = t + 1, trials + 1
        if t % n == 0:
            sigma = one_fifth_rule(sigma, successes, trials, p.c)
            if p.window == Window.LAST_N:
                successes = trials = 0
    return (sigma,)


ses = Algorithm(
    name="ses",
    label="SES",
    summary="(μ+1) evolution strategy under the feasibility rules, with the 1/5 success rule",
    search=search,
    defaults=SesParameters(),
    budget=350_000,
    reports=("final_sigma",),
)
