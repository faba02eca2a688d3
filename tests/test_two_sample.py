"""The test by which `make bench` tells whether an algorithm has changed."""

import runpy

import numpy as np
import pandas as pd
import pytest
from support import ROOT


@pytest.mark.parametrize(
    ("shifts", "spread", "infeasible", "rejected"),
    [([0], 1, 0.2, False), ([0.7, -0.7], 1, 0.2, True), ([0], 4, 0.2, True), ([0], 1, 0.5, True)],
    ids=["the same", "shifts that cancel", "more spread", "less often feasible"],
)
@pytest.mark.slow
def test_only_a_change_is_rejected(shifts, spread, infeasible, rejected):
    source, problems = np.random.default_rng(0), np.arange(30 * 12) % 12

    def runs(shifts, spread, infeasible):
        objective = np.round(source.normal(np.resize(shifts, problems.size), spread), 1)
        violation = source.random(problems.size) * (source.random(problems.size) < infeasible)
        return pd.DataFrame({"problem": problems, "objective": objective, "violation": violation})

    p_value = runpy.run_path(str(ROOT / "benchmarks" / "two_sample.py"))["p_value"]
    assert (p_value(runs([0], 1, 0.2), runs(shifts, spread, infeasible)) < 0.01) == rejected
