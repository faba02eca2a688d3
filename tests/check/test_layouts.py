"""Layouts of real papers, with invented figures: each is read whole, or refused with the cause."""

import openpyxl
import pandas as pd
import pytest
from support import ROOT

from feasopt.check import check_table
from feasopt.cli import main
from feasopt.input_errors import InputError

# The deviation of `pump` is impossible, so a layout that loses it gives another answer.
PLAIN = """Problem,Best,Mean,Worst,Std
valve,2.10,3.40,6.80,1.20
pump,11.0,14.5,22.0,0.10
"""
LIKE_PLAIN = {
    "wrapped below": """Test     Best    Mean    Worst   Standard
problem  result  result  result  deviation
valve    2.10    3.40    6.80    1.20
pump     11.0    14.5    22.0    0.10
""",
    "wrapped around": """                             Standard    Feasible   Success
Prob.    Best   Mean   Worst
                             deviation   Rate       Rate
valve    2.10   3.40   6.80    1.20      100%       100%
pump     11.0   14.5   22.0    0.10      100%       100%
""",
    "merged": """Problem,Weight,,,Standard deviation
,Best,Mean,Worst,
valve,2.10,3.40,6.80,1.20
pump,11.0,14.5,22.0,0.10
""",
    "merged beside the statistics": """Problem,Range,,Mean,Std
,Best,Worst,,
valve,2.10,6.80,3.40,1.20
pump,11.0,22.0,14.5,0.10
""",
    "line break in Markdown": """| Problem | Best | Mean | Worst | Standard<br>deviation |
|---|---|---|---|---|
| valve | 2.10 | 3.40 | 6.80 | 1.20 |
| pump | 11.0 | 14.5 | 22.0 | 0.10 |
""",
    "ordinals": """Problem 1st 25th Mean Std
valve 2.10 6.80 3.40 1.20
pump 11.0 22.0 14.5 0.10
""",
    "ordinals as rows": """,valve,pump
1st (Best),2.10,11.0
25th (Worst),6.80,22.0
Mean,3.40,14.5
Std,1.20,0.10
""",
    "f and v around the label": """Criteria    valve   pump
        f   2.10    11.0
 Best
        v   0.00    0.00
        f   3.40    14.5
 Mean
        v   0.00    0.00
        f   6.80    22.0
 Worst
        v   0.00    0.00
        f   1.20    0.10
 Std.
        v   0.00    0.00
""",
    "titles that name the problem": """Algorithm,Best,Mean,Worst,Std
valve,,,,
Ant,2.10,3.40,6.80,1.20
pump,,,,
Ant,11.0,14.5,22.0,0.10
""",
    "a header under each title": """valve
Method,Best,Mean,Worst,Std
Ant,2.10,3.40,6.80,1.20

pump
Method,Best,Mean,Worst,Std
Ant,11.0,14.5,22.0,0.10
""",
    "multirow and struts": r"""\begin{tabular}{clr}
Problem & Statistic & Ant \bigstrut\\ \hline
\multirow[t]{4}[2]{2cm}[1ex]{valve} & Best & 2.10 \bigstrut[t]\\
 & Mean & 3.40\rule{0pt}{2ex} \\ & Worst & 6.80 \\ & Std & 1.20 \bigstrut[b]\\ \hline
 & Best & 11.0\Tstrut \\ & Mean & 14.5 \\ & Worst & 22.0 \\
\multirow{-4}*{pump} & Std & 0.10 \\
\end{tabular}
""",
    **{
        f"line break in {cell[:12]}": rf"""\begin{{tabular}}{{lrrrr}}
Problem & Best & Mean & Worst & {cell} \\ \hline
valve & 2.10 & 3.40 & 6.80 & 1.20 \\
pump & 11.0 & 14.5 & 22.0 & 0.10 \\
\end{{tabular}}
"""
        for cell in (
            r"\makecell[r]{Standard\\ deviation}",
            r"\shortstack{Standard\\[1pt] deviation}",
            r"\parbox{2cm}{Standard\newline deviation}",
            r"\begin{tabular}[c]{@{}c@{}}Standard\\ deviation\end{tabular}",
        )
    },
}


