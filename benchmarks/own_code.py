"""What a user's own algorithm pays: for a point, against pygmo, and on two cores against one.

`own_code.py SECONDS` gives the workflow so much work for one core, in place of 40 seconds. It
then takes about a minute. Run it with nothing else on the machine.
"""

import argparse
import math
import shutil
import time

import numpy as np
import pygmo

from feasopt import get_problem, minimize
from workflow import new_folder, snakemake

PROBLEM = "g07"
POINTS, POPULATION, ROUNDS = 20_000, 50, 15
EVALUATIONS_PER_RUN = 200_000

# The user's file. It evaluates one point at a time, so nearly all its time is spent in Python.
DIFFERENTIAL_EVOLUTION = """
import numpy as np

def search(run, size=50, weight=0.6, crossover=0.9):
    parents = run.rng.uniform(run.lower, run.upper, (size, len(run.lower)))
    values = [run.evaluate(parent) for parent in parents]
    while run.remaining:
        base, plus, minus = parents[run.rng.integers(size, size=(3, size))]
        crossed = run.rng.random(parents.shape) < crossover
        trials = np.where(crossed, base + weight * (plus - minus), parents)
        for k, trial in enumerate(trials.clip(run.lower, run.upper)):
            if run.better(value := run.evaluate(trial), values[k]):
                parents[k], values[k] = trial, value
"""


def microseconds_per_point(evaluate, arguments):
    """Call `evaluate` on each argument, and return the processor's time for one of the points."""
    start = time.process_time()
    for argument in arguments:
        evaluate(argument)
    return 1e6 * (time.process_time() - start) / POINTS


def print_costs_of_a_point():
    """The three ways take turns on the same points, so a busy spell of the machine slows all."""
    problem, rounds = get_problem(PROBLEM), []
    fitness = pygmo.problem(pygmo.cec2006(int(PROBLEM[1:]))).fitness

    def search(run):
        matrix = run.rng.uniform(run.lower, run.upper, (POINTS, len(run.lower)))
        points, populations = list(matrix), np.split(matrix, POINTS // POPULATION)
        ways = (fitness, points), (run.evaluate, points), (run.evaluate, populations)
        rounds.append([microseconds_per_point(*way) for way in ways])

    for seed in range(1 + ROUNDS):
        minimize(problem, search, seed=seed, max_evaluations=2 * POINTS)
    times = np.array(rounds[1:])  # the first round compiles
    names = "pygmo's `fitness`", "`run.evaluate`, one point", f"`run.evaluate`, {POPULATION} rows"
    print(f"| on {PROBLEM} | µs a point | against pygmo |\n|---|--:|--:|")
    for name, own in zip(names, times.T, strict=True):
        print(f"| {name} | {np.median(own):.2f} | {np.median(own / times[:, 0]):.2f}× |")


def seconds_for_runs(folder, seeds, cores):
    """Time the whole command, from its start to the gathered runs."""
    shutil.rmtree(folder / "results", ignore_errors=True)
    config = "algorithms=own_de.py", f"problems={PROBLEM}", f"max_evaluations={EVALUATIONS_PER_RUN}"
    arguments = "results/runs.csv", "--config", *config, f"seeds={seeds}"
    return snakemake(folder, *arguments, cores=str(cores)).seconds


def seconds_for_one_run():
    """Time the user's algorithm in this process, which leaves out the workflow's own cost."""
    namespace = {}
    exec(DIFFERENTIAL_EVOLUTION, namespace)
    start = time.process_time()
    minimize(PROBLEM, namespace["search"], max_evaluations=EVALUATIONS_PER_RUN)
    return time.process_time() - start


def print_gain_of_two_cores(seconds_of_work):
    seeds = 2 * math.ceil(seconds_of_work / seconds_for_one_run() / 2)
    with new_folder() as folder:
        (folder / "own_de.py").write_text(DIFFERENTIAL_EVOLUTION)
        seconds_for_runs(folder, 1, cores=2)  # fills the compile cache
        one, two = (seconds_for_runs(folder, seeds, cores) for cores in (1, 2))
    print("| runs in Python | one core, seconds | two cores, seconds | gain |\n|--:|--:|--:|--:|")
    print(f"| {seeds} | {one:.1f} | {two:.1f} | {one / two:.2f}× |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", nargs="?", type=float, default=40, help="of work for one core")
    seconds_of_work = parser.parse_args().seconds
    print_costs_of_a_point()
    print(flush=True)
    print_gain_of_two_cores(seconds_of_work)
