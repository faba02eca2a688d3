"""What the table test rejects, and how often it rejects what it should not."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from feasopt.algorithms import get_algorithm
from feasopt.analysis import published, scoring, validation
from feasopt.analysis.plausibility import LEVEL
from feasopt.analysis.reference import POOL, Reference
from feasopt.analysis.samples import Samples
from feasopt.analysis.summary import statistics
from feasopt.experiment.controls import CONTROLS
from feasopt.jit import Floats

STRICT_LEVEL = 0.01  # at which an impostor counts as rejected
COLUMNS = ["published", "runs", "p_value", "rejected", "cells", "outside", "expected", "score"]


def _pools(samples: Samples, name: str) -> dict[str, Floats]:
    return {problem: sample.objectives for (of, problem), sample in samples.items() if of == name}


def _impostors(
    runs: Samples, bases: Mapping[str, str], reference: Reference
) -> Iterator[tuple[str, str, dict[str, Floats]]]:
    """The table's algorithm, the impostor's name, and its runs by problem."""
    for table, other in permutations([name for name in bases if name in published.RUNS], 2):
        ours, theirs = get_algorithm(other).tolerances, get_algorithm(table).tolerances
        # Another tolerance moves the optimum, which would give any impostor away.
        pools = {p: v for p, v in _pools(runs, other).items() if ours.get(p) == theirs.get(p)}
        yield table, other, pools
    for name, control in CONTROLS.items():
        if bases.get(control.table) == POOL:
            pools = _pools(reference.controls, name)
            yield (
                control.table,
                name,
                {p: v for p, v in pools.items() if (control.table, p) in runs},
            )


def controls(runs: Samples, bases: Mapping[str, str], reference: Reference) -> pd.DataFrame:
    """A row per impostor: runs that are held against a table which they did not make."""
    rows, rates = [], {}
    if reference.false_alarms is not None:
        alarms = reference.false_alarms.set_index("algorithm")
        rates = dict((alarms.alarms / alarms.tables).round(3))
    for table, name, pools in _impostors(runs, bases, reference):
        if tests := validation.judge_rows(table, pools):
            size = min(pool.size for pool in pools.values())
            row = validation.as_columns(scoring.judge_table(tests.values()), size)
            row |= {"published": table, "runs": name, "rejected": row["p_value"] < STRICT_LEVEL}
            rows.append(
                row | {"false_alarm_rate": rates.get(table) if bases[table] == POOL else None}
            )
    return pd.DataFrame(rows, columns=[*COLUMNS, "false_alarm_rate"])


def posed_table(
    algorithm: str, pools: Mapping[str, Floats], rng: np.random.Generator
) -> scoring.TableTest:
    """Take a paper's runs out of each pool, print them as it prints, and judge them by the rest."""
    rows = []
    for problem, pool in pools.items():
        row = validation.scored_row(algorithm, problem)
        paper, rest = np.split(rng.permutation(pool), [row.runs])
        if (paper := paper[np.isfinite(paper)]).size:
            figures = statistics(paper)
            values = {name: row.as_printed(name, figures[name]) for name in row.values}
            rows.append(scoring.judge_row(rest, replace(row, values=values), str(rng.random())))
    return scoring.judge_table(rows, tables=2_000)


def false_alarms(samples: Samples, tables: int) -> pd.DataFrame:
    """A row per algorithm: how the whole test fares on so many tables that are faithful."""
    rows = []
    for algorithm in published.RUNS:
        if pools := _pools(samples, algorithm):
            rng = scoring.generator(algorithm)
            tests = [posed_table(algorithm, pools, rng) for _ in range(tables)]
            alarms = sum(test.p_value < LEVEL for test in tests)
            cells, outside = sum(test.cells for test in tests), sum(t.outside for t in tests)
            rows.append((algorithm, tables, alarms, cells, outside))
    return pd.DataFrame(rows, columns=["algorithm", "tables", "alarms", "cells", "outside"])
