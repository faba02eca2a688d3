"""Our optimisers against their peers, side by side, as a Markdown table of speed ratios."""

import time
from functools import partial

import numpy as np
import pygmo
import pymoo.optimize
import pymoo.problems
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.sres import SRES
from scipy import optimize, stats

from feasopt import get_problem, minimize
from feasopt.problems import NAMES

F, CR, SIZE = 0.6, 0.9, 60


def ours(algorithm, name, budget, seed):
    fixed = {"f_min": F, "f_max": F, "cr_min": CR, "cr_max": CR} if algorithm == "chde" else {}
    return minimize(name, algorithm, seed=seed, max_evaluations=budget, **fixed).nfev


def pygmo_de(name, budget, seed):
    problem = pygmo.unconstrain(pygmo.cec2006(int(name[1:])), "kuri")
    method = pygmo.de(budget // SIZE - 1, F, CR, variant=7, ftol=0, xtol=0, seed=seed)
    population = pygmo.algorithm(method).evolve(pygmo.population(problem, SIZE, seed=seed))
    return population.problem.get_fevals()


def scipy_de(name, budget, seed):
    """It is given our compiled functions, so only the optimiser's own time differs."""
    problem = get_problem(name)
    objective, g, h = problem.functions
    limits = [(g, -np.inf, 0), (h, -1e-4, 1e-4)]
    shape = SIZE, problem.lower.size
    result = optimize.differential_evolution(
        objective,
        optimize.Bounds(problem.lower, problem.upper),
        constraints=[optimize.NonlinearConstraint(*limit) for limit in limits if limit[0]],
        init=np.random.default_rng(seed).uniform(problem.lower, problem.upper, shape),
        strategy="rand1bin",
        mutation=F,
        recombination=CR,
        maxiter=budget // SIZE - 1,
        tol=0,
        polish=False,
        rng=seed,
    )
    return (result.nit + 1) * SIZE


def with_pymoo(method, name, budget, seed):
    problem = pymoo.problems.get_problem(f"g{int(name[1:])}")
    result = pymoo.optimize.minimize(problem, method(), ("n_eval", budget), seed=seed)
    return result.algorithm.evaluator.n_eval


pymoo_de = partial(with_pymoo, partial(DE, SIZE, variant="DE/rand/1/bin", F=F, CR=CR))
pymoo_sres = partial(with_pymoo, partial(SRES, n_offsprings=200, rule=0.15))

# Our algorithm, its peer, the evaluations that both get, and how many timed runs the peer gets.
RACES = {
    "`chde` / pygmo": ("chde", pygmo_de, 348_000, 5),
    "`chde` / scipy": ("chde", scipy_de, 34_800, 1),
    "`chde` / pymoo": ("chde", pymoo_de, 34_800, 1),
    "`sr` / pymoo": ("sr", pymoo_sres, 35_000, 1),
}


def seconds_per_evaluation(solve, name, budget, seed):
    start = time.perf_counter()
    evaluations = solve(name, budget, seed)
    return (time.perf_counter() - start) / evaluations


def ratio(name, algorithm, peer, budget, repeats):
    """The two take turns, so a busy spell of the machine slows both."""
    own = partial(ours, algorithm)
    for solve in (own, peer):
        solve(name, 600, 0)  # compile and import
    ratios = []
    for seed in range(repeats):
        times = [seconds_per_evaluation(s, name, budget, seed) for s in (own, own, peer, own, own)]
        ratios.append(times.pop(2) / np.median(times))
    return np.median(ratios)


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    print_row("problem", *RACES)
    print_row("---", *["--:"] * len(RACES))
    rows = []
    for name in NAMES:
        rows.append([ratio(name, *race) for race in RACES.values()])
        print_row(name, *(f"{value:.1f}×" for value in rows[-1]))
    print_row("geometric mean", *(f"{value:.1f}×" for value in stats.gmean(rows)))
