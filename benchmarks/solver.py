"""`chde_sqp` where the field benchmark does not look: python benchmarks/solver.py [PART ...]"""

import argparse
import resource
import statistics

import numpy as np
from awkward import AWKWARD

from feasopt import Problem, get_problem, minimize
from feasopt.problems import NAMES

BUDGET, SUCCESS = 100_000, 1e-4


class Solved(Exception):
    pass


def evaluations_to_solve(case, algorithm, seed):
    """None if no feasible point whose true objective meets the target is evaluated."""
    noise, count = np.random.default_rng(seed), 0

    def objective(x):
        nonlocal count
        count, value = count + 1, case.objective(x)
        if value <= case.target and max(case.inequalities(x)) <= 0:
            raise Solved
        return value * (1 + case.noise * noise.normal())

    problem = Problem(objective, case.bounds, case.inequalities, integrality=case.integrality)
    try:
        minimize(problem, algorithm, seed=seed, max_evaluations=BUDGET)
    except Solved:
        return count
    return None


def awkward(seeds):
    print("| problem | `chde_sqp` solves | in | `chde_plus` solves | in | ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, case in AWKWARD.items():
        cells, expected = [name], []
        for algorithm in ("chde_sqp", "chde_plus"):
            times = [evaluations_to_solve(case, algorithm, seed) for seed in seeds]
            solved = len(times) - times.count(None)
            expected.append(sum(time or BUDGET for time in times) / solved if solved else np.inf)
            cells += [f"{solved} of {len(times)}", f"{expected[-1]:,.0f}"]
        print("|", " | ".join(cells), f"| {expected[0] / expected[1]:.2f} |", flush=True)


def unbudgeted(seeds):
    print("| problem | successes | median evaluations |\n|---|--:|--:|")
    for name in NAMES:
        target = get_problem(name).best_known + SUCCESS
        results = [minimize(name, seed=seed) for seed in seeds]
        successes = sum(result.feasible and result.fun <= target for result in results)
        spent = statistics.median(result.nfev for result in results)
        print(f"| {name} | {successes} of {len(seeds)} | {spent:,.0f} |", flush=True)


def large(seeds):
    print("| variables | relative error | evaluations | peak memory |\n|--:|--:|--:|--:|")
    for n, budget in ((50, None), (200, None), (1000, 20_000)):
        weights = np.arange(1, n + 1)
        result = minimize(
            lambda x, weights: weights @ x**2,
            [(-5, 5)] * n,
            args=(weights,),
            equalities=lambda x: x.sum() - 1,
            seed=seeds[0],
            max_evaluations=budget,
        )
        best = 1 / np.sum(1 / weights)
        error = abs(result.fun / best - 1) if result.feasible else np.inf
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"| {n:,} | {error:.0e} | {result.nfev:,} | {memory:.0f} MB |", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (awkward, unbudgeted, large)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--first-seed", type=int, default=12001, help="the design used 1 to 99")
    parser.add_argument("--runs", type=int, default=20)
    arguments = parser.parse_args()
    for name in arguments.parts:
        parts[name](range(arguments.first_seed, arguments.first_seed + arguments.runs))
        print()
