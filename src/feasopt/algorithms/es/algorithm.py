"""The four evolution strategies that the SES paper tried beside SES.

(μ+λ) and (μ,λ), each with and without correlated mutation, under the feasibility rules.
"""

from typing import Self

import numpy as np
from pydantic import model_validator

from feasopt.algorithms.base import Algorithm, Parameters, Size
from feasopt.algorithms.es.operators import (
    mutate_angles,
    recombine_discretely,
    rotate,
    selection_keys,
)
from feasopt.algorithms.parts.box import Repair, random_population, repaired
from feasopt.algorithms.parts.ranking import sort_by_value
from feasopt.algorithms.parts.strategy import promote_columns, promote_rows, self_adaptive_steps
from feasopt.compiling.jit import Floats, kernel
from feasopt.engine.run import Run, evaluate, running
from feasopt.input_errors import InputError, Positive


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
    # Individuals [:lam] are the children and [lam:] their parents, so a child wins a tie.
    size = lam + mu
    x, sigma = np.zeros((size, n)), np.full((size, n), p.initial_sigma)
    angles, scores, z = np.zeros((planes, size)), np.zeros((2, size)), np.zeros((n, lam))
    f, violation, keys = scores[0], scores[1], np.zeros(size if p.keep_parents else lam)
    sorting, order = np.zeros((3, size + 1), np.int64), np.empty(keys.size, np.int64)
    picks, noise = np.empty(lam + 3, np.uint64), np.zeros(lam)
    steps, spare_rows, spare = np.zeros((lam, n)), np.zeros((mu, n)), np.zeros(mu)
    random_population(run, lower, upper, x[lam:], f[lam:], violation[lam:])

    while True:
        recombine_discretely(rng, x.T, lam, picks)
        recombine_discretely(rng, sigma.T, lam, picks)
        self_adaptive_steps(rng, sigma[:lam], steps)
        if p.correlated:
            recombine_discretely(rng, angles, lam, picks)
            mutate_angles(rng, angles, p.angle_step, noise)
            rotate(steps, angles, z)
        for k in range(lam):
            if not running(run):
                return
            for j in range(n):
                x[k, j] = repaired(rng, x[k, j] + steps[k, j], lower[j], upper[j], p.repair)
            f[k], violation[k] = evaluate(run, x[k])
        selection_keys(f, violation, mu, keys)
        sort_by_value(keys, sorting, order)
        for rows in (x, sigma):
            promote_rows(rows, order, spare_rows)
        for columns in (angles, scores):
            promote_columns(columns, order, spare)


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
