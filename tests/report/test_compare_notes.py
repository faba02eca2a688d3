"""Each note of the target `compare` appears when it should, and only then."""

import math

import numpy as np
import pytest
from hand_made import INFEASIBLE, made
from support import ROOT

from feasopt import get_problem
from feasopt.analysis.runs.frames import write_part
from feasopt.report import compare
from feasopt.report.compare import statistics, success, tests
from feasopt.report.compare.notes import notes


def test_sound_runs_get_no_note():
    assert [*notes(*made({"ses": range(6), "sr": [1] * 5 + [INFEASIBLE]}))] == []


def test_an_unspent_budget_is_noted_under_the_tables_and_on_the_console(tmp_path):
    plan, runs = made({"de": [1, 2], "sr": [1, 2]}, max_evaluations=610, output=tmp_path)
    runs = runs.assign(evaluations=[600, 600, 30, 50], **{"evaluations_to_1e-04": math.nan})
    note = "SR left much of its budget unspent on g06: on average it spent 40 of 610 evaluations."
    assert [*notes(plan, runs)] == [note]
    for builder in (statistics.statistics, tests.tests, success.success):
        latex, _, markdown = builder(plan, runs)
        assert note in latex and note in markdown
    write_part(runs, plan.compared_part("runs", "g06"))
    assert f"\nnote: {note}\n" in compare.closing_lines(plan)


def test_a_users_algorithm_that_gives_one_point_for_every_seed():
    algorithms = [str(ROOT / "examples/hill_climber.py"), "de"]
    plan, runs = made({"hill_climber": [1] * 3, "de": [1] * 3}, algorithms=algorithms)
    assert [*notes(plan, runs)] == []
    (note,) = notes(plan, runs.assign(x1=1, x2=2))
    assert note.startswith("hill_climber gave the same point for every seed on g06.")


def test_undefined_values():
    plan, runs = made({"de": [INFEASIBLE] * 3, "sr": [INFEASIBLE] * 3})
    runs = runs.assign(
        violation=[math.inf, math.inf, 1, 1, 1, 1], objective=[math.nan] * 4 + [0, 0]
    )
    assert [*notes(plan, runs)] == [
        "DE met only undefined values in 2 of 3 runs on g06.",
        "DE and SR ended where the objective is undefined in 2 of 6 runs on g06.",
    ]


def test_runs_that_beat_the_best_known_value_by_more_than_a_tie():
    best = get_problem("g06").best_known
    (note,) = notes(*made({"de": [best - 1e-10, best], "sr": [best - 0.75, best]}))
    assert note.startswith("SR beat the best known value on g06, by up to 0.75.")


def test_a_difference_that_the_rule_for_ties_hides_but_not_one_in_the_last_bit():
    (note,) = notes(*made({"de": [5] * 6, "sr": [5 + 3e-9] * 6}))
    assert "up to 3e-09 on g06: if every digit counted, DE would be better than SR." in note
    assert [*notes(*made({"de": [5] * 6, "sr": [np.nextafter(5, 6)] * 6}))] == []


@pytest.mark.parametrize(
    ("budget", "parameters", "count"),
    [(20_000, {}, 1), (2_000_000, {}, 1), (240_000, {}, 0), (20_000, {"c": 0.98}, 0)],
)
def test_ses_far_from_the_budget_of_its_fit(budget, parameters, count):
    found = notes(*made({"ses": [1]}, max_evaluations=budget, parameters={"ses": parameters}))
    assert ["fitted for 350,000 evaluations" in note for note in found] == [True] * count
