"""The target `compare`: its tables from hand-made runs, and the docs' examples from end to end."""

import math
import re
import runpy
import shlex
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from hand_made import INFEASIBLE, made, rows_of
from support import ROOT, Lean

from feasopt import get_problem
from feasopt.analysis.runs import ranking
from feasopt.report import wording
from feasopt.report.compare import points, statistics, success, tests
from feasopt.report.markup import Bold, at_the_point, tex
from feasopt.report.tables.comparison import pairwise


def cells(markdown, label):
    """An algorithm's best, median, mean and worst without trailing zeros, and * for bold."""
    (line,) = (line for line in markdown.splitlines() if f"| {label} |" in line)
    texts = line.split("|")[4:8]
    return " ".join(f"{float(text.strip(' *')):g}{'*' if '**' in text else ''}" for text in texts)


def test_a_lucky_half_of_the_runs_wins_only_the_best():
    plan, runs = made({"de": [2, 3, 5, 10], "ses": [1, 1, INFEASIBLE, INFEASIBLE]})
    latex, numbers, markdown = statistics.statistics(plan, runs)
    assert cells(markdown, "DE") == "2 4* 5* 10*" and "| 3.56 | 4 of 4 |" in markdown
    assert cells(markdown, "SES") == "1* 1 1 1" and "| 0 | 2 of 4 |" in markdown
    assert {*re.findall(r"\\textbf{(\d+)", latex)} == {"1", "4", "5", "10"}
    assert [(row["median"], row["feasible"]) for row in rows_of(numbers)] == [
        ("4.0", "4"),
        ("1.0", "2"),
    ]


def test_one_infeasible_run_does_not_forfeit_the_median():
    plan, runs = made({"de": [0.65] * 5, "sr": [0.061] * 4 + [INFEASIBLE]})
    markdown = statistics.statistics(plan, runs)[2]
    assert cells(markdown, "SR") == "0.061* 0.061* 0.061 0.061"
    assert cells(markdown, "DE") == "0.65 0.65 0.65* 0.65*"


@pytest.mark.parametrize("problem", ["g08", "spring"])
def test_the_largest_is_in_bold_on_a_maximised_problem(problem):
    own = {"problems": [str(ROOT / "examples/spring.py")], "negated": "spring"}
    plan, runs = made({"de": [-2, -1], "sr": [-4, -3]}, problem, **own if problem != "g08" else {})
    _, numbers, markdown = statistics.statistics(plan, runs)
    assert cells(markdown, "DE") == "2 1.5 1.5 1" and cells(markdown, "SR") == "4* 3.5* 3.5* 3*"
    assert f"Maximised, and shown with that sign: {problem}." in markdown
    assert rows_of(numbers)[1]["best"] == "4.0"
    assert float(rows_of(points.best_points(plan, runs)[1])[1]["objective"]) == 4


def test_without_a_feasible_run_the_violation_is_shown_and_decides():
    plan, runs = made({"de": [INFEASIBLE] * 5, "sr": [INFEASIBLE] * 5})
    runs = runs.assign(violation=[1, 2, 3, 4, 10, 11, 12, 13, 14, 15], objective=range(10, 0, -1))
    _, numbers, markdown = statistics.statistics(plan, runs)
    assert "| DE | **(1.000)** | **(3.000)** | **(4.000)** | **(10.00)** | – | 0 of 5 |" in markdown
    assert [row["median_violation"] for row in rows_of(numbers)] == ["3.0", "13.0"]
    assert "| g06 | SR | 1.00 | 0.008 | better | 2.0 |" in tests.tests(plan, runs)[2]


def test_a_large_constant_term_does_not_make_all_cells_alike():
    plan, runs = made({"de": [1e9] * 2, "sr": [1e9 + 1, 1e9 + 3]})
    assert "| SR | 1000000001 | 1000000002 |" in statistics.statistics(plan, runs)[2]


