"""A folder that `feasopt init` laid out in an earlier release still runs, unchanged."""

import tarfile

import pytest
from support import ROOT, Project

from feasopt.checks import InputError
from feasopt.report.markup import render

STUDY = "{title: T, algorithm: chde, seeds: 3, problems: g08, variants: {a: , b: {population: 9}}}"


OWN_RULE = """
rule mine:
    input: rules.collect.output, rules.tables.output, rules.figures.input
    output: "mine.txt"
    shell: "ls {input} > {output}"
"""


def unpacked(name, path):
    with tarfile.open(ROOT / f"tests/data/folder_{name}.tar.xz") as archive:
        archive.extractall(path, filter="data")
    return path


@pytest.fixture
def folder(tmp_path):
    return unpacked("1.0.0", tmp_path)


def test_a_users_rule_in_a_folder_of_the_second_release_gets_every_file(tmp_path):
    project = Project.existing(unpacked("298b6d2", tmp_path))
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + OWN_RULE)
    small = "algorithms=ses problems=g08 seeds=2 max_evaluations=600 rho_samples=1000"
    project.snakemake("mine", "--config", *small.split())
    made = [
        *tmp_path.glob("tables/*.*"),
        *tmp_path.glob("figures/*"),
        *tmp_path.glob("results/*.csv"),
    ]
    assert {tmp_path / name for name in project.text("mine.txt").split()} == {*made}
    assert len(made) > 80


def test_every_target_runs(folder):
    (folder / "mine.yaml").write_text(f"studies: {{mine: {STUDY}}}")
    small = "algorithms=ses problems=g08 seeds=2 max_evaluations=600 rho_samples=1000 deep_seeds=90"
    flags = "--config", *small.split(), "studies=mine.yaml", "baseline=new.csv"
    project = Project.existing(folder)
    project.snakemake("all", "studies", "deep", "baseline", *flags)
    assert len(project.frame("results/runs.csv")) == 2 and "g08" in project.text("new.csv")
    assert list(project.frame("tables/studies/mine.csv").Variant) == ["a", "b"]
    assert "g08" in project.text("tables/deep/validation.csv")
    assert "g08" in project.text("results/report.html")
    assert r"\end{document}" in project.text("results/paper/paper.tex")

    starved = [flag.replace("=600", "=2") for flag in flags]
    assert "The gate fails" in project.snakemake("validate", *starved, succeeds=False)


def test_an_edited_template_is_used_and_is_named_if_it_fails(folder, monkeypatch):
    monkeypatch.chdir(folder)
    template = folder / "workflow/templates/report.html.j2"
    template.write_text("{{ title }}")
    assert render("report.html.j2", title="Mine") == "Mine"
    with pytest.raises(InputError, match=r"'title' is undefined.*workflow/templates/report\.html"):
        render("report.html.j2")
