"""The finding on why CHDE's table differs from our runs, in words that follow from the numbers."""

from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd

from feasopt.analysis.runs.frames import read_csv
from feasopt.analysis.verdicts.explained import reading
from feasopt.analysis.verdicts.explained.results import Results
from feasopt.analysis.verdicts.judge import BORDERLINE, CONSISTENT
from feasopt.analysis.verdicts.ranges import LEVEL
from feasopt.experiment.plan import Plan
from feasopt.report import needs
from feasopt.report.markup import listing, p_is
from feasopt.report.products import Need, built
from feasopt.report.text.verdict_words import PASSES, REJECTED, in_a_word

STORED = {name: f"studies/explained_{name}" for name in Results._fields}  # under `tables/`


def stored(plan: Plan) -> Need:
    """The stored `Results` of the test of the reading, or None unless all their files are there."""

    def read(path: Path) -> pd.DataFrame | None:
        return read_csv(path) if path.exists() else None

    def together(**frames: Any) -> Results | None:
        return None if any(frame is None for frame in frames.values()) else Results(**frames)

    files = {name: plan.config.output / f"tables/{file}.csv" for name, file in STORED.items()}
    return built(
        together, **{name: needs.stored(read, at, "studies") for name, at in files.items()}
    )


def needed(plan: Plan) -> Need:
    """The list that `finding` gives, for a product that quotes it."""
    return built(finding, results=stored(plan))


def finding(results: Results | None) -> list[tuple[str, str]]:
    """The answer in a few words with the sentences that back it, or nothing without the study."""
    if results is None:
        return []
    table, spread = results.step(reading.BY_RULES), results.divisor(reading.DIVISOR)
    condition = (
        "its scale factor and crossover rate were drawn from 0 to 1, against the paper's text, and "
        "infeasible runs were reported"
    )
    if in_a_word(table) == REJECTED:
        text = f"CHDE's table is rejected ({p_is(table.p_value)}) even if {condition}."
        return [("We know no cause.", text)]
    lead, fits = "We found a probable cause.", PASSES
    if in_a_word(table) != PASSES:
        lead, fits = "We found a possible cause.", "is borderline"
    divisor = f"a divisor of about {reading.DIVISOR}, not {reading.USUAL_DIVISOR}"
    deviations = {
        PASSES: f"Its deviations fit {divisor}.",
        BORDERLINE: f"Its deviations suggest {divisor}.",
    }
    text = (
        f"CHDE's table {fits} ({p_is(table.p_value)}) if {condition}. "
        f"{deviations.get(in_a_word(spread), 'Its deviations stay unexplained.')} "
        "We found this after seeing the table; only its authors can confirm it."
    )
    return [(lead, text)]


def _outside(cells: pd.DataFrame) -> pd.DataFrame:
    """Those of these cells that lie outside their prediction interval."""
    return cells[cells.verdict != CONSISTENT]


def _named(cells: pd.DataFrame) -> str:
    """What a sentence calls these published figures, such as "the mean and median of g03"."""
    names = cells.statistic.replace("std", "deviation").groupby(cells.problem)
    return "; ".join(f"the {listing(own)} of {problem}" for problem, own in names)


def facts(results: Results | None) -> SimpleNamespace | None:
    """All that the article's section quotes, or None without the study."""
    if results is None:
        return None
    cells = results.cells_of(reading.BY_RULES)
    by_name, keys = cells.set_index(["problem", "statistic"]), ["problem", "statistic"]
    medians = _outside(results.cells_of(reading.DESCRIBED)).query("statistic == 'median'")
    infeasible = cells.groupby("problem").infeasible_share.first()
    ends, others = results.lower_ends, results.alternatives
    fitting = ends[ends.p_value >= LEVEL]
    furthest = cells.nsmallest(1, "p_value")
    return SimpleNamespace(
        described=results.step(reading.DESCRIBED),
        feasible_only=results.step(reading.FEASIBLE_ONLY),
        by_objective=results.step(reading.BY_OBJECTIVE),
        by_rules=results.step(reading.BY_RULES),
        usual=results.divisor(reading.USUAL_DIVISOR),
        population=results.divisor(reading.DIVISOR),
        neighbour=results.divisor(reading.NEIGHBOURING_DIVISOR),
        fitting_divisors=results.divisors.divisor[results.divisors.p_value >= LEVEL].tolist(),
        misfits=_named(_outside(cells)),
        furthest=next(furthest.itertuples()),
        furthest_name=_named(furthest),
        medians_outside=len(medians),
        medians_mended=int(by_name.verdict[medians.set_index(keys).index].eq(CONSISTENT).sum()),
        most_infeasible=infeasible.nlargest(2),
        infeasible_runs=infeasible.sum() * reading.RUNS,
        papers_runs=len(infeasible) * reading.RUNS,
        largest_ends=(fitting.f_min.max(), fitting.cr_min.max()) if len(fitting) else None,
        alternatives=len(others),
        alternatives_left=[
            row.variant for row in others.itertuples() if in_a_word(row) != REJECTED
        ],
        false_alarms=next(results.false_alarms.itertuples()),
    )
