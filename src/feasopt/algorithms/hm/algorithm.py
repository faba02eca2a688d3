"""Homomorphous maps (Koziel and Michalewicz, 1999): a GA whose every genotype is feasible."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from feasopt.algorithms.base import Algorithm, Choice, Parameters, Size
from feasopt.algorithms.hm.decoder import decode, decoder
from feasopt.algorithms.hm.gray_genes import (
    Scaling,
    claim_slot,
    cross_at,
    flip_bits,
    scale,
    spin_wheel,
    to_cube,
)
from feasopt.algorithms.parts.box import random_point
from feasopt.checks import Budget, Integer, Positive, Real, Share
from feasopt.engine.rng import below, uniform
from feasopt.engine.run import Run, copy, evaluate_objective, running, violation_at
from feasopt.jit import Floats, helper, inline, kernel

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


@helper
def find_reference(
    run: Run, lower: Floats, upper: Floats, samples: int, x: Floats, best: Floats
) -> float:
    """Sample until a point is feasible. Leaves the least violating in `best`."""
    least = math.inf
    for sample in range(samples):
        random_point(run.rng, lower, upper, x)
        violation = violation_at(run, x)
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


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: HmParameters) -> tuple[bool]:
    rng, n, size = run.rng, lower.size, p.population
    reference, y = np.empty(n), np.empty(n)
    violation = find_reference(run, lower, upper, p.reference_samples, y, reference)
    if violation > 0:
        evaluate_objective(run, reference, violation)
        return (False,)
    mapping = decoder(run, lower, upper, reference, p.pieces)
    seen, decoded = np.full((p.remembered, n), -1), np.empty((p.remembered, n))
    # One spare row takes the second child of the last pair, if the size is odd.
    genes, children = np.empty((size + 1, n), np.int64), np.zeros((size + 1, n), np.int64)
    f, chance = np.empty(size), np.empty(size)
    for i in range(size):
        for j in range(n):
            genes[i, j] = below(rng, 1 << p.bits)

    while True:
        for i in range(size):
            if not running(run):
                return (True,)
            slot, already_decoded = claim_slot(genes[i], seen)
            if not already_decoded:
                to_cube(genes[i], p.bits, y)
                decode(run, mapping, y, decoded[slot])
            f[i], _ = evaluate_objective(run, decoded[slot], 0.0)
        scale(f, p.scaling, p.deviations, chance)
        for i in range(0, size, 2):
            copy(genes[spin_wheel(rng, chance)], children[i])
            copy(genes[spin_wheel(rng, chance)], children[i + 1])
            if uniform(rng) < p.crossover_rate:
                cross_at(1 + below(rng, n * p.bits - 1), p.bits, children[i], children[i + 1])
        flip_bits(rng, flip_rate(run.evaluations / run.budget, p), p.bits, children.ravel())
        genes, children = children, genes


hm = Algorithm(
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
