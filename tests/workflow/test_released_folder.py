"""A folder that `feasopt init` laid out in release 1.0.0 runs, unchanged, under this package."""

import tarfile

import pytest
from support import ROOT, Project

from feasopt.checks import InputError
from feasopt.report.markup import render

STUDY = "{title: T, algorithm: chde, seeds: 3, problems: g08, variants: {a: , b: {population: 9}}}"


@pytest.fixture
def folder(tmp_path):
    with tarfile.open(ROOT / "tests/data/folder_1.0.0.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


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