@pytest.mark.parametrize(
    ("problem", "config", "shown"),
    [
        ("g06", {}, ["CHDE"]),
        ("g06", {"max_evaluations": 350_000}, ["SES"]),
        ("g11", {}, []),  # CHDE's paper has a looser tolerance there
        ("g11", {"tolerance": 1e-3}, ["CHDE"]),
    ],
)
def test_published_figures_are_shown_only_at_their_papers_settings(problem, config, shown):
    plan, runs = made({"chde": [1, 2], "ses": [1, 2]}, problem, **config)
    assert re.findall(r"(\w+), published", statistics.statistics(plan, runs)[2]) == shown
    assert len({(b.settings.max_evaluations, b.settings.tolerance) for b in plan.for_compare}) == 1


def test_the_first_algorithm_is_tested_against_each_other_one():
    runs = {"de": range(10, 16), "chde": range(20, 26), "ses": range(6), "sr": range(10, 16)}
    _, numbers, markdown = tests.tests(*made(runs))
    found = [(row["against"], row["outcome"], float(row["p_value"])) for row in rows_of(numbers)]
    least = pytest.approx(3 * 2 / 924)  # three tests, and 924 ways to choose 6 of 12
    assert found == [("chde", "better", least), ("ses", "worse", least), ("sr", "same", 1)]
    assert "| Mean rank | CHDE |  |  | 1 better, 0 same, 0 worse | 4.00 |" in markdown
    assert "| Mean rank | DE |  |  |  | 2.50 |" in markdown


def test_the_corrected_p_value_decides():
    # Five runs a side that do not overlap give p = 2/252. With one pair swapped, p = 4/252.
    others = dict.fromkeys(["chde", "ses", "sr", "hm"], (5, 7, 8, 9, 10))
    plan, runs = made({"de": [1, 2, 3, 4, 6], **others})
    for row in rows_of(tests.tests(plan, runs)[1]):
        assert float(row["p_uncorrected"]) == pytest.approx(4 / 252)
        assert (float(row["p_value"]), row["outcome"]) == (pytest.approx(16 / 252), "same")
    assert pairwise(plan, runs).rows[0][2:] == ["0:0"] * 4
    alone = made({"de": [1, 2, 3, 4, 6], "chde": others["chde"]})
    assert "| CHDE | 0.96 | 0.016 | better |" in tests.tests(*alone)[2]
    assert pairwise(*alone).rows[0][2] == "1:0"


def test_friedmans_test_goes_with_the_mean_ranks_of_three_algorithms():
    problems = ["g04", "g06"]
    made_on = [made({"de": [1], "ses": [2], "sr": [3]}, p, problems=problems) for p in problems]
    _, numbers, markdown = tests.tests(made_on[0][0], pd.concat(runs for _, runs in made_on))
    # The rank sums 2, 4 and 6 give χ² = 4, on two degrees of freedom.
    assert float(rows_of(numbers)[0]["friedman_p_value"]) == pytest.approx(math.exp(-2))
    assert "| Mean rank | Friedman's test |  | 0.14 |" in markdown
    assert "Friedman" not in tests.tests(*made({"de": [1], "ses": [2]}))[2]


def test_algorithms_that_beat_each_other_in_a_circle_are_named():
    dice = {"de": [2, 4, 9] * 90, "ses": [1, 6, 8] * 90, "sr": [3, 5, 7] * 90}
    runs = made(dice)[1]
    assert ranking.ranks(runs).loc["g06"].tolist() == [2, 2, 2]
    assert "ahead of each other in a circle" in tests.tests(*made(dice))[2]


def test_the_measures_of_cec_2006():
    plan, runs = made({"de": [1, 1, 2, 2, INFEASIBLE], "sr": [2] * 5}, max_evaluations=1000)
    runs["evaluations_to_1e-04"] = [100, 300, *[math.nan] * 8]
    runs["evaluations"] = [1000, 1000, 1000, 900, 600, *[1000] * 5]
    _, numbers, markdown = success.success(plan, runs)
    # The two successes took 200 on average, and 200 × 5 / 2 = 500.
    assert (
        "| g06 | DE | 80 % | 40 % | 500 | 900 |\n| g06 | SR | 100 % | 0 % | – | 1,000 |" in markdown
    )
    assert numbers.splitlines()[1].startswith("g06,de,0.8,0.4,500.0,900.0")


