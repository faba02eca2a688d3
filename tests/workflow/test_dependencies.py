"""Each table and figure costs only the runs that its declaration names."""

import re
from pathlib import Path

import pytest
from support import ROOT, Lean

from feasopt.analysis.published import papers
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.report.contents import Contents

# g03 has two tolerances, and neither SES nor HM has a published result on g05.
SMALL = {"problems": ["g03", "g05"], "seeds": 1, "max_evaluations": None, "deep_seeds": {"ses": 60}}
STUDY = "{title: T, algorithm: chde, seeds: 1, problems: g03, variants: {a: {population: %d}}}"

pytestmark = pytest.mark.slow


def declared(plan, product):
    return set(plan.records(product.content.batches))


def planned_runs(project, target):
    return set(re.findall(r"output: (results/runs/\S+)", project.snakemake(target, "--dry-run")))


@pytest.mark.parametrize(
    ("target", "runs"),
    [
        *[("tables_chde_table1", 0), ("tables/audit.md", 0), ("tables/chde_table2.tex", 390)],
        *[("tables/ours/ses_table1.tex", 600), ("figures_convergence_g01", 391)],
        *[("judge_ses", 300), ("papers", 690)],
    ],
)
def test_what_a_target_costs_at_the_papers_settings(tmp_path, target, runs):
    assert len(planned_runs(Lean(tmp_path, seeds=None, max_evaluations=None), target)) == runs


@pytest.mark.parametrize("table", papers.TABLES)
def test_a_search_of_the_rule_files_finds_each_published_table(table):
    rules = (ROOT / "workflow/rules/tables.smk").read_text()
    assert re.search(rf"(rule|as) tables_{table}\b", rules) and f"tables/ours/{table}.tex" in rules


def test_each_declared_product_reaches_exactly_the_runs_that_it_declares(tmp_path, monkeypatch):
    project = Lean(tmp_path, **SMALL)
    (tmp_path / "config/studies.yaml").write_text(f"studies: {{a: {STUDY % 9}, b: {STUDY % 8}}}")
    monkeypatch.chdir(tmp_path)
    plan = Plan(Config(**project.config))
    contents, inputs = Contents(plan), {}
    products = [each for each in contents.products.values() if each not in contents.of["field"]]
    planned = project.snakemake(*(product.files[0] for product in products), "--dry-run")
    for needed, made in re.findall(r"^(?: +input: (.*)\n)? +output: (.*)", planned, flags=re.M):
        inputs |= dict.fromkeys(made.split(", "), needed.split(", "))

    def behind(file):
        earlier = (run for other in inputs.get(file, []) for run in behind(other))
        return {file} if Path(file).is_relative_to("results/runs") else set(earlier)

    for product in products:
        assert behind(str(product.files[0])) == declared(plan, product), product.rule
    assert inputs["results/gathered/studies/a.csv"] == ["results/gathered/variants/a/0.csv"]


def test_one_table_alone_notices_stale_reference_runs(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], deep_seeds=60)
    project.snakemake("reference/runs.csv")
    project.snakemake("tables/versus_ses.md")
    assert "rest on" not in project.text("tables/versus_ses.md")
    project.edit("reference/runs.csv", "ses,g08,-0.0", "ses,g08,-0.00")
    assert "out of date" in project.snakemake("tables/versus_ses.md")
    assert "out of date" in project.text("tables/versus_ses.md")
