"""Tables whose rows summarise some of their runs, or rank infeasible runs last."""

import io

import pandas as pd
import pytest

from feasopt.check import check_table
from feasopt.input_errors import InputError

# Ten runs each. In b the worst is infeasible, and in c and d the median is too.
RANKED_LAST = """problem,best,median,worst,mean,std,FR (%)
a,1.00,2.00,4.00,2.20,0.90,100
b,5.00,6.00,1.00,5.60,1.80,90
c,7.00,3.00,5.00,4.00,2.00,30
d,9.00,8.00,6.00,7.90,0.90,0
"""
# The runs of b are 1 and 3, and those of c are 0, 1 and 5.
OF_SOME = """problem,best,worst,mean,std,Feasible rate,Successful runs
a,1.00,4.00,2.20,0.90,100%,10
b,1.00,3.00,2.00,1.41,100%,2
c,0.00,5.00,2.00,2.65,90%,3
d,2.00,6.00,3.50,1.60,100%,5
e,-,-,-,-,50%,0
"""


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def accused(table, **options):
    wrong = check_table(table, 10, **options).impossible
    return list(wrong.problem + " " + wrong.statistic)


def test_rows_with_infeasible_runs_need_no_order_and_show_no_direction():
    report = str(check_table(frame(RANKED_LAST), 10))
    assert report.startswith("Sound") and "order was not checked on b, c and d" in report
    assert "Larger" not in report
    assert {"b median", "c median"} <= {*accused(frame(RANKED_LAST), ranking="objective")}


@pytest.mark.parametrize(
    ("true", "misprint", "figure"), [("2.20,0.90", "2.20,9.00", "a std"), ("1.80", "0.18", "b std")]
)
def test_misprints_are_still_found_beside_infeasible_runs(true, misprint, figure):
    assert accused(frame(RANKED_LAST.replace(true, misprint))) == [figure]


@pytest.mark.parametrize(
    "column",
    [
        {"Feasible runs": ["10/10", "9/10", "3/10", "0/10"]},
        {"Feasibility ratio": ["1.0", "0.9", "0.3", "0.0"]},
        {"FR": ["#DIV/0!", "90", "30", "0"]},
        {"Infeasible": ["0", "1", "7", "10"]},
        {"Mean violation": ["0.0E+01", "1e-3", "0.2", "4"]},
        {"worst": ["4.00(0)", "1.00(1)", "5.00 (2)", "6.00(12)"]},
    ],
)
def test_each_way_to_show_infeasible_runs(column):
    table = frame(RANKED_LAST)
    other = table.drop(columns="FR (%)").assign(**column)
    pd.testing.assert_frame_equal(check_table(other, 10).cells, check_table(table, 10).cells)


def test_many_rows_out_of_order_stop_the_check_and_one_is_reported_with_its_other_cause():
    table = frame(RANKED_LAST).drop(columns="FR (%)")
    with pytest.raises(InputError, match=r"\(b, c and d\).*--ranking feasible-first"):
        check_table(table, 10)
    assert not accused(table, ranking="feasible-first")
    outcome = check_table(table.iloc[[0, 2]].replace("5.00", "8.00"), 10)
    assert not outcome.sound and "feasible-first, would explain c" in str(outcome)


def test_one_misprint_where_larger_is_better_is_no_other_ranking():
    table = frame("problem,best,mean,worst\na,9.0,8.0,7.0\nb,6.0,5.0,4.0\nc,0.3,2.0,0.5")
    assert accused(table) == ["c mean"]


def test_the_number_of_runs_is_that_of_the_column_that_the_rows_bear_out():
    outcome = check_table(frame(OF_SOME), 10)
    assert outcome.sound and list(outcome.cells.runs[::4]) == [10, 2, 3, 5]
    assert "taken from 'Successful runs'" in str(outcome)
    assert accused(frame(OF_SOME), over="all") == ["b std"]
    assert "summarise all 10 runs" in str(check_table(frame(OF_SOME), 10, over="all"))
    assert accused(frame(OF_SOME.replace("3.50,1.60", "2.50,1.50"))) == ["d mean"]  # ten runs could


def test_a_rate_beside_statistics_of_all_runs_accuses_none():
    table = frame("problem,best,worst,mean,SR\na,0.00,9.00,1.00,0.2\nb,0.00,9.00,4.50,0.5")
    outcome = check_table(table, 10)
    assert outcome.sound and "not for the number in 'SR': a (2)" in str(outcome)
    assert accused(table, over="successful") == ["a mean"]
    with pytest.raises(InputError, match="needs a column that counts the feasible runs"):
        check_table(table, 10, over="feasible")


def test_a_share_of_the_search_space_is_no_count_of_runs():
    outcome = check_table(frame("f,best,mean,Feasibility ratio\na,1.0,2.0,0.0111%"), 10)
    assert list(outcome.cells.runs) == [10, 10] and "is no count or share" in outcome.notes[-1]


# The ranks are of all ten runs. Six runs of a succeed: 10, 10, 20, 20, 30 and 30.
RANKS_OF_ALL = """problem,best,median,worst,mean,std,Success rate
a,10.0,30.0,500.0,20.0,8.9,60
b,1.00,2.00,4.00,2.20,0.90,100
"""


@pytest.mark.parametrize("heading", ["Success rate", "Feasible", "Gelöst"])
def test_a_row_whose_mean_may_cover_fewer_runs_than_its_ranks_is_not_accused(heading):
    table = frame(RANKS_OF_ALL).rename(columns={"Success rate": heading})
    with pytest.raises(InputError, match=f"of a .*'{heading}'|'{heading}'.* of a "):
        check_table(table, 10)


def test_the_remedies_for_such_a_row_work():
    table = frame(RANKS_OF_ALL)
    assert accused(table, over="all") == ["a mean", "a std"]
    assert not accused(table, columns="problem,best,median,worst,-,-,-")
    assert not accused(table, columns="problem,-,-,-,mean,std,successful")


@pytest.mark.parametrize(
    ("true", "misprint", "figure"),
    [("20.0,8.9", "2.0,8.9", "a mean"), ("8.9", "890.0", "a std")],
)
def test_what_no_fewer_runs_explain_is_still_accused(true, misprint, figure):
    assert figure in accused(frame(RANKS_OF_ALL.replace(true, misprint)))


def test_its_own_runs_give_a_row_whose_mean_covers_fewer_runs():
    objectives = [10.0, 10.0, 20.0, 20.0, 30.0, 30.0, 500.0, 500.0, 500.0, 500.0]
    runs = pd.DataFrame({"problem": "a", "objective": objectives})
    outcome = check_table(frame(RANKS_OF_ALL)[:1], 10, runs)
    assert {*outcome.cells.verdict} == {"recomputed"}
    assert "only the feasible or successful runs on a (6)" in str(outcome)
