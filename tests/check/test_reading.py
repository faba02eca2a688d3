"""A table gives the same result however it is written, or a message that names the cause."""

import sys

import openpyxl
import pandas as pd
import pytest

from feasopt.check import check_table
from feasopt.input_errors import InputError

CLEAN = """problem,best,mean,worst,std
Sphère,-15.000,-14.79,-12.74,0.101
Big one,1.2E+03,1534.5,2100.25,210.5
f3,0.50,,0.75,
"""
LATEX = r"""\begin{table}[ht]\centering
\caption{Best, mean \& worst of 30 runs.} % a comment & more \\
\begin{tabular}{@{}l|*{4}{r}@{}}
\toprule
 & \multicolumn{4}{c}{Objective} \\ \cmidrule(lr){2-5}
\textbf{Problem} & Best & {\bf Mean} & Worst & $\sigma$ \\[2pt] \hline
Sphère & $\mathbf{-15.000}$ & $-$14.79 & $-12.74$ & 0.101$^{*}$ \\
Big~one & $1.2 \times 10^{3}$ & 1\,534.5 &
  2{,}100.25 & \textbf{210.5} \\
f3 & \cellcolor{gray!20}0.50 & -- & \textcolor{red}{0.75} & --- \\ \bottomrule
\end{tabular}
\end{table}
"""
FORMS = {
    "latex": LATEX,
    "markdown": """**Table 1.** Best and mean results

| Function | Best result | Average | Worst | St. Dev. |
|:--|--:|--:|--:|--:|
| Sphère | **−15.000** | −14.79 | –12.74 | 0.101 |
| Big one | 1.2×10³ | 1,534.5 | 2,100.25 | 210.5† |
| f3 | 0.50 | N/A | 0.75 | — |
""",
    "pdf": """Table 2: Best, mean and worst results
Test function Best known Best Mean Worst St. Dev.
Sphère −15 −15.000 −14.79 −12.74 0.101
Big one 1000 1.2 × 10^3 1534.5 2100.25 210.5
f3 0.5 0.50 NA 0.75 –
Table 2. Results for the 3 functions with 30 runs.
""",
    "spreadsheet": """sep=;\r
Results, 30 runs;;;;;\r
;;;;;\r
Name;Min;Avg.;Max;SD;Mean time\r
;-;-;-;-;\r
Sphère;-15,000;-14,79;-12,74;0,101;3 s\r
;;;;;\r
"Big one";1,2E+03;1.534,5;2\xa0100,25;210,5;4 s\r
f3;0,50;#N/A;0,75;n/a;5 s\r
Total;1185,5;1519,71;2088,26;210,601;\r
""",
    "sideways": """Results
\tSphère\tBig one\tf3
Optimum\t-15\t1000\t0
Best\t-15.000\t1.2e3\t0.50
Mean\t-14.79\t1534.5\t-
Worst\t-12.74\t2100.25\t0.75
Std\t0.101\t210.5\t-
""",
    "sideways pdf": """Sphère "Big one" f3
Best -15,000 1,2e3 0,50
Mean -14,79 1534,5 -
Worst -12,74 2100,25 0,75
Standard deviation 0,101 210,5 -
""",
    "plus or minus": """Best,Mean ± SD,Worst
Sphère,-15.000,-14.79 ± 0.101,-12.74
Big one,1.2E+03,1534.5 (210.5),2100.25
f3,0.50,-,0.75
""",
}
SEVERAL = {
    "statistics above": ",Best Result,,Worst Result,\nProblem,A,B,A,B\nf1,1,2,3,4\nf2,5,6,7,8",
    "algorithms above": ",A,,B,\nProblem,Best,Worst,Best,Worst\nf1,1,3,2,4\nf2,5,7,6,8",
    "pasted above": "A B\nProblem Best Worst Best Worst\nf1 1 3 2 4\nf2 5 7 6 8",
    "in the headings": "Problem,A best,A worst,B best,B worst\nf1,1,3,2,4\nf2,5,7,6,8",
    "a row each": "Problem,Method,Best,Worst\nf1,A,1,3\n,B,2,4\nf2,A,5,7\n,B,6,8",
    "columns": "Problem,,A,B\nf1,Best,1,2\n,Worst,3,4\nf2,Best,5,6\n,Worst,7,8",
    "pasted": "Function A B\nf1 Best 1 2\nWorst 3 4\nBest 5 6\nf2 Worst 7 8\nPage 12",
    "blocks": "Algorithm,,f1,f2\nA,Best,1,5\n,Worst,3,7\nB,Best,2,6\n,Worst,4,8",
}


