"""The words on CHDE's table follow the stored numbers, and nothing is said without them."""

import pandas as pd
import pytest
from support import ROOT

from feasopt.analysis.verdicts.judge import BETTER, BORDERLINE, CONSISTENT, FIRM
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.report.tables import explained
from feasopt.report.text import explanation


def plan(**changes):
    return Plan(load_config({"output": str(ROOT), **changes}))


@pytest.mark.parametrize(
    ("verdict", "firmness", "lead", "deviations"),
    [
        (CONSISTENT, FIRM, "probable cause", "deviations fit"),
        (CONSISTENT, BORDERLINE, "possible cause", "deviations suggest"),
        (BETTER, BORDERLINE, "possible cause", "deviations suggest"),
        (BETTER, FIRM, "no cause", "stay unexplained"),
    ],
)
def test_the_finding_claims_no_more_than_the_tests(verdict, firmness, lead, deviations):
    results, outcome = explanation.stored(plan()).load(), {"verdict": verdict, "firmness": firmness}
    ((said, _),) = explanation.finding(results._replace(steps=results.steps.assign(**outcome)))
    assert lead in said
    passing = results.steps.assign(verdict=CONSISTENT, firmness=FIRM)
    changed = results._replace(steps=passing, divisors=results.divisors.assign(**outcome))
    ((_, text),) = explanation.finding(changed)
    assert deviations in text and "after seeing the table" in text


def test_without_the_study_the_tables_say_so_and_no_cause_is_stated(tmp_path):
    bare = plan(output=str(tmp_path))
    for product in explained.declared(bare):
        product.make()
    assert explanation.needed(bare).load() == []
    assert "has not been run" in (tmp_path / "tables/chde_explained.md").read_text("utf-8")
    assert pd.read_csv(tmp_path / "tables/chde_explained.csv").empty


def test_the_reading_is_not_tested_at_other_settings():
    assert list(explained.stored_numbers(plan()))
    assert not list(explained.stored_numbers(plan(max_evaluations=5000)))


def test_the_csv_has_each_figure_of_table_2_and_marks_those_outside():
    cells = pd.read_csv(ROOT / "tables/chde_explained.csv")
    assert len(cells.groupby(["problem", "statistic"])) == len(cells) == 65
    outside = cells[cells.p_value < 0.05]
    assert not outside.published.between(outside.low, outside.high).any()
    lines = (ROOT / "tables/chde_explained.md").read_text("utf-8").splitlines()
    assert sum(line.startswith("|") and bool({*"↑↓"} & {*line}) for line in lines) == len(outside)
