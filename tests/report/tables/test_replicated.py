"""A builder needs only the rows that it shows."""

import pandas as pd

from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.report.tables import replicated


def test_table_2_from_three_rows():
    plan = Plan(Config(algorithms=["chde"], problems=["g02"], seeds=3))
    found = {"objective": [-0.8, -0.6, -9], "feasible": [True, True, False]}
    runs = pd.DataFrame({"algorithm": "chde", "problem": "g02", **found})
    (row,) = replicated.chde_table2(plan, runs).rows
    assert row[2:] == ["0.800000", "0.700000", "0.700000", "0.600000", "0.141421", "2 of 3"]
