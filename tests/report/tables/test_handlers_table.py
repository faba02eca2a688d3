"""The comparison of constraint handlers: its counts, its table, and the words drawn from them."""

import re

import pandas as pd
import pytest
from support import ROOT, Project

from feasopt.analysis.runs import handlers
from feasopt.experiment.config import Study, load_config
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError, checked
from feasopt.report.tables.handlers import summary
from feasopt.report.text import thesis

STUDY = """
studies:
  mine:
    {title: t, algorithm: chde, compares_handlers: true, seeds: 8, problems: [g06, g20],
     variants: {rules: , low: {handler: static, penalty: 10}}}
"""


@pytest.fixture
def stored():
    return handlers.read_counts(ROOT / "tables/studies/handler_counts.csv")


def test_hand_made_runs_give_the_counts_and_the_rendered_row(tmp_path):
    (tmp_path / "studies.yaml").write_text(STUDY)
    plan = Plan(load_config({"studies": tmp_path / "studies.yaml"}))
    # Under the rules, g06 fails on its first two seeds. Under the penalty, nothing is feasible.
    ends = {
        ("rules", "g06"): [(5.0, 0.0, None)] * 2 + [(1.0, 0.0, 70)] * 6,
        ("low", "g06"): [(0.0, 1.0, None)] * 8,
        ("rules", "g20"): [(0.0, 9.0, None)] * 8,
        ("low", "g20"): [(0.0, 2.0, None)] * 8,
    }
    runs = pd.DataFrame(
        [(*names, seed, *end) for names, own in ends.items() for seed, end in enumerate(own)],
        columns=["variant", "problem", "seed", "objective", "violation", "evaluations_to_1e-04"],
    )
    counts = handlers.counts(plan.study("mine"), runs.assign(feasible=runs.violation == 0), [])
    assert list(counts.only_rules_succeed) == [0, 0, 6, 0]
    lines = summary(plan, counts).text_for(tmp_path / "handlers.md").splitlines()
    assert "| CHDE | rules | 100 % | 75 % | 1 |  |  | 0 % | 0 % | 0 |  |  |" in lines
    assert "|  | low | 0 % | 0 % | 0 | 0 | 1 | 0 % | 0 % | 0 | 1 | 0 |" in lines


def test_the_interval_of_a_gain_pairs_the_seeds():
    # The five differences are 1, 1, −1, 0 and 0: mean 0.2, variance 0.7, standard error √0.14.
    row = {"runs": 5, "only_this_succeeds": 2, "only_rules_succeed": 1, "successes": 3}
    totals = handlers.totals(pd.DataFrame([row | {"feasible": 5, "problem": "a", "outcome": 0}]))
    assert (totals.gain_low, totals.gain_high) == pytest.approx((-0.5334, 0.9334), abs=1e-4)


def test_the_answers_turn_if_a_penalty_is_better_or_only_one_value_works(stored):
    def answers(counts):
        found = thesis.from_counts(counts)
        return thesis.penalty_is_unnecessary(found), thesis.penalty_needs_tuning(found)

    better = stored.copy()
    better.loc[better.penalty == 1e6, "only_this_succeeds"] += 4
    assert answers(better)[0].startswith("No.")
    assert "cannot replace" in thesis.finding(thesis.from_counts(better))[0][0]

    narrow = stored.copy()
    narrow.loc[(narrow.penalty > 1e5) & (narrow.problem == "g01"), "outcome"] = -1
    assert answers(narrow)[1].startswith("Yes. Every R from 10,000 to 100,000 ")
    assert [answer.split(".")[0] for answer in answers(stored)] == ["Yes", "No"]


def test_selection_is_not_blamed_if_a_milder_one_changes_nothing(stored):
    same = stored.assign(only_this_succeeds=0, only_rules_succeed=0)
    assert thesis.selection_pressure(thesis.from_counts(same)).startswith("No.")


def test_nothing_is_concluded_from_other_settings_or_from_part_of_the_study(stored):
    parts = stored[stored.algorithm == "ses"], stored[stored.handler != "death"], stored[:0]
    for counts in (stored.assign(at_papers_settings=False), *parts):
        assert thesis.finding(thesis.from_counts(counts)) == []


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"algorithm": "sr"}, "unknown algorithm with a handler 'sr'"),
        ({"variants": {"a": {"handler": "death"}}}, "the first variant must keep the rules"),
        ({"figure_only": ["b"]}, "figure_only: 'b' is not one of the variants"),
    ],
)
def test_a_study_that_cannot_compare_handlers_is_refused(changes, message):
    study = {"title": "t", "algorithm": "chde", "seeds": 3, "variants": {"rules": None}}
    with pytest.raises(InputError, match=message):
        checked(Study, study | {"compares_handlers": True} | changes, "study")


def test_a_handler_with_a_schedule_is_run_anew_at_the_common_budget():
    variants = {
        name: {"algorithm": "ses", "parameters": {"handler": name}}
        for name in ("static", "epsilon")
    }
    plan = Plan(load_config({"algorithms": "ses", "problems": "g06", "variants": variants}))
    budgets = [batch.settings.max_evaluations for batch in plan.on_equal_terms]
    assert budgets == [350_000, 350_000, 348_000]


@pytest.mark.slow
def test_the_guides_further_setting_reaches_the_table(tmp_path):
    guide = (ROOT / "docs/reviewing.md").read_text(encoding="utf-8")
    study, command = re.search(
        r"`penalty.yaml`:\s*```yaml(.*?)```.*?snakemake (.*?)\n", guide, re.S
    ).groups()
    project = Project(tmp_path)
    (tmp_path / "penalty.yaml").write_text(
        study.replace("seeds: 30", "seeds: 2\n    problems: g08")
    )
    project.snakemake(*command.replace("--cores all", "").split(), "max_evaluations=2000")
    assert "| static, R = 3,000 | 100 % |" in project.text("results/mine/tables/handlers.md")
