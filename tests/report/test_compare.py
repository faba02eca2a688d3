"""The target `compare`: its tables from hand-made runs, and the docs' examples from end to end."""

import csv
import io
import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml
from support import ROOT, Lean

from feasopt.analysis.runs import gathering, ranking
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
from feasopt.report import compare, wording
from feasopt.report.figures import convergence
from feasopt.report.markup import tex

INFEASIBLE = float("inf")


def made(objectives, problem="g06", **config):
    """A plan for these algorithms, and their runs. A run's point is its seed, twice."""
    count = len(next(iter(objectives.values())))
    plan = Plan(Config(algorithms=list(objectives), problems=[problem], seeds=count, **config))
    rows = [
        {"algorithm": name, "problem": problem, "seed": seed, "evaluations": 1}
        | {"objective": value if value < INFEASIBLE else -1e9, "feasible": value < INFEASIBLE}
        | {"violation": float(value == INFEASIBLE), "x1": seed / 3, "x2": seed}
        for name, values in objectives.items()
        for seed, value in enumerate(values, 1)
    ]
    return plan, pd.DataFrame(rows)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_lucky_half_of_the_runs_wins_only_the_best():
    plan, runs = made({"de": [2, 3, 5, 10], "ses": [1, 1, INFEASIBLE, INFEASIBLE]})
    latex, numbers, markdown = compare.statistics(plan, runs)
    assert "| g06 | -6961.8139 | DE | 2 | **4** | **5** | **10** | 3.56 | 4 of 4 |" in markdown
    assert "| g06 | -6961.8139 | SES | **1** | 1 | 1 | 1 | 0 | 2 of 4 |" in markdown
    assert len(re.findall(r"\\textbf", latex)) == 4
    assert [(row["median"], row["feasible"]) for row in rows_of(numbers)] == [
        ("4.0", "4"),
        ("1.0", "2"),
    ]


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
    assert re.findall(r"(\w+), published", compare.statistics(plan, runs)[2]) == shown
    assert len({(b.settings.max_evaluations, b.settings.tolerance) for b in plan.compared}) == 1


def test_the_first_algorithm_is_tested_against_each_other_one():
    runs = {"de": range(10, 16), "chde": range(20, 26), "ses": range(6), "sr": range(10, 16)}
    _, numbers, markdown = compare.tests(*made(runs))
    found = [(row["against"], row["outcome"], float(row["p_value"])) for row in rows_of(numbers)]
    least = pytest.approx(3 * 2 / 924)  # three tests, and 924 ways to choose 6 of 12
    assert found == [("chde", "better", least), ("ses", "worse", least), ("sr", "same", 1)]
    assert "| Mean rank | CHDE |  | 1 better, 0 same, 0 worse | 4.00 |" in markdown
    assert "| Mean rank | DE |  |  | 2.50 |" in markdown


def test_too_few_runs_are_not_called_the_same():
    _, numbers, markdown = compare.tests(*made({"de": [1, 1, 1], "chde": [5, 5, 5]}))
    assert rows_of(numbers)[0]["outcome"] == "too few runs"
    assert "too few runs for any test to succeed" in markdown and "| same |" not in markdown


@pytest.mark.parametrize(("scale", "outcome"), [(1e-13, "same"), (1e-3, "better")])
@pytest.mark.parametrize("size", [1e-12, 1e9])
def test_rounding_noise_decides_nothing_at_any_size_of_the_objective(size, scale, outcome):
    _, runs = made({"de": [size] * 9, "chde": [size * (1 + scale)] * 9})
    assert ranking.first_against_the_others(runs).outcome.item() == outcome


def test_the_best_point_is_that_of_the_best_feasible_run_in_the_papers_sign():
    plan, runs = made({"de": [-0.01, INFEASIBLE, -0.05]}, "g08")
    _, numbers, markdown = compare.best_points(plan, runs)
    assert "| g08 | x1 | 1 |\n| g08 | x2 | 3 |\n| g08 | f(x) | 0.05 |" in markdown
    assert rows_of(numbers)[0]["seed"] == "3"


def test_letters_reach_latex_as_typed_or_are_named():
    assert tex("Łódź Š ø") == r"\L{}ód\'{z} \v{S} \o{}"
    assert not wording.unprintable_letters(made({"de": [1]}, labels={"de": "Łódź"})[0])
    assert "lack 东" in wording.unprintable_letters(made({"de": [1]}, labels={"g06": "东"})[0])


def test_a_plot_has_a_tick_at_each_decade_and_lines_that_differ_without_colour():
    names = ["chde", "ses", "sr", "de", "hm"]
    plan, _ = made(dict.fromkeys(names, (1,)))
    ends = {
        "evaluations": [100, 50_000],
        "lower": [30, 2e-3],
        "median": [40, 3e-3],
        "upper": [50, 4e-3],
    }
    curves = pd.concat(
        pd.DataFrame(ends).assign(algorithm=name, runs=1, feasible_runs=1) for name in names
    )
    figure = convergence.for_a_thesis(plan, "g06", curves)
    (axes,) = figure.axes
    assert list(axes.get_yticks()) == [-3, -2, -1, 0, 1, 2] and axes.get_ylim() == (-3, 2)
    assert sorted(axes.get_xticks()) == [2, 3, 4] and figure.get_suptitle() == "g06"
    assert len({str(line._unscaled_dash_pattern) for line in axes.lines}) == len(names)


def test_a_run_that_ends_early_is_drawn_up_to_the_budget(tmp_path):
    plan, _ = made({"hm": [1]}, "g05", output=tmp_path, max_evaluations=20_000)
    (batch,) = plan.compared
    record = json.loads((ROOT / "tests/data/run_format_1.json").read_text())
    record |= {"algorithm": "hm", "problem": "g05", "key": batch.key, "seed": 1, "trace": {5: 5200}}
    write_text(file := plan.record(batch, 1), json.dumps(record))
    (errors,) = gathering.errors(batch, [file]).to_dict("records")
    assert errors[1] == INFEASIBLE and errors[100] == errors[20_000] == pytest.approx(
        73.5, abs=0.01
    )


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
    for name in ("statistics", "tests", "best_points"):
        caption = (output / f"compare/{name}.md").read_text().partition("\n")[0]
        assert "20,000 evaluations" in caption and "tolerance of 0.0001" in caption
    assert (output / "compare/convergence_spring.png").exists()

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
def test_the_example_of_a_changed_assumption(tmp_path):
    project = Lean(tmp_path)
    (tmp_path / "mine.yaml").write_text(example_in("reviewing.md"))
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
