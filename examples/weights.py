"""A way of handling constraints of your own, which needs the value of each."""

import numpy as np


def search(run, population=40, growth=1.1):
    """Differential evolution with a penalty, whose weight adapts for each constraint."""

    def evaluate(points):
        f, g, h = run.evaluate_full(points)
        excess = np.maximum(np.hstack([g, abs(h) - run.tolerance]), 0)
        return np.column_stack([f, excess])

    def penalised(values):
        total = values[:, 0] + values[:, 1:] @ weights
        return np.where(np.isfinite(total), total, np.inf)  # an undefined point loses

    parents = run.rng.uniform(run.lower, run.upper, (population, len(run.lower)))
    values = evaluate(parents)
    weights = np.ones(values.shape[1] - 1)
    while run.remaining:
        base, plus, minus = parents[run.rng.integers(population, size=(3, population))]
        mutants = base + run.rng.uniform(0.5, 0.9) * (plus - minus)
        children = np.where(run.rng.random(parents.shape) < 0.9, mutants, parents)
        children = children.clip((parents + run.lower) / 2, (parents + run.upper) / 2)
        new = evaluate(children)
        wins = penalised(new) <= penalised(values)
        parents[wins], values[wins] = children[wins], new[wins]
        # A constraint weighs more while most parents break it, and slowly less otherwise.
        is_broken = (values[:, 1:] > 0).mean(axis=0) > 0.5
        weights = np.clip(weights * np.where(is_broken, growth, growth**-0.1), 1e-12, 1e12)
