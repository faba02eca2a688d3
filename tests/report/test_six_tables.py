"""The six tables, rendered from hand-made runs. Every expected cell was worked out apart from them.

Each algorithm has three results per problem. They are repeated, because a mark needs many runs.
"""

import csv

import pandas as pd
import pytest

from feasopt.analysis.published import papers
from feasopt.analysis.runs.frames import write_part
from feasopt.experiment import records
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.report.six_tables import files, steps

INFEASIBLE = float("inf")
OBJECTIVES = {
    ("chde", "g04"): [-30665.0, -30664.0, -30660.0],
    ("chde", "g08"): [-0.09, -0.08, -0.01],  # the papers maximise g08
    ("ses", "g04"): [-30663.0, -30660.0, -30651.0],
    ("ses", "g08"): [-0.07, -0.06, -0.02],
    ("sr", "g04"): [-30500.0, -30400.0, -30000.0],
    ("sr", "g08"): [-0.06, -0.05, -0.01],
    ("hm", "g04"): [-30665.0, -30664.0, -30663.0],
    ("hm", "g08"): [-0.04, -0.02, INFEASIBLE],
    ("aschea", "g04"): [-30300.0, -30200.0, -29800.0],
    ("aschea", "g08"): [-0.03, -0.02, -0.01],
}
FEASIBLE_POINTS = {"g04": 2_700, "g08": 500}  # of 10,000
REPEATS = 40

# By table, lines of its Markdown without the padding. An arrow says how our runs compare.
BESIDE = {
    "chde_table1": [
        "g04|5|quadratic|27.0079%|27.00000%|27.0000%|26.1317%|27.8818%|0 (4†)|6 (2†)|0|0",
        "g08|2|nonlinear|0.8581% ↑|5.00000%|5.0000%|4.5810%|5.4455%|0|2|0|0",
    ],
    "chde_table2": [
        "g04|published|-30665.539|-30665.539|-30592.154435 ↑|-30665.539 ↓|-29986.214382|108.779 †",
        "|our 120 runs||-30665.000|-30663.000000|-30664.000|-30660.000000|2.169305",
        "g08|published|0.095825|0.095825|0.091292 ↓|0.095825 ↓|0.027188 ↓|0.012",
        "|our 120 runs||0.090000|0.060000|0.080000|0.010000|0.035739",
    ],
    "chde_table3": [
        "g04|published|-30665.539|-30665.539|-30664.5|-30592.154435|-30655.3|-29986.214382"
        "|-30645.9",
        "|our 120 runs||-30665.000|-30665.00|-30663.000000|-30664.00|-30660.000000|-30663.00",
        "|our 120 runs||0.090000|0.040000|0.060000|0.030000|0.010000|0.020000",
    ],
    "chde_table4": [
        "g04|published|-30665.539|-30665.539|-30665.539|-30592.154435 ↑|-30665.539 ↓"
        "|-29986.214382|-30665.539 ↓",
        "|our 120 runs||-30665.000|-30500.000|-30663.000000|-30300.000|-30660.000000|-30000.000",
    ],
    "chde_table5": [
        "g04|published|-30665.539|-30665.539|30665.5|-30592.154435|30665.5|-29986.214382|NA",
        "|our 120 runs||-30665.000|-30300.00|-30663.000000|-30100.00|-30660.000000|-29800.00",
    ],
    "ses_table1": [
        "g08|published|0.095825|0.095825|0.095825|0.095825 ↓|0.095825 ↓|0.095825 ↓|0.095825 ↓",
        "|our 120 runs||0.070000|0.060000|0.050000|0.040000|0.020000|0.010000",
    ],
}
# By table, some cells of the row of g08 in its CSV and in the LaTeX with our figures alone.
ALONE = {
    "chde_table1": {"n": "2", "ρ": "5.0000%", "NI": "2"},
    "chde_table2": {"Best": "0.090000", "Mean": "0.060000", "Median": "0.080000"},
    "chde_table3": {"Best Result HM": "0.040000", "Feasible HM": "80 of 120"},
    "chde_table4": {"Worst Result CHDE": "0.010000", "Mean Result SR": "0.040000"},
    "chde_table5": {"Best Result CHDE": "0.090000", "Mean Result ASCHEA": "0.020000"},
    "ses_table1": {"Worst Result SES": "0.020000", "Best Result SR": "0.060000"},
}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    settings = {"algorithms": list(papers.RUNS), "problems": ["g04", "g08"], "seeds": 3 * REPEATS}
    output = tmp_path_factory.mktemp("six")
    plan = Plan(Config(**settings, output=output, reference=output / "none", rho_samples=10_000))
    for pair, batch in plan.pairs.items():
        runs = pd.DataFrame({"seed": batch.seeds, "objective": OBJECTIVES[pair] * REPEATS})
        runs = runs.assign(algorithm=pair[0], problem=pair[1], key=batch.key, evaluations=1)
        runs = runs.assign(**dict.fromkeys(records.PROGRESS, runs.objective))
        write_part(runs.assign(feasible=runs.objective < INFEASIBLE), plan.part("runs", batch))
    for problem, count in FEASIBLE_POINTS.items():
        path = plan.rho_record(problem)
        numbers = {"samples": 10_000, "feasible": count, "tolerance": 1e-4}
        records.write(records.RhoRecord(format=1, problem=problem, key=path.stem, **numbers), path)
    steps.write_all_verdicts(plan)
    steps.write_all_cells(plan)
    for table in papers.TABLES:
        steps.write_table(plan, files.cells(plan, table), files.formats(plan, table))
    return output / "tables"


