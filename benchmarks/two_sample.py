"""Whether two tables of runs come from the same distributions: `two_sample.py OLD.csv NEW.csv`.

On each problem the final results are ranked under the feasibility rules, and the two samples are
compared by the Cramér–von Mises distance, which sees a change of spread as well as a shift. An
algorithm's statistic is the sum over its problems. Its p-value comes from shuffling the runs
between the two samples, within each problem.
"""

import sys

import numpy as np
import pandas as pd

from feasopt.analysis.runs.frames import read_csv

SHUFFLES = 9999
RESULT = ["problem", "seed", "objective", "violation"]


def distances(old, new, source):
    """The observed distance on one problem, followed by that of each shuffle."""
    runs = pd.concat([old, new])
    keys = np.column_stack([runs.violation, runs.objective.where(runs.violation == 0, 0)])
    ranks = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    weights = np.repeat([1 / len(old), -1 / len(new)], [len(old), len(new)])
    shuffled = source.permuted(np.tile(weights, (SHUFFLES, 1)), axis=1)
    gaps = np.vstack([weights, shuffled]) @ (ranks[:, None] <= ranks)
    return (gaps**2).mean(axis=1) * len(old) * len(new) / len(runs)


def p_value(old, new):
    """For one algorithm's runs, over the problems that both tables have."""
    source, shared = np.random.default_rng(0), sorted(set(old.problem) & set(new.problem))
    total = sum(distances(old[old.problem == p], new[new.problem == p], source) for p in shared)
    return np.mean(total >= total[0] - 1e-9)


def print_comparison(old_file, new_file):
    old, new = read_csv(old_file), read_csv(new_file)
    print("| algorithm | runs before | runs now | with the same bits | p-value |")
    print("|---|--:|--:|--:|--:|")
    for name, before in old.groupby("algorithm", sort=False):
        now = new[new.algorithm == name]
        if len(now):
            same, p = len(before[RESULT].merge(now[RESULT])), p_value(before, now)
            print(f"| `{name}` | {len(before)} | {len(now)} | {same} | {p:.2g} |")


if __name__ == "__main__":
    print_comparison(*sys.argv[1:])