@pytest.fixture
def check(tmp_path):
    def run(text, runs=25, **options):
        (tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return check_table(tmp_path / "table.txt", runs, **options)

    return run


def labels(outcome):
    return list(outcome.cells.problem.unique())


@pytest.mark.parametrize("layout", LIKE_PLAIN)
def test_each_layout_gives_the_report_of_the_plain_one(check, layout):
    outcome = check(LIKE_PLAIN[layout])
    assert outcome.answer == "Not sound: 1 of the table's 8 figures cannot come from 25 runs."
    pd.testing.assert_frame_equal(outcome.cells, check(PLAIN).cells)


def test_a_terminals_colours_do_not_move_a_cell_out_of_its_column(check):
    text = LIKE_PLAIN["wrapped around"].replace("Standard", "\x1b[1;32mStandard\x1b[0m")
    assert str(check(text)) == str(check(PLAIN))


def test_the_middle_ordinal_is_the_median_only_of_as_many_runs_as_the_last_says(check):
    text = "Problem,1st,7th,13th,25th,Mean\nvalve,2.10,2.50,3.00,6.80,3.40"
    figures = check(text).cells.set_index("statistic").published.to_dict()
    assert figures == {"best": "2.10", "median": "3.00", "worst": "6.80", "mean": "3.40"}
    assert check(text, runs=30).answer.endswith("'1st', '7th', '13th' and '25th' were not read.")


@pytest.mark.parametrize(
    ("header", "unread"),
    [
        (",Objective,,Time (s)\nProblem,Best,Worst,Mean", "'Time (s) Mean'"),
        ("Problem,Best,Worst,Mean\n,value,value,time", "'Mean time'"),
        ("Problem,Best,Worst,Mean\n,,,deviation", "'Mean deviation'"),
        ("Test,,,Best\nproblem,Best,Worst,known", "'Best known'"),
    ],
)
def test_a_second_line_can_make_a_heading_that_of_another_quantity(check, header, unread):
    outcome = check(f"{header}\nvalve,2.10,6.80,99.0", maximise=False)
    assert outcome.sound and outcome.answer.endswith(f"; {unread} was not read.")


@pytest.mark.parametrize(
    "text",
    [
        "Criteria,,a,b\nBest,f,5.0,1.0\n,v,0,0\nMean,f,2.0,9.0\n,v,0.1,0\nWorst,f,6.0,6.0\n,v,0.9,0",
        "Criteria a b\nf 5.0 1.0\nBest\nv 0 0\nf 2.0 9.0\nMean\nv 0.1 0\nWorst f 6.0 6.0\nv 0.9 0",
        "Problem,Best,,Mean,,Worst,\n,f,v,f,v,f,v\na,5.0,0,2.0,0.1,6.0,0.9\nb,1.0,0,9.0,0,6.0,0",
        "Problem,,Best,Mean,Worst\na,f,5.0,2.0,6.0\n,v,0,0.1,0.9\nb,f,1.0,9.0,6.0\n,v,0,0,0",
    ],
)
def test_a_violation_beside_each_statistic_excuses_only_its_own_problem(check, text):
    outcome = check(text)
    assert labels(outcome) == ["a", "b"] and list(outcome.impossible.problem) == ["b"]
    assert "order was not checked on a." in str(outcome)


BUDGETS = {
    "beside the blocks": """FES              a      b
         Best    1.0    2.0
         Median  3.0    4.0
5 x e3   c       0,0    0,0
         Worst   5.0    6.0
         Best    0.1    0.2
         Median  0.3    0.9
5 x e4   c       0,0    0,0
         Worst   0.5    0.6
""",
    "in pieces": """    FES            a      b
     5     Best    1.0    2.0
  x        Median  3.0    4.0
     e3    Worst   5.0    6.0
     5     Best    0.1    0.2
  x        Median  0.3    0.9
     e4    Worst   0.5    0.6
""",
    "above the blocks": "FES,a,b\n5 x e3,,\nBest,1.0,2.0\nMedian,3.0,4.0\nWorst,5.0,6.0\n"
    "5 x e4,,\nBest,0.1,0.2\nMedian,0.3,0.9\nWorst,0.5,0.6",
    "in a column": "Problem,FES,Best,Median,Worst\na,5 x e3,1.0,3.0,5.0\n,5 x e4,0.1,0.3,0.5\n"
    "b,5 x e3,2.0,4.0,6.0\n,5 x e4,0.2,0.9,0.6",
}


@pytest.mark.parametrize("layout", BUDGETS)
def test_each_budget_is_checked_under_its_name(check, layout):
    outcome = check(BUDGETS[layout])
    assert len(outcome.cells) == 12 and "2 problems and 2 budgets" in str(outcome)
    assert list(outcome.impossible.problem) == ["b (5 x e4)"]


def test_a_title_names_rows_only_where_they_need_it(check):
    text = "Function,Best,Worst\nUnimodal,,\nf1,1.0,2.0\nMultimodal,,\nf2,1.0,2.0"
    assert labels(check(text)) == ["f1", "f2"]
    assert labels(check(text.replace("f2", "f1"))) == ["f1 (Unimodal)", "f1 (Multimodal)"]


def test_the_second_half_of_a_table_may_name_other_algorithms(check):
    half = ",{},,{},\nProblem,Best,Worst,Best,Worst\nf1,1,3,2,4\n"
    outcome = check(half.format("A", "B") + half.format("C", "D"))
    assert labels(outcome) == ["f1 (A)", "f1 (B)", "f1 (C)", "f1 (D)"]


@pytest.mark.parametrize(
    "text",
    [
        f"{PLAIN}\nMore results:\nProblem,Best,Mean\ngear,1.0,2.0",
        f"Problem,Best,Mean\ngear,1.0,2.0\n\n{PLAIN}",
        f"{PLAIN}\nProblem,Seconds,Calls,Memory,Cores\nvalve,5.0,900,3.0,2",
        "Problem,g1,g2\nBest,1.0,1.0\nWorst,2.0,2.0\nProblem,g3,g4\nBest,1.0,1.0\nWorst,2.0,2.0",
    ],
)
def test_a_file_of_two_tables_is_refused_as_such(check, text):
    with pytest.raises(InputError, match="a second table starts here, so the file holds two"):
        check(text)


def test_the_answer_names_figures_above_the_header(check):
    outcome = check(f"Problem,Seconds,Calls,Memory,Cores\nvalve,5.0,900,3.0,2\n{PLAIN}")
    assert len(outcome.cells) == 8 and outcome.answer.endswith("; line 2 was not read.")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Aufgabe,Bestwert,Mittel\na,1.0,2.0", "no header names a best"),
        ("Problem,Mean,Std,Average\na,1,2,3", "column 2 and column 4 both hold the mean"),
        ("Problem Best Worst Std\nerror\na 1.0 9.0 0.3\nb 1.0 8.0 0.2", "'Std error' is another"),
        ("Problem,Best,Worst,Mean gap\na,1,2,9", "'Mean gap' may be of another quantity"),
        ("Problem,Best,Mean\n,Worst,Std\na,1.0,2.5\n,6.0,0.9", "share a column"),
        ("Feasible\nProb. Best Worst\nRate\na 1.0 2.0 100%", "has 4 cells, but the header has 3"),
    ],
)
def test_a_refused_header_has_its_true_cause_and_points_to_the_option(check, text, cause):
    with pytest.raises(InputError, match=f"{cause}.* --columns"):
        check(text)


