"""Plans and runs for the tests of the target `compare`, made without running anything."""

import csv
import io
import math

import pandas as pd

from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

INFEASIBLE = math.inf


def made(objectives, problem="g06", **config):
    """A plan for these algorithms, and their runs. A run's point follows from its seed.

    An infeasible run has the lowest objective of all, so that it wins if it is taken for feasible.
    """
    count = len(next(iter(objectives.values())))
    usual = {"algorithms": list(objectives), "problems": [problem], "seeds": count}
    plan = Plan(Config(**usual | config))
    rows = [
        {"algorithm": name, "problem": problem, "seed": seed, "evaluations": plan.common_budget}
        | {"objective": value if value < INFEASIBLE else -1e9, "feasible": value < INFEASIBLE}
        | {"violation": float(value == INFEASIBLE), "x1": seed / 3, "x2": seed}
        for name, values in objectives.items()
        for seed, value in enumerate(values, 1)
    ]
    return plan, pd.DataFrame(rows)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))
