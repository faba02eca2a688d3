"""Each table and figure costs only the runs that its declaration names."""

import re
from pathlib import Path

import pytest
from support import Lean

from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.report.contents import Contents
from feasopt.report.entry import PAPERS

# g03 has two tolerances, and neither SES nor HM has a published result on g05.
SMALL = {"problems": ["g03", "g05"], "seeds": 1, "max_evaluations": None, "deep_seeds": {"ses": 60}}
STUDY = "{title: T, algorithm: chde, seeds: 1, problems: g03, variants: {a: {population: %d}}}"


def declared(plan, *entries):
    return set(plan.records([batch for entry in entries for batch in entry.content.batches]))


@pytest.fixture(scope="module")
def whole():
    plan = Plan(Config())
    return plan, Contents(plan)


@pytest.mark.parametrize(
    ("rule", "runs"),
    [
        *[("tables_chde_table1", 0), ("tables_audit", 0), ("tables_versus_problems", 0)],
        *[("tables_chde_table2", 390), ("tables_versus_ses", 300), ("tables_ses_table1", 600)],
        *[("figures_convergence_g01", 391), ("tables_studies_replacement_fixed", 600)],
    ],
)
def test_what_a_table_costs_at_the_papers_settings(whole, rule, runs):
    plan, contents = whole
    assert len(declared(plan, contents.entries[rule])) == runs


def test_each_job_of_a_real_dry_run_reaches_exactly_the_declared_runs(tmp_path, monkeypatch):
    project = Lean(tmp_path, **SMALL)
    (tmp_path / "config/studies.yaml").write_text(f"studies: {{a: {STUDY % 9}, b: {STUDY % 8}}}")
    monkeypatch.chdir(tmp_path)
    plan = Plan(Config(**project.config))
    contents, inputs = Contents(plan), {}
    entries = [entry for entry in contents.entries.values() if entry not in contents.of["field"]]
    planned = project.snakemake(*(entry.files[0] for entry in entries), "--dry-run")
    for needed, made in re.findall(r"^(?: +input: (.*)\n)? +output: (.*)", planned, flags=re.M):
        inputs |= dict.fromkeys(made.split(", "), needed.split(", "))

    def behind(file):
        earlier = (run for other in inputs.get(file, []) for run in behind(other))
        return {file} if Path(file).is_relative_to("results/runs") else set(earlier)

    for entry in entries:
        assert behind(str(entry.files[0])) == declared(plan, entry), entry.rule
    assert inputs["results/gathered/studies/a.csv"] == ["results/gathered/variants/a/0.csv"]

    for target, shown in {
        "tables/chde_table1.tex": [contents.entries["tables_chde_table1"]],
        "tables/versus_ses.md": [contents.entries["tables_versus_ses"]],
        "papers": contents.shown_in(PAPERS),
    }.items():
        runs = set(re.findall(r"output: (results/runs/\S+)", project.snakemake(target, "-n")))
        assert runs == declared(plan, *shown)
    assert {Path(run).parts[2] for run in runs} == {"chde", "ses"}


def test_one_table_alone_notices_stale_reference_runs(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], deep_seeds=60)
    project.snakemake("reference/runs.csv")
    project.snakemake("tables/versus_ses.md")
    assert "rest on" not in project.text("tables/versus_ses.md")
    project.edit("reference/runs.csv", "ses,g08,-0.0", "ses,g08,-0.00")
    assert "out of date" in project.snakemake("tables/versus_ses.md")
    assert "out of date" in project.text("tables/versus_ses.md")