def test_too_few_runs_are_not_called_the_same():
    _, numbers, markdown = tests.tests(*made({"de": [1, 1, 1], "chde": [5, 5, 5]}))
    assert rows_of(numbers)[0]["outcome"] == "too few runs"
    assert "too few runs for any test to succeed" in markdown and "| same |" not in markdown


@pytest.mark.parametrize(("scale", "outcome"), [(1e-13, "same"), (1e-3, "better")])
@pytest.mark.parametrize("size", [1e-12, 1e9])
def test_rounding_noise_decides_nothing_at_any_size_of_the_objective(size, scale, outcome):
    _, runs = made({"de": [size] * 9, "chde": [size * (1 + scale)] * 9})
    assert ranking.first_against_the_others(runs).outcome.item() == outcome


def test_the_best_point_is_that_of_the_best_feasible_run_in_the_papers_sign():
    plan, runs = made({"de": [-0.01, INFEASIBLE, -0.05]}, "g08")
    _, numbers, markdown = points.best_points(plan, runs)
    assert (
        "| x1 | 1.000000000 |\n| g08 | x2 | 3.000000000 |\n| g08 | f(x) | 0.05000000000 |"
        in markdown
    )
    assert rows_of(numbers)[0]["seed"] == "3"


def test_letters_reach_latex_as_typed_or_are_named():
    assert tex("Łódź Š ø") == r"\L{}ód\'{z} \v{S} \o{}"
    assert not wording.unprintable_letters(made({"de": [1]}, labels={"de": "Łódź"})[0])
    assert "lack 东" in wording.unprintable_letters(made({"de": [1]}, labels={"g06": "东"})[0])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_two_comparisons_fit_a_plain_article_in_readable_type(tmp_path):
    usual = {"de": [-6961.8, -6961.7], "sr": [-6961.8, 2e5]}
    wide = {"de": [-1.2345e-100, -1.2e-100], "sr": [-1234567.8, -1234567.9]}
    body = "".join(
        statistics.statistics(*made(runs, output=name))[0]
        for name, runs in {"usual": usual, "a/wide one": wide}.items()
    )
    assert r"1.46$\times$10$^{5}$" in body and not re.search(r"\de[-+]\d", body)
    assert not re.search(r"scriptsize|tiny|fontsize|resizebox", body)
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "both.tex").write_text(start + body + r"\end{document}")
    for _ in range(2):
        command = ["pdflatex", "-interaction=nonstopmode", "both"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Overfull" not in done.stdout and "multiply" not in done.stdout
    labels = re.findall(r"newlabel{tab:(.*?)}{{(\d)}", (tmp_path / "both.aux").read_text())
    assert dict(labels) == {
        "compare/statistics": "1",
        "usual/compare/statistics": "1",
        "a/wide-one/compare/statistics": "2",
    }


def test_decimal_points_line_up_in_a_column_of_any_form():
    assert at_the_point(["12.5", Bold("1.25e-05"), "(3)", "–"]) == [
        r"12.5\feasoptpad{.5}{.25$\times$10$^{-5}$}",
        r"\textbf{1.25$\times$10$^{-5}$}",
        r"(3)\feasoptpad{)}{.25$\times$10$^{-5}$}",
        "--",
    ]


def example_in(page):
    """The config that a page shows for `snakemake compare`."""
    text = (ROOT / "docs" / page).read_text()
    assert "snakemake compare --cores all --configfile" in text
    return re.search(r"```yaml\n(.*?)```", text, flags=re.DOTALL)[1]


@pytest.mark.slow
def test_the_example_of_ones_own_algorithm_and_problem(tmp_path):
    shown = example_in("extending.md")
    assert yaml.safe_load(shown) == yaml.safe_load((ROOT / "examples/spring.yaml").read_text())
    project = Lean(tmp_path)
    arguments = "compare", "--configfile", "examples/spring.yaml", "--config", "seeds=2"
    arguments += ("labels={hill_climber: Łódź_hill_climber_with_shrinking_steps}",)
    assert "The tables and plots are in results/spring/compare" in project.snakemake(*arguments)
    output = tmp_path / "results/spring"
    assert {path.name for path in output.iterdir()} == {"compare", "results"}
    table = project.frame("results/spring/compare/statistics.csv").set_index("algorithm")
    assert table.best["chde_plus"] == pytest.approx(0.012665, abs=1e-6)
    for name in ("statistics", "tests", "success", "best_points"):
        caption = (output / f"compare/{name}.md").read_text().partition("\n")[0]
        assert "20,000 evaluations" in caption and "tolerance of 0.0001" in caption
    for name in ("convergence_spring", "final_errors", "ecdf"):
        assert (output / f"compare/{name}.png").exists()
    spring = runpy.run_path(str(ROOT / "examples/spring.py"))["problem"]
    for _, best in project.frame("results/spring/compare/best_points.csv").iterrows():
        assert [*best.filter(regex=r"^g\d")] == [*spring.evaluate([best.x1, best.x2, best.x3])[1]]

    if shutil.which("pdflatex"):
        body = "".join(rf"\input{{{path.name}}}" for path in output.glob("compare/*.tex"))
        source = (
            rf"\documentclass{{article}}\usepackage{{booktabs,longtable}}\begin{{document}}{body}"
        )
        command = ["pdflatex", "-interaction=nonstopmode", source + r"\end{document}"]
        done = subprocess.run(command, cwd=output / "compare", capture_output=True, text=True)
        assert done.returncode == 0 and "Overfull" not in done.stdout

    project.edit("examples/hill_climber.py", "** 4", "** 3")
    planned = project.snakemake("--dry-run", *arguments)
    assert set(re.findall(r"algorithm=(\w+), .* seed=", planned)) == {"hill_climber"}


@pytest.mark.slow
def test_the_guides_call_for_a_changed_assumption_gives_the_verdict_that_it_quotes(tmp_path):
    guide = (ROOT / "docs/reviewing.md").read_text(encoding="utf-8")
    call = re.search(r"snakemake (\S+verdicts_papers.md) --cores all \\\n(.*)", guide)
    project = Lean(tmp_path)
    (tmp_path / "config/config.yaml").write_text((ROOT / "config/config.yaml").read_text())
    project.snakemake(call[1], *shlex.split(call[2]))
    row = next(line for line in project.text(call[1]).splitlines() if line.startswith("| SES"))
    outside, cells = re.search(r"with (\d+) of their (\d+) figures", guide).groups()
    assert "rejected" in row and f"{outside} of {cells}" in row


@pytest.mark.slow
def test_a_variant_is_compared_with_its_algorithm(tmp_path):
    project = Lean(tmp_path)
    variant = "variants: {quick: {algorithm: ses, parameters: {c: 0.99}}}"
    (tmp_path / "mine.yaml").write_text(f"algorithms: [ses]\n{variant}\n")
    small = "seeds=4", "max_evaluations=3000", "problems=g06", "labels={g06: Crescent}"
    project.snakemake("compare", "--configfile", "mine.yaml", "--config", *small)
    markdown = project.text("compare/statistics.md")
    assert (
        "Changed parameters: quick is SES with c = 0.99." in markdown and "| Crescent |" in markdown
    )
    table = project.frame("compare/statistics.csv").set_index("algorithm")
    assert table["mean"]["quick"] != table["mean"]["ses"]

    # The plot's median ends at the table's, which for four runs lies between two of them.
    curves = pd.read_csv(tmp_path / "results/gathered/compare/curves/g06.csv", comment="#")
    ends = curves.groupby("algorithm")["median"].last()
    assert np.allclose(ends[table.index], table["median"] - table.optimum)

    best = project.frame("compare/best_points.csv").set_index("algorithm").loc["quick"]
    command = f"feasopt run ses g06 --set c=0.99 --max-evaluations 3000 --json --seed {best.seed}"
    assert yaml.safe_load(project.run(*command.split()))["x"] == [best.x1, best.x2]
    assert [best.g1, best.g2] == get_problem("g06").evaluate([best.x1, best.x2])[1].tolist()

    runs = project.frame("compare/runs.csv").set_index(["algorithm", "seed"])
    assert (runs.parameter_c["quick"] == 0.99).all() and (runs.parameter_c["ses"] == 0.999).all()
    assert runs.x1["quick", best.seed] == best.x1 and len(runs) == 4 * len(table)
