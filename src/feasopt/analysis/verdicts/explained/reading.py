"""The published table against the reading, with its parts added one at a time."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.published.printed import Row
from feasopt.analysis.runs import samples
from feasopt.analysis.runs.summary import in_papers_sign, rounded
from feasopt.analysis.verdicts import judge, ranges, table_test
from feasopt.analysis.verdicts.explained import deviations
from feasopt.analysis.verdicts.pool import Pool
from feasopt.analysis.verdicts.table_test import TYPICAL, CellTest, RowTest
from feasopt.compiling.jit import Floats

STUDY = "chde_unit_ranges"  # its runs draw F and CR from 0 to 1
RUNS = papers.RUNS["chde"]
USUAL_DIVISOR, DIVISOR, NEIGHBOURING_DIVISOR = RUNS - 1, 60, 2 * (RUNS - 1)
DIVISORS = range(USUAL_DIVISOR, 101)  # all that are tested
OTHER_POOLS = 20  # resamples of our runs for the deviations, each of which is simulated anew
NULL_ROWS = 150  # true rows per problem, which show what chance does to a deviation
TRUE_TABLES = 100  # on which each test is tried
# The steps: the paper's text, and three ways to report the runs of the study.
DESCRIBED, FEASIBLE_ONLY = "as described", "feasible runs only"
BY_OBJECTIVE, BY_RULES = "ranked by objective", "ranked by the rules"
SUGGESTED_BY = "g05", "median"  # it exceeds its mean, which suggested the ranking by the rules

Pools = Mapping[str, Pool]  # by problem


class Steps(NamedTuple):
    """The results of the steps, in plain numbers.

    Attributes:
        tests: A row per step, with the test of the bests, means, medians and worsts.
        divisors: A row per divisor, with the test of the deviations if the rules rank the runs.
        cells: A row per step and published figure. Only the last step has the deviations.
    """

    tests: pd.DataFrame
    divisors: pd.DataFrame
    cells: pd.DataFrame


def published_row(problem: str) -> Row:
    """A row of CHDE's Table 2."""
    return papers.row(papers.figures(), "chde", problem)


def pools_of(runs: pd.DataFrame, reported: str = BY_RULES) -> Pools:
    """These runs by problem, as a paper that reports them in that way would see them."""

    def pool(own: pd.DataFrame) -> Pool:
        if reported == FEASIBLE_ONLY:
            return Pool(samples.objectives(own))
        violations = own.violation.to_numpy(float) if reported == BY_RULES else None
        return Pool(own.objective.to_numpy(float), violations)

    return {problem: pool(own) for problem, own in runs.groupby("problem")}


def judge_rows(pools: Pools, resample: bool = True) -> dict[str, RowTest]:
    """Test the published bests, means, medians and worsts against these runs."""
    return {
        problem: table_test.judge_row(
            pool.objectives, judge.scored_row("chde", problem), problem, resample, pool.violations
        )
        for problem, pool in pools.items()
    }


def table_columns(rows: Mapping[str, RowTest], pools: Pools) -> dict[str, Any]:
    """The test of the whole table as columns, with the fewest runs that a problem has."""
    size = min(pool.objectives.size for pool in pools.values())
    return {"runs": size, **judge.as_columns(table_test.judge_table(rows.values()), size)}


def _partial_tests(rows: Mapping[str, RowTest]) -> dict[str, float]:
    """The p-values of the typical results, and of all figures but the one that suggested part 2."""
    others = [
        {name: cell for name, cell in row.items() if (problem, name) != SUGGESTED_BY}
        for problem, row in rows.items()
    ]
    return {
        "typical_p_value": table_test.judge_table(rows.values(), TYPICAL).p_value,
        "p_without_suggestion": table_test.judge_table(others).p_value,
    }


def _cell(problem: str, statistic: str, test: CellTest, predicted: float) -> dict[str, Any]:
    """One published figure beside its prediction, in the paper's sign."""
    sign = int(in_papers_sign(1, problem, statistic))
    columns = judge.cell_columns(test, sign, sign < 0)
    return {
        "problem": problem,
        "statistic": statistic,
        "published": papers.figures()["chde", problem, statistic],
        **{name: columns[name] for name in ("low", "high", "p_value", "verdict")},
        "predicted": rounded(sign * predicted, 9),
    }


