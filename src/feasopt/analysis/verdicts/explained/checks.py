"""Whether the test of the reading can fail: other ranges, wrong algorithms and true tables."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from feasopt.analysis.verdicts import controls, table_test
from feasopt.analysis.verdicts.explained import reading

CONTROL_STUDY = "chde_unit_controls"  # altered algorithms that also draw F and CR from 0 to 1
LOWER_ENDS_OF_F = (0.0, 0.025, 0.05, 0.1, 0.2, 0.3)
LOWER_ENDS_OF_CR = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8)
# Each selects the runs of the study that CHDE with other ranges could have made.
OTHER_RANGES = {
    "the stated ranges": "0.3 <= F <= 0.9 and CR >= 0.8",
    "F up to 0.9": "F <= 0.9",
    "F up to 0.5": "F <= 0.5",
    "CR up to 0.9": "CR <= 0.9",
    "CR up to 0.5": "CR <= 0.5",
}


def _test(runs: pd.DataFrame, resample: bool) -> dict[str, Any]:
    """The test of the published table against these runs, ranked by the rules."""
    pools = reading.pools_of(runs)
    return reading.table_columns(reading.judge_rows(pools, resample), pools)


def lower_ends(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per pair of lower ends of F and CR, from those of the runs that drew no less."""
    rows = [
        {"f_min": f, "cr_min": cr, **_test(runs[runs.F.ge(f) & runs.CR.ge(cr)], resample=False)}
        for f, cr in product(LOWER_ENDS_OF_F, LOWER_ENDS_OF_CR)
    ]
    return pd.DataFrame(rows)[["f_min", "cr_min", "runs", "cells", "outside", "score", "p_value"]]


def alternatives(runs: pd.DataFrame, altered: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each of the other ranges, and for each variant of the `altered` algorithm."""
    each = [("ranges", name, runs.query(query)) for name, query in OTHER_RANGES.items()]
    if altered is not None:
        each += [("algorithm", name, own) for name, own in altered.groupby("variant", sort=False)]
    return pd.DataFrame(
        {"differs_in": kind, "variant": name, **_test(own, resample=True)}
        for kind, name, own in each
    )


def false_alarms(runs: pd.DataFrame, tables: int = reading.TRUE_TABLES) -> pd.DataFrame:
    """One row, with how often the test rejects tables that are made of these runs by the rules."""
    pools, rng = reading.pools_of(runs), table_test.generator("true tables ranked by the rules")
    objectives = {problem: pool.objectives for problem, pool in pools.items()}
    violations = {problem: pool.violations for problem, pool in pools.items()}
    tests = [controls.judge_true_table("chde", objectives, rng, violations) for _ in range(tables)]
    counts = [(1, test.rejected, test.cells, test.outside) for test in tests]
    return pd.DataFrame([np.sum(counts, axis=0)], columns=["tables", "alarms", "cells", "outside"])
