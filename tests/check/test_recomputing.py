"""A table against its own runs, in a file or a folder."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from feasopt.check import check_table
from feasopt.cli import main
from feasopt.input_errors import InputError
from feasopt.report.text.verdict_words import BORDERLINE_MEANS


def some_runs(seed):
    objectives = np.random.default_rng(seed).lognormal(size=60).round(6)
    return pd.DataFrame({"problem": ["F1", "F2", "F10"] * 20, "objective": objectives})


def table_of(runs, *shown, factor=1):
    table = runs.groupby("problem").objective.agg([*shown])
    return table.assign(mean=factor * table["mean"]).map("{:.3E}".format)


RUNS = some_runs(0)
TABLE = table_of(RUNS, "mean", "std")


def test_its_own_runs_recompute_a_table_and_others_test_it():
    outcome = check_table(TABLE, 20, RUNS)
    assert outcome.answer.startswith("Sound: these runs give all of the table's 6 figures")
    assert outcome.test is None and {*outcome.cells.verdict} == {"recomputed"}
    other = check_table(TABLE, 20, some_runs(1))
    assert other.sound and other.test.cells == 3 and other.cells.recomputed.isna().all()
    assert other.test.p_value > 0.2 and other.answer.startswith("Sound: ")


@pytest.mark.parametrize("p_value", [0.001, 0.03, 0.1, 0.6])
@pytest.mark.parametrize("reversed_share", [0.05, 0.06])
def test_borderline_means_what_it_does_in_the_replication(p_value, reversed_share):
    outcome, is_borderline = check_table(TABLE, 20, some_runs(1)), reversed_share > 0.05
    share = 1 - reversed_share if p_value < 0.05 else reversed_share
    outcome = replace(outcome, test=replace(outcome.test, p_value=p_value, rejected_share=share))
    assert outcome.answer.endswith("borderline)." if is_borderline else "firm).")
    assert (BORDERLINE_MEANS in str(outcome)) == is_borderline
    assert ("but borderline:" in outcome.answer) == (is_borderline and 0.01 < p_value < 0.2)
    assert outcome.sound == (p_value > 0.05)


@pytest.mark.parametrize("shown", [("mean", "std"), ("min", "mean", "max")])
def test_lowered_means_are_listed_beside_the_true_ones(shown):
    outcome = check_table(table_of(RUNS, *shown, factor=0.7), 20, RUNS)
    wrong = outcome.cells[outcome.cells.reason != ""]
    assert not outcome.sound and list(wrong.statistic) == ["mean"] * 3
    assert list(wrong.recomputed) == pytest.approx(list(RUNS.groupby("problem").objective.mean()))
    assert str(outcome).count("is 30 % lower") == 3 and "p =" not in str(outcome)


def test_runs_that_share_only_the_optimum_are_not_the_tables_own():
    ours, theirs = (
        some_runs(seed).eval("objective = objective * (objective > 2)") for seed in (0, 1)
    )
    outcome = check_table(table_of(theirs, "min", "median", "mean", "max"), 20, ours)
    assert outcome.test and outcome.cells.recomputed.isna().all()


def test_a_rank_that_an_infeasible_run_holds_must_be_an_infeasible_runs_result():
    runs = pd.DataFrame({"objective": [3.1234, 4.5678, 5.4321, 1.2345, 0.6789], "problem": "a"})
    runs["violation"] = [0, 0, 0, 0.1, 0.2]
    row = {
        "best": "3.1234",
        "median": "5.4321",
        "worst": "0.6789",
        "mean": "3.0073",
        "std": "2.0550",
    }
    table, runs = pd.DataFrame(row, index=["a", "b"]), pd.concat([runs, runs.assign(problem="b")])
    assert "The runs of a and b were ranked feasible-first" in str(check_table(table, 5, runs))
    cells = check_table(table.assign(worst=["4.5678", "1.2345"]), 5, runs).cells
    assert list(cells.statistic[cells.verdict != "recomputed"]) == ["worst"]


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("DE_{}.txt", "\n".join),
        ("{}_30D.dat", " ".join),
        ("runs{}.csv", lambda own: "Best error\n" + "\n".join(own).replace(".", ",")),
        ("{}.csv", lambda own: "seed,objective\n1," + "\n1,".join(own)),
    ],
)
def test_a_folder_has_a_file_per_problem(tmp_path, name, write):
    for problem, own in RUNS.groupby("problem").objective:
        (tmp_path / name.format(problem)).write_text(write(list(map(str, own))))
    (tmp_path / "README.txt").write_text("Twenty runs each.")
    outcome = check_table(TABLE, 20, tmp_path)
    pd.testing.assert_frame_equal(outcome.cells, check_table(TABLE, 20, RUNS).cells)
    assert f"F1 with {name.format('F1')}" in str(outcome)


def test_a_folder_of_two_algorithms_or_of_matrices_is_not_guessed_at(tmp_path, capsys):
    (folder := tmp_path / "runs").mkdir()
    (folder / "A_F1.txt").write_text("\n".join(map(str, RUNS.objective[::3])))
    (folder / "B_F1.txt").write_text("1.5\n2.5")
    with pytest.raises(InputError, match=r"may be A_F1\.txt and B_F1\.txt.*--algorithm"):
        check_table(TABLE, 20, folder)
    assert check_table(TABLE, 20, folder, algorithm="A").cells.recomputed.count() == 2
    (folder / "B_F1.txt").write_text("1.5 3.5\n2.5 4.5")
    with pytest.raises(InputError, match=r"B_F1\.txt, line 1: no header says"):
        check_table(TABLE, 20, folder)
    output = "--output", str(folder / "F2.csv")
    assert main(["check", "t.csv", "--runs", "20", "--against", str(folder), *output]) == 2
    assert "would be taken for runs" in capsys.readouterr().err


def test_a_number_names_a_problem_but_another_letter_does_not():
    numbered = RUNS.assign(problem=RUNS.problem.str[1:])
    assert "F1 with 1, F10 with 10 and F2 with 2" in str(check_table(TABLE, 20, numbered))
    saved = numbered.assign(problem=numbered.problem + ".0")
    assert "F2 with 2.0" in str(check_table(TABLE, 20, saved))
    with pytest.raises(InputError, match="no problem of the table"):
        check_table(TABLE, 20, RUNS.assign(problem="g" + numbered.problem))


def test_runs_without_any_result_accuse_no_table():
    with pytest.raises(InputError, match="`objective` holds no number"):
        check_table(TABLE, 20, RUNS.assign(objective=""))