@pytest.fixture
def check(tmp_path):
    def run(text, saved_as="utf-8", **options):
        (tmp_path / "table.csv").write_bytes(text.encode(saved_as))
        return check_table(tmp_path / "table.csv", 30, **options)

    return run


def figures(outcome):
    return outcome.cells[["problem", "statistic", "published"]].to_numpy().tolist()


def test_the_clean_table(check):
    outcome = check(CLEAN)
    assert figures(outcome)[::4] == [
        ["Sphère", "best", "-15.000"],
        ["Big one", "best", "1.2e+3"],
        ["f3", "best", "0.50"],
    ]
    assert outcome.answer == "Not sound: 1 of the table's 10 figures cannot come from 30 runs."


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_cells_of_the_clean_table(check, form):
    pd.testing.assert_frame_equal(check(FORMS[form]).cells, check(CLEAN).cells)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(check, encoding):
    assert str(check(CLEAN, encoding)) == str(check(CLEAN))


def test_another_code_page_must_be_named(check):
    text = CLEAN.replace("Sphère", "Сфера")
    with pytest.raises(InputError, match=r"line 2: .* --encoding"):
        check(text, "cp1251")
    assert str(check(text, "cp1251", encoding="cp1251")) == str(check(text))


@pytest.mark.parametrize(
    ("name", "encoding"), [("谢", "gbk"), ("球", "iso2022_jp"), ("Сфера", "utf-7")]
)
def test_a_given_encoding_is_obeyed_though_the_bytes_are_valid_utf8(check, name, encoding):
    text = CLEAN.replace("Sphère", name)
    assert name not in text.encode(encoding).decode("utf-8")
    assert check(text, encoding, encoding=encoding).cells.problem[0] == name


@pytest.mark.parametrize("encoding", ["ascii", "klingon", "hex"])
def test_a_wrong_encoding_is_refused_though_another_would_do(check, encoding):
    with pytest.raises(InputError, match=f"cannot be read as text: .*{encoding}"):
        check(CLEAN, encoding=encoding)


@pytest.mark.parametrize("form", SEVERAL)
def test_a_table_of_several_algorithms(check, form):
    assert check(SEVERAL[form]).cells.problem.nunique() == 4
    assert figures(check(SEVERAL[form], algorithm="b")) == [
        *(["f1", "best", "2"], ["f1", "worst", "4"], ["f2", "best", "6"], ["f2", "worst", "8"])
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Mean ± SD of errors,,\nFunction,A,B\nf1,1.5 ± 0.5,2.5±1.0 ≈\n"
        "f2,3.5 ± 2,4.5 ± 3(+)\n+/-/=,,1/0/1",
        "A B\nf1 1.5 (0.5) 2.5 (1.0)\nf2 3.5 (2) 4.5 (3)",
        "| Method | f1 | f2 |\n|---|---|---|\n"
        "| A | **1.5 (0.5)** | 3.5 ± 2 |\n| B | 2.5 (1.0) | 4.5 ± 3 |",
    ],
)
def test_two_figures_under_a_name_are_a_mean_and_a_deviation(check, text):
    assert figures(check(text, algorithm="B")) == [
        *(["f1", "mean", "2.5"], ["f1", "std", "1.0"], ["f2", "mean", "4.5"], ["f2", "std", "3"])
    ]
    assert "2 problems and 2 algorithms" in str(check(text))


COMPETITION = """TABLE IV
ERRORS OF OUR METHOD ON TWO PROBLEMS
FES                    q1           q2
         Best      1.0e-2(0)    4.0e+0(0)
         Worst     9.0e-2(0)   -8.0e+0(2)
5e3      c           0,0,0        0,0,0
         Mean       3.0e-2       5.0e+0
         Best      1.0e-4(0)    1.0e+0(0)
         Worst     9.0e-4(0)    2.0e+0(0)
5e4      c           0,0,0        0,0,0
         Mean       3.0e-4       5.0e+0
"""


def test_a_competitions_table_has_a_block_per_budget(check):
    outcome = check(COMPETITION)
    assert len(outcome.cells) == 12 and list(outcome.impossible.problem) == ["q2 (5e4)"]
    assert "order was not checked on q2 (5e3)" in str(outcome)


