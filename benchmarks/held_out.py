"""`chde_plus` on the CEC 2006 problems that played no part in its design, through pygmo."""

import numpy as np
import pygmo

from feasopt import Problem, minimize

RUNS, BUDGET, TOLERANCE = 10, 348_000, 1e-4


class Solved(Exception):
    pass


def evaluations_to_success(number, seed):
    """None if the run fails. It is cut short at its first success."""
    definition = pygmo.cec2006(number)
    oracle = pygmo.problem(definition)
    target, first = oracle.fitness(definition.best_known())[0] + 1e-4, 1 + oracle.get_nec()
    values, count = None, 0

    def inequalities(x):  # called first at every point, so it computes all three
        nonlocal values, count
        values, count = oracle.fitness(x), count + 1
        feasible = (abs(values[1:first]) <= TOLERANCE).all() and (values[first:] <= 0).all()
        if feasible and values[0] <= target:
            raise Solved
        return values[first:]

    bounds = np.transpose(oracle.get_bounds())
    problem = Problem(lambda x: values[0], bounds, inequalities, lambda x: values[1:first])
    try:
        minimize(problem, "chde_plus", seed=seed, max_evaluations=BUDGET, tolerance=TOLERANCE)
    except Solved:
        return count
    return None


if __name__ == "__main__":
    print("| problem | successes | expected evaluations |\n|---|--:|--:|")
    for number in range(14, 25):
        times = [evaluations_to_success(number, seed) for seed in range(1, RUNS + 1)]
        successes, spent = RUNS - times.count(None), sum(time or BUDGET for time in times)
        expected = f"{spent / successes:,.0f}" if successes else "–"
        print(f"| g{number} | {successes} of {RUNS} | {expected} |", flush=True)
