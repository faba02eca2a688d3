"""A builder needs only the rows that it shows."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from feasopt.analysis.verdicts.judge import CONSISTENT, WORSE
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.report.tables import replicated
from feasopt.report.tables.versus import shown_range


def test_table_2_from_three_rows():
    plan = Plan(Config(algorithms=["chde"], problems=["g02"], seeds=3))
    found = {"objective": [-0.8, -0.6, -9], "feasible": [True, True, False]}
    runs = pd.DataFrame({"algorithm": "chde", "problem": "g02", **found})
    (row,) = replicated.results(plan, "chde_table2", runs).rows
    assert row[2:] == ["0.800000", "0.700000", "0.700000", "0.600000", "0.141421", "2 of 3"]


@pytest.mark.parametrize(
    ("published", "low", "high", "verdict", "shown"),
    [
        ("-30665.539", -30665.53843, np.inf, WORSE, "-30665.538 or more"),
        ("680.6300", 680.630057, 680.630057, CONSISTENT, "680.63"),
        ("24.5", 24.312374, 80.753131, CONSISTENT, "24.31237 to 80.75313"),
    ],
)
def test_an_interval_has_the_digits_that_agree_with_its_verdict(
    published, low, high, verdict, shown
):
    cell = {"published": published, "low": low, "high": high, "verdict": verdict}
    assert shown_range(SimpleNamespace(statistic="mean", **cell)) == shown