def test_a_workbook_is_read_to_the_digits_that_it_shows(tmp_path, monkeypatch):
    book, path = openpyxl.Workbook(), tmp_path / "table.xlsx"
    book.active.append(["A sheet of notes"])
    sheet = book.create_sheet("Results")
    sheet.append(["Problem", "Best", "Mean", "Worst", "Std", "FR"])
    sheet.append([7, 1000, 1234.5678, 2000.0, "1.0E+02", 1])
    for cell, style in {"B2": "0.00E+00", "C2": "#,##0.0;[Red]-0.000", "F2": "0%"}.items():
        sheet[cell].number_format = style
    book.save(path)
    outcome = check_table(path, 30)
    assert list(outcome.cells.published) == ["1.00e+3", "1234.6", "2000", "1.0e+2"]
    assert outcome.notes == (f"{path}: of 2 sheets, only 'Results' was read",)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        check_table(path, 30)


def test_a_refusal_shows_the_line_and_a_layout_that_works(check):
    with pytest.raises(InputError, match=r"line 2: .* reads 'f \| A \| B'") as error:
        check("Results\nf,A,B\nf1,1.5 (1),2.5 (2)")  # a rank, a count or a deviation
    header, row = str(error.value).split("'")[-4::2]
    assert len(check(f"{header}\n{row}").cells) == 4


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Function        Mean\nSchwefel 2.22   1.5\nProblem 1       2.5", "Schwefel 2.22"),
        ("problem,mean\nMax-Cut,1.5\nMin cut,2.5", "Max-Cut"),
        ("No.,Dim,mean\n7,30,1.5%\n8,30,2.5%", "7"),
        ("mean\tproblem\n1.5\tNA\n2.5\tb", "NA"),
    ],
)
def test_any_name_is_a_name(check, text, name):
    assert figures(check(text))[0] == [name, "mean", "1.5"]


def test_data_frames(check, tmp_path):
    expected = check(CLEAN).cells
    frame = pd.read_csv(tmp_path / "table.csv", dtype=str)
    for table in (frame, frame.set_index("problem"), frame.set_index("problem").T):
        pd.testing.assert_frame_equal(check_table(table, 30).cells, expected)
    floats = check_table(pd.read_csv(tmp_path / "table.csv"), 30)
    assert list(floats.cells.published[:2]) == ["-15", "-14.79"]


def test_what_is_passed_over_is_named(check):
    notes = " ".join(check(FORMS["spreadsheet"]).notes)
    assert "'Mean time'" in notes and "'Total'" in notes
    assert "'Std. error'" in check("f,best,mean,Std. error\na,1.0,2.0,0.1").notes[0]


def test_an_ambiguous_comma_needs_the_option(check):
    text = "problem;best;worst\na;1,234;2,500"
    with pytest.raises(InputError, match=r"line 2, best of a: '1,234' may be 1.234 or 1234"):
        check(text)
    assert check(text, decimal="comma").cells.published[0] == "1.234"
    assert check(text, decimal="point").cells.published[0] == "1234"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f"problem;best;mean\na;1.5;2.5\nb;1.5;{cell}", "line 3, mean of b: ")
            for cell in [
                *("about 3", "3-", "(3.0)", "<1e-8", "inf", "#DIV/0!", "2.5²", "1.2.3", "2,5"),
                *("2.5 ± 0.1", "10^-3", "2 5", "1e999", r"\sqrt{2}"),
            ]
        ),
        ("problem,best,mean\na,1,5,2,5", "line 2: the row of 'a' has 5 cells"),
        ("problem best mean worst\na 1 2 3\nb 1 3", "line 3: the row of 'b' has 3 cells"),
        ("problem best mean\na − 1.5 2\nb 1 3", "line 2: the row of 'a' has 4 cells"),
        ("problem,best,worst,mean gap\na,1,2,9", "'mean gap' may be of another quantity"),
        ("problem,best,worst\na,0.9,80%", "only one is a percentage"),
        ("problem,best,mean\na,1,2\nc,1,2\nb;1;2", "line 4: 'b;1;2' lacks"),
        ("problem,mean,average\na,1,2", "column 2 and column 3 both hold the mean"),
        ("problem,best,mean\na,1,2\nproblem,mean,best\nb,2,1", "line 3: a second table"),
        ('problem,best,mean\nc,1,2\n"a,1,2\nb,1,2', "quote in line 3"),
        ("a,1,2\nb,1,2", "no header"),
        ("Median  1.5(0)  2.5(1)", "no header"),
        ("problem,best,mean\n", "no figure"),
        ("\n\n", "is empty"),
        ("PK\x03\x04", "not a text file"),
        ("problem,best\n" + "a,1\n" * 5001, "limit of 5,000 rows"),
        (" " * 1_000_001, "limit of 1 MB"),
    ],
    ids=lambda text: text[-20:],
)
def test_nothing_is_guessed(check, text, message):
    with pytest.raises(InputError) as error:
        check(text)
    assert message in str(error.value)
