"""A folder that `feasopt init` laid out in the first release still runs, unchanged."""

import pytest
from support import Project, date_ahead, half_a_latex, unpacked

from feasopt.input_errors import InputError
from feasopt.report.markup import render
from feasopt.report.text.pdf import has_latex

STUDY = "{title: T, algorithm: chde, seeds: 3, problems: g08, variants: {a: , b: {population: 9}}}"

pytestmark = pytest.mark.slow


@pytest.fixture
def folder(tmp_path):
    return unpacked("1.0.0", tmp_path)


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

    project.edit("new.csv", "ses,g08,-0.0", "ses,g08,-0.00")
    assert "The gate fails:\nbaseline: ses" in project.snakemake("validate", *flags, succeeds=False)

    if has_latex():  # half a LaTeX, and records from a clock that is ahead
        pdf = (folder / "paper/paper.pdf").read_bytes()
        project.env |= half_a_latex(folder)
        date_ahead(*project.records())
        (folder / "results/report.html").unlink()
        again = "--forcerun", "article_source", "collect_studies", *flags
        output = project.snakemake("all", "results/studies.csv", *again, succeeds=False, cores=1)
        assert "lacks absent.sty" in output and "paper.pdf is kept, but it is old" in output
        assert (folder / "paper/paper.pdf").read_bytes() == pdf
        assert (folder / "results/report.html").exists() and (
            folder / "results/studies.csv"
        ).exists()
        assert "rule article_pdf" in project.snakemake("--dry-run", *flags)


def test_an_edited_template_is_used_and_is_named_if_it_fails(folder, monkeypatch):
    monkeypatch.chdir(folder)
    template = folder / "workflow/templates/report.html.j2"
    template.write_text("{{ title }}")
    assert render("report.html.j2", title="Mine") == "Mine"
    with pytest.raises(InputError, match=r"'title' is undefined.*workflow/templates/report\.html"):
        render("report.html.j2")
    template.write_text("{{ title }}!")
    assert render("report.html.j2", title="<") == "&lt;!"  # and not as it was first compiled
