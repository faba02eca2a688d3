"""What the table test rejects, and how often it rejects what it should not."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from feasopt.algorithms import get_algorithm
from feasopt.analysis.published import papers
from feasopt.analysis.published.printed import Row
from feasopt.analysis.runs.samples import Pair, Samples, pools_of
from feasopt.analysis.verdicts import judge, table_test
from feasopt.analysis.verdicts.pool import Pool
from feasopt.analysis.verdicts.reference import REFERENCE_RUNS, Basis, Reference
from feasopt.compiling.jit import Array, Floats
from feasopt.experiment.controls import CONTROLS

STRICT_LEVEL = 0.01  # at which a control counts as rejected
COLUMNS = ["published", "runs", "p_value", "rejected", "cells", "outside", "expected", "score"]


def _of(pools: Mapping[Pair, Floats], name: str) -> dict[str, Floats]:
    """One algorithm's pools, by problem."""
    return {problem: pool for (algorithm, problem), pool in pools.items() if algorithm == name}


def _runs_of_controls(basis: Basis, wrong: Samples) -> Iterator[tuple[str, str, dict[str, Floats]]]:
    """Yield each control: the algorithm of the table, the control's name, and its runs."""
    for table, other in permutations(basis.sources, 2):
        ours, theirs = get_algorithm(other).tolerances, get_algorithm(table).tolerances
        # Another tolerance moves the optimum, which would give any control away.
        pools = {p: v for p, v in _of(basis.pools, other).items() if ours.get(p) == theirs.get(p)}
        yield table, other, pools
    for name, control in CONTROLS.items():
        if basis.sources.get(control.table) == REFERENCE_RUNS:
            table, pools = control.table, _of(pools_of(wrong), name)
            yield table, name, {p: v for p, v in pools.items() if (table, p) in basis.pools}


def judge_controls(basis: Basis, reference: Reference) -> pd.DataFrame:
    """A row per control, with the test of a published table against runs that did not make it."""
    rows, rates = [], {}
    if reference.false_alarms is not None:
        alarms = reference.false_alarms.set_index("algorithm")
        rates = dict((alarms.alarms / alarms.tables).round(3))
    for table, name, pools in _runs_of_controls(basis, reference.controls):
        if tests := judge.judge_rows(table, pools, resample=False):
            size = min(pool.size for pool in pools.values())
            row = judge.as_columns(table_test.judge_table(tests.values()), size)
            row |= {"published": table, "runs": name, "rejected": row["p_value"] < STRICT_LEVEL}
            rows.append(
                row
                | {
                    "false_alarm_rate": rates.get(table)
                    if basis.sources[table] == REFERENCE_RUNS
                    else None
                }
            )
    return pd.DataFrame(rows, columns=[*COLUMNS, "false_alarm_rate"])


def printed_like(row: Row, pool: Pool, places: Array) -> Row:
    """The row that a paper would print of the runs at these places, with this row's digits."""
    figures = pool.figures(places)
    return replace(row, values={name: row.as_printed(name, figures[name]) for name in row.values})


def judge_true_table(
    algorithm: str,
    pools: Mapping[str, Floats],
    rng: np.random.Generator,
    violations: Mapping[str, Floats | None] | None = None,
) -> table_test.TableTest:
    """Print some runs of each pool as the paper would, and test that table on the other runs.

    With `violations`, the runs are ranked by the rules.
    """
    rows = []
    for problem, objectives in pools.items():
        row = judge.scored_row(algorithm, problem)
        pool = Pool(objectives, violations[problem] if violations else None)
        paper, others = np.split(rng.permutation(objectives.size), [row.runs])
        if (paper := paper[np.isfinite(objectives[paper])]).size:
            printed, rest, name = printed_like(row, pool, paper), pool.at(others), str(rng.random())
            rows.append(
                table_test.judge_row(
                    rest.objectives, printed, name, resample=False, violations=rest.violations
                )
            )
    return table_test.judge_table(rows, tables=2_000)


def false_alarms(runs: Mapping[Pair, Floats], tables: int) -> pd.DataFrame:
    """A row per algorithm, with how often the test rejects so many true tables."""
    rows = []
    for algorithm in papers.RUNS:
        if pools := _of(runs, algorithm):
            rng = table_test.generator(f"false alarms of {algorithm}")
            tests = [judge_true_table(algorithm, pools, rng) for _ in range(tables)]
            alarms = sum(test.rejected for test in tests)
            cells, outside = sum(test.cells for test in tests), sum(t.outside for t in tests)
            rows.append((algorithm, tables, alarms, cells, outside))
    return pd.DataFrame(rows, columns=["algorithm", "tables", "alarms", "cells", "outside"])