FOREIGN = {
    "csv": "Aufgabe,Bestwert,Zeit,Mittel,Schlechtester,Streuung\n"
    "valve,2.10,7,3.40,6.80,1.20\npump,11.0,9,14.5,22.0,0.10",
    "no header": "valve;2,10;7;3,40;6,80;1,20\npump;11,0;9;14,5;22,0;0,10",
    "pasted": "Tabelle 3 mit 25 Läufen\nAufgabe Bester Wert Zeit Mittel Max. Wert Streuung\n"
    "valve 2.10 7 3.40 6.80 1.20\npump 11.0 9 14.5 22.0 0.10",
    "misleading": "Problem,Worst,Mean,Best,Std,Median\n"
    "valve,2.10,7,3.40,6.80,1.20\npump,11.0,9,14.5,22.0,0.10\nAverage,6.5,8,9,14,0.6",
    "rows": ",valve,pump\nBest,2.10,11.0\nZeit,7,9\nMean,3.40,14.5\nÜbel,6.80,22.0\nS,1.20,0.10",
}


@pytest.mark.parametrize("layout", FOREIGN)
def test_stated_columns_make_any_plain_grid_readable(check, layout):
    outcome = check(FOREIGN[layout], columns="problem,best,-,mean,worst,std")
    assert str(outcome) == str(check(PLAIN))


