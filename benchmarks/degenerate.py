"""Random convex problems whose minimum has more active constraints than variables.

    python benchmarks/degenerate.py [--sizes N ...] [--seeds SEED ...] [--kinds KIND ...]

The minimum of each problem is known. The script prints a line for each run, and its exit status is
1 if any run misses the minimum.
"""

import argparse
import sys

import numpy as np
from scipy.optimize import linprog

from feasopt import minimize

MINIMUM = 1.0  # of every problem
ACCURACY = 1e-6
# Evaluations per variable. A run goes on after an early success, so that it also refines its point.
LEAST_BUDGET, MOST_BUDGET = 40, 400


def _problem(rng, best, equalities, inequalities, lower=-5.0):
    """Return the arguments of `minimize` for a problem whose minimum is at `best`.

    The two matrices hold the normals of linear constraints, which are all active at `best`. The
    objective's gradient there is a combination of them that meets the KKT conditions.
    """
    gradient = -rng.uniform(0.1, 1, len(inequalities)) @ inequalities
    gradient -= rng.normal(size=len(equalities)) @ equalities
    gradient = gradient + rng.uniform(0.1, 1, best.size) * np.equal(best, lower)
    curvatures = rng.uniform(0.1, 1, best.size)
    if rng.random() < 0.5:  # a linear programme
        curvatures[:] = 0
    return {
        "problem": lambda x: MINIMUM + gradient @ (x - best) + curvatures @ (x - best) ** 2,
        "bounds": [(lower, 5.0)] * best.size,
        "equalities": (lambda x: equalities @ (x - best)) if len(equalities) else None,
        "inequalities": (lambda x: inequalities @ (x - best)) if len(inequalities) else None,
    }


def _incidence(rng, nodes, arcs):
    """Return the node-arc matrix of a ring with random chords, so that each arc is on a cycle."""
    tails = np.append(np.arange(nodes), rng.integers(nodes, size=arcs - nodes))
    heads = (tails + np.append(np.ones(nodes, int), rng.integers(1, nodes, arcs - nodes))) % nodes
    return (np.eye(nodes)[tails] - np.eye(nodes)[heads]).T


def levels(rng, n):
    """All variables but two are tied to each other in a random tree, and all of those end at 0."""
    identity, best = np.eye(n), np.append(rng.uniform(-2, 2, 2), np.zeros(n - 2))
    ties = np.array([identity[j] - identity[rng.integers(2, j)] for j in range(3, n)])
    return _problem(rng, best, ties, -identity[2:])


def flows(rng, n):
    """Flows are balanced at each node of a network, and inequalities stop most of them at 0."""
    best = np.where(rng.random(n) < 0.25, rng.uniform(0.5, 3, n), 0)
    return _problem(rng, best, _incidence(rng, 2 * n // 3, n), -np.eye(n)[best == 0])


def bounded_flows(rng, n):
    """Flows are balanced at each node of a network, and bounds stop most of them at 0."""
    best = np.where(rng.random(n) < 0.25, rng.uniform(0.5, 3, n), 0)
    return _problem(rng, best, _incidence(rng, 2 * n // 3, n), np.empty((0, n)), lower=0.0)


def one_way_flows(rng, n):
    """Goods cross a network without cycles, whose balances force many of the flows to be 0."""
    nodes = 3 * n // 5
    tails = rng.integers(nodes - 1, size=n)
    incidence = (np.eye(nodes)[tails] - np.eye(nodes)[rng.integers(tails + 1, nodes)]).T
    supplies = incidence @ np.where(rng.random(n) < 0.2, rng.integers(1, 4, n), 0)
    costs = rng.uniform(-1, 2, n)
    least = linprog(costs, A_eq=incidence, b_eq=supplies, bounds=(0, 5)).fun
    return {
        "problem": lambda x: MINIMUM + costs @ x - least,
        "bounds": [(-5, 5)] * n,
        "equalities": lambda x: incidence @ x - supplies,
        "inequalities": np.negative,
    }


def stocks(rng, n):
    """A stock decays from one period to the next, is topped up by orders, and ends at 0."""
    periods, identity = n // 2, np.eye(n)
    stock, orders = identity[:periods], identity[periods : 2 * periods]
    balances = stock[1:] - rng.uniform(0.8, 1, (periods - 1, 1)) * stock[:-1] - orders[1:]
    return _problem(rng, np.zeros(n), balances, -identity)


def corner(rng, n):
    """Twice as many dense inequalities as variables meet at one point, on a few equalities."""
    inward, normals = rng.normal(size=n), rng.normal(size=(2 * n + n // 4, n))
    equalities, inequalities = normals[2 * n :], normals[: 2 * n]
    equalities -= np.outer(equalities @ inward, inward) / (inward @ inward)
    inequalities *= -np.sign(inequalities @ inward)[:, None]
    return _problem(rng, rng.uniform(-2, 2, n), equalities, inequalities)


def repeated_equalities(rng, n):
    """There are more equalities than variables, but they are combinations of half as many."""
    equalities = rng.normal(size=(n + 3, n // 2)) @ rng.normal(size=(n // 2, n)) / n
    best = np.where(rng.random(n) < 0.5, rng.uniform(0.5, 3, n), 0)
    return _problem(rng, best, equalities, -np.eye(n)[best == 0])


KINDS = {
    kind.__name__: kind
    for kind in (levels, flows, bounded_flows, one_way_flows, stocks, corner, repeated_equalities)
}


def _is_solved(result):
    return result.feasible and abs(result.fun - MINIMUM) <= ACCURACY


def solve(kind, n, seed):
    """Solve one problem, print how it went, and return whether the minimum was found."""
    arguments = KINDS[kind](np.random.default_rng([seed, n]), n)
    result = minimize(
        arguments.pop("problem"),
        **arguments,
        seed=seed,
        max_evaluations=MOST_BUDGET * n,
        callback=lambda best: best.nfev >= LEAST_BUDGET * n and _is_solved(best),
    )
    solved = result.success and _is_solved(result)
    print(
        f"{'solved' if solved else 'MISSED'}: {kind}, {n} variables, seed {seed}, "
        f"error {result.fun - MINIMUM:.0e}, violation {result.violation:.0e}, "
        f"{result.nfev:,} evaluations",
        flush=True,
    )
    return solved


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[5, 12, 30, 60, 100])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    given = parser.parse_args()
    solved = [
        solve(kind, n, seed) for kind in given.kinds for n in given.sizes for seed in given.seeds
    ]
    sys.exit(not all(solved))
