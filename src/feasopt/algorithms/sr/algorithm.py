"""Stochastic ranking (Runarsson and Yao, 2000), with the details of its authors' program."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.parts.box import starting_point
from feasopt.algorithms.parts.strategy import mutate_step_sizes, take
from feasopt.algorithms.sr.stochastic_sort import MAX_POINTS, stochastic_sort, workspace
from feasopt.compiling.jit import Floats, inline, kernel
from feasopt.core.rules import excess
from feasopt.engine.rng import Rng, below, normal
from feasopt.engine.run import Run, equality_count, evaluate, inequality_count, running
from feasopt.input_errors import InputError, Share

REDRAWS = 10


class SrParameters(Parameters):
    parents: Size = 30
    children: Annotated[Size, Field(le=MAX_POINTS)] = 200
    pf: Share = 0.45

    @model_validator(mode="after")
    def _enough_children(self) -> Self:
        if self.parents > self.children:
            raise InputError(f"parents = {self.parents} exceeds children = {self.children}")
        return self


@inline
def squared_violation(run: Run, violation: float) -> float:
    """The sum of squared excesses at the point just evaluated."""
    if violation == 0 or violation == math.inf:
        return violation
    total = 1e-300  # an excess whose square underflows is still an excess
    for k in range(inequality_count(run)):
        total += excess(run.g[k]) ** 2
    for k in range(equality_count(run)):
        total += excess(abs(run.h[k]) - run.tolerances[k]) ** 2
    return total


@inline
def step_within(rng: Rng, start: float, sigma: float, low: float, high: float) -> float:
    """A Gaussian step, redrawn while it leaves the box; after too many tries, no step."""
    for _ in range(1 + REDRAWS):
        value = start + sigma * normal(rng)
        if (low <= value) & (value <= high):
            return value
    return start


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: SrParameters) -> None:
    rng, n, mu, lam = run.rng, lower.size, p.parents, p.children
    x, sigma, scratch = np.empty((lam, n)), np.empty((lam, n)), np.empty((lam, n))
    parent_x, parent_sigma = np.empty((mu, n)), np.empty((mu, n))
    f, phi, order, sorter = np.empty(lam), np.empty(lam), np.empty(lam, np.int64), workspace(lam)
    largest_sigma = np.empty(n)
    for k in range(lam):
        starting_point(run, lower, upper, x[k])
        for j in range(n):
            sigma[k, j] = largest_sigma[j] = (upper[j] - lower[j]) / math.sqrt(n)

    while True:
        for k in range(lam):
            if not running(run):
                return
            f[k], violation = evaluate(run, x[k])
            phi[k] = squared_violation(run, violation)
        stochastic_sort(rng, f, phi, p.pf, sorter, order)
        take(x, order, parent_x)
        take(sigma, order, parent_sigma)
        for k in range(lam):  # child k descends from rank k mod μ; only σ is recombined
            i = k % mu
            for j in range(n):
                sigma[k, j] = 0.5 * (parent_sigma[i, j] + parent_sigma[below(rng, mu), j])
        mutate_step_sizes(rng, sigma, scratch)
        for k in range(lam):
            i = k % mu
            for j in range(n):
                sigma[k, j] = min(sigma[k, j], largest_sigma[j])
                x[k, j] = step_within(rng, parent_x[i, j], sigma[k, j], lower[j], upper[j])


sr = Algorithm(
    name="sr",
    label="SR",
    summary="(30,200) evolution strategy with stochastic ranking",
    search=search,
    defaults=SrParameters(),
    budget=350_000,
    budgets={"g12": 35_000},
)