def test_stated_columns_of_two_algorithms_in_a_frame_without_names():
    frame = pd.DataFrame([["1.0 ± 0.5", "2.0", "3.0", "1"]])
    outcome = check_table(frame, 25, columns=["A:mean+std", "B:best", "B:worst", "B:runs"])
    assert list(outcome.cells.published) == ["1.0", "0.5", "2.0", "3.0"]
    assert list(outcome.cells.runs) == [25, 25, 1, 1] and labels(outcome) == ["A", "B"]


@pytest.mark.parametrize(
    ("columns", "text", "cause"),
    [
        ("problem,best,mean", PLAIN, "line 2: the row has 5 cells, but --columns names 3"),
        ("problem,best,mittel,worst,std", PLAIN, "'mittel', which is none of these: best, "),
        ("problem,mean,std,mean,std", PLAIN, "has mean twice; .* as in DE:mean"),
        ("problem,-,-,-,-", PLAIN, "names no best"),
        ("best,problem,-,-,-", PLAIN, "no row has 5 cells with figures where"),
        ("problem,best,mean", "a,1.0,2.O\nb,1.0,2.0", "line 1, mean of a: '2.O' is not a number"),
        ("problem,best,mean", FOREIGN["rows"], "must name all 6 rows"),
    ],
)
def test_stated_columns_that_do_not_fit_are_refused(check, columns, text, cause):
    with pytest.raises(InputError, match=cause):
        check(text, columns=columns)


def test_our_own_table_is_read_once_although_its_latex_can_fold_it():
    outcome = check_table(ROOT / "tables/ours/chde_table2.tex", runs=30)
    assert outcome.sound and len(outcome.cells) == 13 * 5


def test_the_command_takes_the_columns(tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(FOREIGN["csv"])
    assert main(["check", str(path), "--runs", "25"]) == 2
    assert (
        main(["check", str(path), "--runs", "25", "--columns", "problem,best,-,mean,worst,std"])
        == 1
    )
    assert "pump  std  0.10" in capsys.readouterr().out


def test_a_workbook_with_a_hidden_draft_and_a_merged_header(tmp_path):
    book = openpyxl.Workbook()
    book.active.sheet_state = "hidden"
    for row in (["Problem", "Best", "Mean", "Worst", "Std"], ["draft", 1, 2, 3, 0.5]):
        book.active.append(row)
    sheet = book.create_sheet("Final")
    sheet.append(["Problem", "Weight", None, None, "Standard\ndeviation"])
    sheet.append([None, "Best", "Mean", "Worst"])
    sheet.append(["pump", 11.04, 14.5, 22, 0.1])
    for cells in ("A1:A2", "B1:D1", "E1:E2"):
        sheet.merge_cells(cells)
    for cell, style in {"B3": "0.0", "C3": "0.######", "D3": "0.0##", "E3": "0.00#"}.items():
        sheet[cell].number_format = style
    book.active = sheet
    book.save(tmp_path / "table.xlsx")
    outcome = check_table(tmp_path / "table.xlsx", 25)
    assert list(outcome.cells.published) == ["11.0", "14.5", "22.0", "0.10"]
    assert outcome.answer == "Not sound: 1 of the table's 4 figures cannot come from 25 runs."


@pytest.mark.slow
def test_a_table_may_have_exactly_as_many_rows_as_the_limit(check):
    text = "Table 1: All results\nproblem,best\n" + "".join(f"p{k},1\n" for k in range(5000))
    assert len(check(text).cells) == 5000
    with pytest.raises(InputError, match="limit of 5,000 rows"):
        check(f"{text}q,1")


def test_an_outcome_shows_in_a_notebook_as_its_report(check):
    outcome = check(PLAIN)
    assert repr(outcome).startswith("Not sound") and repr(outcome) == str(outcome)