def rows_of_latex(file):
    """The rows of its first `tabular`, as plain text with a bar between the cells."""
    body = file.read_text().partition("\\midrule\n")[2].partition("\\bottomrule")[0]
    plain = {"$-$": "-", r"\%": "%", r"\rlap{\,$\uparrow$}": " ↑", r"\rlap{\,$\downarrow$}": " ↓"}
    plain |= {r"\rlap{\,$\dagger$}": " †", r"$\dagger$": "†", " & ": "|"}
    for markup, text in plain.items():
        body = body.replace(markup, text)
    return [line.partition(r" \\")[0].strip() for line in body.splitlines()]


@pytest.mark.parametrize("table", papers.TABLES)
def test_markdown_and_latex_show_the_published_figures_with_their_marks_beside_ours(tables, table):
    lines = (tables / f"{table}.md").read_text(encoding="utf-8").splitlines()
    markdown = ["|".join(cell.strip() for cell in line.split("|")[1:-1]) for line in lines]
    for found in (markdown, rows_of_latex(tables / f"{table}.tex")):
        assert [line for line in BESIDE[table] if line not in found] == []


@pytest.mark.parametrize("table", papers.TABLES)
def test_the_csv_and_the_papers_layout_show_ours_alone(tables, table):
    text = (tables / f"{table}.csv").read_text(encoding="utf-8")
    row = next(row for row in csv.DictReader(text.splitlines()) if row["Problem"] == "g08")
    assert {name: row[name] for name in ALONE[table]} == ALONE[table]
    latex = rows_of_latex(tables / "ours" / f"{table}.tex")[1]
    assert [cell.partition(r"\phantom")[0] for cell in latex.split("|")] == list(row.values())
    assert not {*"↑↓†"} & {*text}


@pytest.mark.parametrize("table", ["chde_table3", "chde_table5"])
def test_a_table_with_a_second_hand_rebuild_has_no_mark_and_says_why(tables, table):
    text = (tables / f"{table}.md").read_text(encoding="utf-8")
    assert not {*"↑↓†"} & {*text} and "second-hand rebuild" in text


def test_the_note_counts_the_marks(tables):
    note = (tables / "chde_table2.md").read_text(encoding="utf-8")
    assert "Marks: CHDE has 1 ↑, 4 ↓ and 1 †." in note
