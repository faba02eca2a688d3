"""The four evolution strategies that the SES paper tried beside SES.

(μ+λ) and (μ,λ), each with and without correlated mutation, under the feasibility rules.
"""

from typing import Self

import numpy as np
from pydantic import model_validator

from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.parts.box import Repair, random_population, repaired
from feasopt.algorithms.parts.ranking import order_from_ranks, rank_by_rules
from feasopt.algorithms.parts.strategy import (
    mutate_angles,
    mutate_step_sizes,
    promote,
    recombine_discretely,
    rotate,
)
from feasopt.checks import InputError, Positive
from feasopt.engine.rng import normal
from feasopt.engine.run import Run, evaluate, running
from feasopt.jit import Floats, kernel


class EsParameters(Parameters):
    keep_parents: bool
    correlated: bool
    # The paper states none of these.
    parents: Size = 100
    children: Size = 300
    initial_sigma: Positive = 3.0
    angle_step: Positive = 0.0873
    repair: Repair = Repair.REFLECT

    @model_validator(mode="after")
    def _enough_children(self) -> Self:
        if self.parents > self.children and not self.keep_parents:
            raise InputError(f"parents = {self.parents} exceeds children = {self.children}")
        return self


@kernel
def search(run: Run, lower: Floats, upper: Floats, p: EsParameters) -> None:
    rng, n, mu, lam = run.rng, lower.size, p.parents, p.children
    planes = n * (n - 1) // 2 if p.correlated else 0
    # Rows [:lam] are the children and rows [lam:] their parents, so a child wins a tie.
    size = lam + mu
    x, f, violation = np.empty((size, n)), np.empty(size), np.empty(size)
    sigma, angles = np.full((size, n), p.initial_sigma), np.zeros((size, planes))
    ranks, order = np.empty(size, np.int64), np.empty(size, np.int64)
    z, sines, cosines = np.empty(n), np.empty(planes), np.empty(planes)
    scratch, spare = np.empty((lam, n)), np.empty(mu * max(n, planes))
    random_population(run, lower, upper, x[lam:], f[lam:], violation[lam:])

    while True:
        for genes in (x, sigma, angles):
            recombine_discretely(rng, genes[lam:], genes[:lam])
        mutate_step_sizes(rng, sigma[:lam], scratch)
        for k in range(lam):
            if not running(run):
                return
            for j in range(n):
                z[j] = sigma[k, j] * normal(rng)
            if p.correlated:
                mutate_angles(rng, angles[k], p.angle_step, sines)
                rotate(z, angles[k], sines, cosines)
            for j in range(n):
                x[k, j] = repaired(rng, x[k, j] + z[j], lower[j], upper[j], p.repair)
            f[k], violation[k] = evaluate(run, x[k])
        candidates = size if p.keep_parents else lam
        rank_by_rules(f[:candidates], violation[:candidates], ranks)
        order_from_ranks(ranks[:candidates], order)
        for genes in (x, sigma, angles, f.reshape(size, 1), violation.reshape(size, 1)):
            promote(genes, order, mu, spare)


def _strategy(name: str, keep_parents: bool, correlated: bool) -> Algorithm:
    kind = "(μ+λ)" if keep_parents else "(μ,λ)"
    return Algorithm(
        name=name,
        label=f"{kind}{' corr.' if correlated else ''}",
        summary=f"{kind} evolution strategy with{'' if correlated else 'out'} correlated mutation",
        search=search,
        defaults=EsParameters(keep_parents=keep_parents, correlated=correlated),
        budget=350_000,
    )


es_plus = _strategy("es_plus", keep_parents=True, correlated=False)
es_plus_corr = _strategy("es_plus_corr", keep_parents=True, correlated=True)
es_comma = _strategy("es_comma", keep_parents=False, correlated=False)
es_comma_corr = _strategy("es_comma_corr", keep_parents=False, correlated=True)
