"""A column of counts is followed, or stops the check; it never lets a true row be accused."""

import io

import numpy as np
import pandas as pd
import pytest

from feasopt.check import check_table
from feasopt.cli import main
from feasopt.input_errors import InputError

# `valve` is of 30 runs. The runs of `pump` are 1, 1, 3 and 3, whose deviation 30 cannot have.
TABLE = """Problem,Best,Mean,Worst,Std
valve,2.100,3.400,6.800,1.200
pump,1.000,2.000,3.000,1.155
"""


def table_with(heading, cells, text=TABLE):
    return pd.read_csv(io.StringIO(text), dtype=str).assign(**{heading: cells})


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("runs", ["30", "4"]),
        ("No. of runs", ["30", "4"]),
        ("Feasible Solutions", ["30/30", "4/30"]),
        ("Feasible", ["30 (100%)", "4 (13%)"]),
    ],
)
def test_a_known_count_is_followed(heading, cells):
    outcome = check_table(table_with(heading, cells), 30)
    assert outcome.answer == "Sound: up to 30 runs can give the table's 8 figures."
    assert list(outcome.cells.runs[::4]) == [30, 4] and f"taken from {heading!r}" in str(outcome)


def test_a_column_of_runs_can_also_convict_and_names_no_problem():
    table = table_with("runs", ["2", "4"]).rename(columns={"Problem": "Method"})
    outcome = check_table(table[["Method", "runs", "Best", "Mean", "Worst"]], 30)
    assert list(outcome.impossible.problem) == ["valve"]
    assert "of 1 problem and 2 algorithms" in str(outcome)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Gültig", ["30", "4"]),
        ("Crashes", ["0", "26"]),
        ("Solved", ["100", "13.3"]),
        ("Share", ["1.00", "0.13"]),
        ("Remark", ["all", "4 runs"]),
        ("Feasible", ["25/25", "4/25"]),
        ("Problem", ["valve (30/30)", "pump (4/30)"]),
    ],
)
@pytest.mark.parametrize("turned", [False, True])
def test_an_unknown_count_that_could_excuse_a_row_stops_the_check(heading, cells, turned):
    table = table_with(heading, cells)
    table = table.set_index("Problem").T.rename_axis("Problem") if turned else table
    with pytest.raises(InputError, match=f"'{heading}' was not understood.* of pump .*--columns"):
        check_table(table, 30)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Dimension", ["30", "4"]), ("Gültig", ["4", "30"]), ("Zeit", ["0.517", "4"])],
)
def test_a_column_that_excuses_nothing_is_named_in_the_answer(heading, cells):
    assert check_table(table_with(heading, cells), 30).answer == (
        f"Not sound: 1 of the table's 8 figures cannot come from 30 runs; {heading!r} was not read."
    )


def test_a_pasted_row_of_unknown_counts_stays_under_its_algorithms(tmp_path):
    block = "{} Best 2.100 1.000\nWorst 6.800 3.000\nStd 1.200 {}\nHits 30/30 {}/30\n"
    text = (
        "Problem Ant Bee\n" + block.format("gear", "0.500", 30) + block.format("pump", "1.155", 4)
    )
    (path := tmp_path / "table.txt").write_text(text)
    with pytest.raises(InputError, match=r"'Hits' was not understood.* of pump \(Bee\) "):
        check_table(path, 30)


def test_a_word_above_runs_may_say_which_runs():
    table = table_with("runs", ["30", "4"])
    above = [""] * 5
    assert check_table(table.set_axis([[*above, "Results"], table.columns], axis=1), 30).sound
    with pytest.raises(InputError, match="'Failed runs' was not understood"):
        check_table(table.set_axis([[*above, "Failed"], table.columns], axis=1), 30)


def test_numbers_of_problems_are_no_counts():
    table = table_with("Problem", ["1", "4"]).rename(columns={"Problem": ""})
    assert list(check_table(table, 30).impossible.problem) == ["4"]


def test_the_status_is_2_until_the_user_says_what_the_column_is(tmp_path, capsys):
    table_with("Gültig", ["30", "4"]).to_csv(path := tmp_path / "table.csv", index=False)
    command = ["check", str(path), "--runs", "30"]
    assert main(command) == 2 and "'Gültig'" in capsys.readouterr().err
    assert main([*command, "--columns", "problem,best,mean,worst,std,runs"]) == 0
    assert main([*command, "--columns", "problem,best,mean,worst,std,-"]) == 1
    assert "not read" not in capsys.readouterr().out


def test_other_runs_do_not_reject_a_table_that_an_unknown_count_could_excuse():
    rng, names = np.random.default_rng(0), list("abcde")
    runs = pd.DataFrame({"problem": names * 100, "objective": rng.random(500)})
    table = pd.DataFrame({"problem": names, "best": "0.400", "worst": "0.600"})
    assert not check_table(table, 30, runs).sound
    with pytest.raises(InputError, match=r"'Gültig' was not understood.* may not reject"):
        check_table(table.assign(Gültig="2"), 30, runs)
    assert check_table(table.assign(runs="2"), 30, runs).sound


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Güte", ["9.50", "2.10", "2.05", "2.20"]),
        ("Güte", ["9", "2", "3", "4"]),
        ("Güte", ["9.50", "2.10", "timeout", "2.20"]),
        ("f", ["9.50", "2.10", "2.05", "2.20"]),
    ],
)
def test_a_column_of_numbers_is_named_as_unread_and_names_no_problem(tmp_path, heading, cells):
    section = "{}\nAlgorithm,{},Min,Max\nAnt,{},1.0,3.0\nBee,{},1.0,3.0\n"
    text = section.format("gear", heading, *cells[:2]) + section.format("pump", heading, *cells[2:])
    (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
    outcome = check_table(path, 30)
    assert outcome.unread == (repr(heading),)
    assert list(outcome.cells.problem[::2]) == [
        "gear (Ant)",
        "gear (Bee)",
        "pump (Ant)",
        "pump (Bee)",
    ]


@pytest.mark.parametrize("heading", ["Problem", "No.", "#", "Aufgabe"])
def test_problems_may_be_numbered(heading):
    table = table_with("Problem", ["1", "2"]).rename(columns={"Problem": heading})
    assert list(check_table(table, 30).cells.problem.unique()) == ["1", "2"]


@pytest.mark.parametrize("heading", ["Mean best fitness", "Average of best"])
def test_a_mean_of_bests_is_not_passed_over(heading):
    table = table_with("Mean", ["9.500", "2.000"]).rename(columns={"Mean": heading})
    with pytest.raises(InputError, match=f"'{heading}' may be of another quantity; call it 'mean'"):
        check_table(table, 30)


def test_the_row_c_of_the_competitions_counts_violated_constraints_and_no_runs():
    rows = {"Best": "0.0000", "Median": "0.0000", "Worst": "0.4600", "c": "0, 0, 0"}
    table = pd.DataFrame({"gear": rows | {"Mean": "0.0001"}, "pump": rows | {"Mean": "0.1000"}})
    outcome = check_table(table, 30)
    assert list(outcome.impossible.problem) == ["gear"] and not outcome.unread
    table.loc["c", "gear"] = "0, 1, 2"  # the median run is infeasible, so the mean is free
    assert check_table(table, 30).sound