def _cells(rows: Mapping[str, RowTest], pools: Pools) -> Iterator[dict[str, Any]]:
    """Yield each tested figure. What is predicted is its median over simulated tables."""
    for problem, row in rows.items():
        pool = Pool.of(*pools[problem])
        places = ranges.from_urn(pool.objectives.size, RUNS, 10_000).T
        figures = pool.figures(places)
        for statistic, test in row.items():
            yield _cell(problem, statistic, test, np.median(figures[statistic]))


class _Deviation(NamedTuple):
    """All that is simulated for one published deviation."""

    own: deviations.Predicted
    by_chance: Floats  # the p-values of true rows
    others: list[deviations.Predicted]  # from resamples of the pool
    true: list[deviations.Predicted]  # further true rows, on which the test is tried

    @classmethod
    def simulate(cls, problem: str, pool: Pool) -> "_Deviation":
        """Make those simulations from the runs on one problem."""
        pool, row = Pool.of(*pool), published_row(problem)
        rng = table_test.generator(f"deviations of {problem}")
        resamples = map(pool.at, ranges.resampled_pools(pool.objectives.size, OTHER_POOLS).T)
        own, *others = (deviations.predict(each, [row], rng)[0] for each in (pool, *resamples))
        null, true = (deviations.true_rows(pool, row, rng, n) for n in (NULL_ROWS, TRUE_TABLES))
        return cls(own, np.array([r.tails(USUAL_DIVISOR).two_sided for r in null]), others, true)

    def judge(self, divisor: int) -> CellTest:
        """The test of the published deviation under this divisor."""
        return deviations.judge(self.own, divisor, self.by_chance, self.others)

    def expected(self, divisor: int) -> float:
        """The median of the predicted deviations under this divisor."""
        return float(np.median(self.own.with_divisor(divisor).values))


def _true_tables_rejected(rows: Collection[_Deviation], divisor: int) -> int:
    """How many true tables, made with the usual divisor, are rejected if read with this one."""
    tables = (
        [{"std": deviations.judge(row.true[k], divisor, row.by_chance)} for row in rows]
        for k in range(TRUE_TABLES)
    )
    return sum(table_test.judge_table(table, ["std"], tables=2_000).rejected for table in tables)


def _divisors(simulated: Mapping[str, _Deviation], runs: int) -> pd.DataFrame:
    """A row per divisor, with the test of all deviations but a zero, which any divisor gives."""
    printed = {problem: float(papers.figures()["chde", problem, "std"]) for problem in simulated}
    telling = {problem: row for problem, row in simulated.items() if printed[problem]}
    tests = []
    for divisor in DIVISORS:
        rows = [{"std": row.judge(divisor)} for row in telling.values()]
        ratio = np.median([row.expected(divisor) / printed[name] for name, row in telling.items()])
        test = {"divisor": divisor, "predicted_over_printed": rounded(ratio)}
        test |= judge.as_columns(table_test.judge_table(rows, ["std"]), runs)
        if divisor in (USUAL_DIVISOR, DIVISOR):
            test["true_tables_rejected"] = _true_tables_rejected(telling.values(), divisor)
        tests.append(test)
    return pd.DataFrame(tests).astype({"true_tables_rejected": "Int64"})


def judge_steps(runs: pd.DataFrame, described: Mapping[str, Floats]) -> Steps:
    """Test the table against the objectives of CHDE as described, if any, and the study's runs."""
    steps: dict[str, Pools] = {}
    if described:
        steps[DESCRIBED] = {problem: Pool(own) for problem, own in described.items()}
    steps |= {name: pools_of(runs, name) for name in (FEASIBLE_ONLY, BY_OBJECTIVE, BY_RULES)}
    tests, cells = [], []
    for step, pools in steps.items():
        rows = judge_rows(pools)
        tests.append({"step": step, **table_columns(rows, pools), **_partial_tests(rows)})
        cells += [{"step": step} | cell for cell in _cells(rows, pools)]
    simulated = {name: _Deviation.simulate(name, pool) for name, pool in steps[BY_RULES].items()}
    cells += [
        {"step": BY_RULES} | _cell(problem, "std", row.judge(DIVISOR), row.expected(DIVISOR))
        for problem, row in simulated.items()
    ]
    every_cell = pd.DataFrame(cells)
    infeasible = (~runs.feasible).groupby(runs.problem).mean().round(4)
    every_cell["infeasible_share"] = every_cell.problem.map(infeasible)[
        every_cell.step != DESCRIBED
    ]
    return Steps(pd.DataFrame(tests), _divisors(simulated, runs.seed.nunique()), every_cell)
