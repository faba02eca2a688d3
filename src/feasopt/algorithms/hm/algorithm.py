"""Homomorphous maps (Koziel and Michalewicz, 1999): a GA whose every genotype is feasible."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Choice, Parameters, Settings, Size
from feasopt.algorithms.hm.decoder import decode
from feasopt.algorithms.hm.gray_genes import (
    Scaling,
    claim_slot,
    cross_at,
    flip_bits,
    nothing_seen,
    scale,
    spin_wheel,
    to_cube,
)
from feasopt.algorithms.hm.ray import ray_from
from feasopt.algorithms.hm.short_cuts import address, first_equality, sweep
from feasopt.algorithms.parts.box import starting_point
from feasopt.compiling.jit import Array, Floats, allocating, helper, inline, kernel
from feasopt.core.problem import Problem
from feasopt.engine.driver import Driver
from feasopt.engine.rng import Rng, below, uniform
from feasopt.engine.run import (
    EQUALITIES,
    Run,
    call_pointer,
    copy,
    evaluate,
    evaluate_objective,
    running,
    violation_at,
)
from feasopt.input_errors import Budget, Integer, Positive, Real, Share
from feasopt.problems.benchmark import Benchmark

SWEEP_PAYS_FROM = 20_000  # evaluations; a shorter run is not worth compiling one for
Rate = Annotated[Positive, Field(lt=1)]


class Decay(Choice):
    """Readings of "falls with exponent e", for the share s of the budget that is spent."""

    LATE = 0  # 1 − sᵉ
    EARLY = 1  # (1 − s)ᵉ


class HmParameters(Parameters):
    # All unconfirmed.
    population: Annotated[Size, Field(ge=2)] = 70
    bits: Annotated[Integer, Field(ge=2, le=31)] = 25
    pieces: Size = 20
    scaling: Scaling = Scaling.WINDOW
    deviations: Annotated[Real, Field(ge=0)] = 2.0
    crossover_rate: Share = 0.9
    first_flip_rate: Rate = 0.005
    last_flip_rate: Rate = 0.00005
    decay: Decay = Decay.LATE
    decay_exponent: Positive = 4.0
    reference_samples: Budget = 10_000_000
    # A short cut that changes no result: so many recent genotypes are not decoded again.
    remembered: Annotated[Size, Field(ge=1)] = 2048
    # For the studies. Records state them only where they are changed, so stored runs stay valid.
    best_share: Annotated[Real, Field(gt=1)] = 2.0
    widest_range: Annotated[Real, Field(ge=0)] = 0.0  # 0: the problem's own box
    OPTIONAL: ClassVar = ("best_share", "widest_range")


@allocating
def narrowed(lower: Floats, upper: Floats, widest: float) -> Floats:
    cut = np.empty(lower.size)
    for j in range(lower.size):
        cut[j] = min(upper[j], lower[j] + widest)
    return cut


@helper
def find_reference(
    run: Run, lower: Floats, upper: Floats, samples: int, screen: int, x: Floats, best: Floats
) -> float:
    """Try `x0`, then sample until a point is feasible. Leaves the least violating in `best`.

    `screen` is the address of `first_equality`, or 0.
    """
    least = math.inf
    for sample in range(samples):
        given = run.x0_pending
        starting_point(run, lower, upper, x)
        if screen and call_pointer(screen, x, run.h) and abs(run.h[0]) - run.tolerances[0] > least:
            run.constraint_calls += 1
            violation = math.inf
        else:
            violation = violation_at(run, x)
        if given:
            evaluate_objective(run, x, violation)
        if violation < least or sample == 0:
            least = violation
            copy(x, best)
        if least == 0 or run.stopped:
            break
    return least


@inline
def flip_rate(spent: float, p: HmParameters) -> float:
    e = p.decay_exponent
    left = 1 - spent**e if p.decay == Decay.LATE else (1 - spent) ** e
    return p.last_flip_rate + left * (p.first_flip_rate - p.last_flip_rate)


@inline
def breed(rng: Rng, genes: Array, chance: Floats, p: HmParameters, children: Array) -> None:
    """Pick pairs of parents by roulette, and cross most of them."""
    for i in range(0, chance.size, 2):
        mother, father = genes[spin_wheel(rng, chance)], genes[spin_wheel(rng, chance)]
        length = mother.size * p.bits
        cut = 1 + below(rng, length - 1) if uniform(rng) < p.crossover_rate else length
        cross_at(cut, p.bits, mother, father, children[i], children[i + 1])


@kernel
def search(
    run: Run, lower: Floats, upper: Floats, p: HmParameters, swept: int, screen: int
) -> bool:
    rng, n, size = run.rng, lower.size, p.population
    if p.widest_range:
        upper = narrowed(lower, upper, p.widest_range)
    reference, x = np.zeros(n), np.zeros(n)
    if find_reference(run, lower, upper, p.reference_samples, screen, x, reference) > 0:
        if running(run):
            evaluate(run, reference)
        return False
    ray = ray_from(run, lower, upper, reference, p.pieces, swept)
    intervals = np.zeros((p.pieces, 2))
    seen, decoded = nothing_seen(p.remembered, n), np.zeros((p.remembered, n))
    # One spare row takes the second child of the last pair, if the size is odd.
    genes, children = np.zeros((size + 1, n), np.int64), np.zeros((size + 1, n), np.int64)
    y, f, chance = np.zeros((size + 1, n)), np.zeros(size), np.zeros(size)
    for i in range(size):
        for j in range(n):
            genes[i, j] = below(rng, 1 << p.bits)

    while True:
        to_cube(genes.ravel(), p.bits, y.ravel())
        for i in range(size):
            if not running(run):
                return True
            slot, already_decoded = claim_slot(genes[i], seen)
            if not already_decoded:
                decode(run, ray, intervals, y[i], decoded[slot])
            f[i], _ = evaluate_objective(run, decoded[slot], 0.0)
        scale(f, p.scaling, p.deviations, p.best_share, chance)
        breed(rng, genes, chance, p, children)
        flip_bits(rng, flip_rate(run.evaluations / run.budget, p), p.bits, children.ravel())
        genes, children = children, genes


class Hm(Algorithm):
    """On a user's own problem, the budget also bounds the search for a reference point."""

    def settings(
        self, problem: Problem, changes: Mapping[str, Any], *others: Any, **named: Any
    ) -> Settings:
        settings = super().settings(problem, changes, *others, **named)
        if isinstance(problem, Benchmark) or "reference_samples" in changes:
            return settings
        samples = min(settings.parameters.reference_samples, settings.max_evaluations)
        return super().settings(
            problem, {**changes, "reference_samples": samples}, *others, **named
        )

    def carry_out(self, driver: Driver, settings: Settings) -> None:
        p, problem = settings.parameters, driver.problem
        pays = settings.max_evaluations >= SWEEP_PAYS_FROM
        swept = address(sweep, problem, p.pieces + 1) if pays else 0
        screen = address(first_equality, problem) if problem.functions[EQUALITIES] else 0
        found = driver.execute(search, p.as_record(), swept, screen)
        driver.drawn = {"reference_found": float(found)}
        if not found and not driver.run["stopped"]:
            samples = p.reference_samples
            is_capped = samples == settings.max_evaluations
            bound = ", a search that the budget bounds" if is_capped else ""
            driver.message = (
                f"hm found no feasible reference point in {samples:,} samples{bound}. "
                "Give a feasible x0, or raise reference_samples."
            )


hm = Hm(
    name="hm",
    label="HM",
    summary="Gray-coded genetic algorithm on a homomorphous map of the feasible region",
    search=search,
    defaults=HmParameters(),
    budget=1_400_000,
    runs=20,
    reports=("reference_found",),
    paced=True,
)
