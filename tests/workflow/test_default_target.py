"""The default target in a folder from `feasopt init`. The tests share its one first run.

That run has `results` on another disk, and half a LaTeX if there is any.
"""

import re
import shutil
from types import SimpleNamespace

import pytest
from support import ROOT, Project, half_a_latex, unpacked

from feasopt.cli import main
from feasopt.report import checksums
from feasopt.report.text.pdf import has_latex

ONE = {"algorithms": ["ses"], "problems": ["g08"]}
OLD = "the PDF of an earlier run"
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("default target")]
needs_latex = pytest.mark.skipif(not has_latex(), reason="needs LaTeX")


def entered(path):
    project = Project.existing(path, **ONE)
    project.env.pop("CI", None)
    return project


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder, scratch = tmp_path_factory.mktemp("a folder"), tmp_path_factory.mktemp("scratch")
    assert main(["init", str(folder)]) == 0
    (folder / "results").symlink_to(scratch)
    (folder / "paper").mkdir()
    (folder / "paper/paper.pdf").write_text(OLD)
    project = entered(folder)
    project.env |= half_a_latex(folder)
    output = project.snakemake()
    made = {path.relative_to(folder) for path in folder.glob("*/*.*")}
    pdf = project.text("paper/paper.pdf")
    entered(folder).snakemake()
    return SimpleNamespace(folder=folder, output=output, made=made, pdf=pdf)


@pytest.fixture
def project(first, tmp_path):
    """A copy without the link, after a second run with the whole of LaTeX."""
    return entered(shutil.copytree(first.folder, tmp_path / "copy"))


@needs_latex
def test_half_a_latex_costs_only_the_pdf_and_only_until_it_is_whole(first):
    (line,) = (line for line in first.output.splitlines() if "No PDF was built" in line)
    assert "lacks absent.sty; install" in line and "paper/paper.pdf is kept, but it is old" in line
    assert first.pdf == OLD and len(first.made) > 80
    assert first.made == {path.relative_to(first.folder) for path in first.folder.glob("*/*.*")}
    assert (first.folder / "paper/paper.pdf").read_bytes().startswith(b"%PDF")


@needs_latex
def test_a_pdf_that_does_not_build_fails_in_ci_and_when_it_is_asked_for(project):
    (project.path / "paper/paper.pdf").write_text(OLD)
    project.env |= half_a_latex(project.path) | {"CI": "true"}
    assert "lacks absent.sty" in project.snakemake(succeeds=False)
    del project.env["CI"]
    (target,) = re.findall(r"^make ARGS=(\S+)", (ROOT / ".ci/run").read_text(), flags=re.M)
    assert "lacks absent.sty" in project.snakemake(target, succeeds=False)
    assert project.text("paper/paper.pdf") == OLD


def test_snakemakes_report_has_captions(project):
    added = re.findall(r"Adding (\S+)", project.snakemake("--report", "snakemake.html"))
    assert {"chde_table2.csv", "convergence_g08.png", "validation.png"} <= set(added)
    page = project.text("snakemake.html")
    assert "Convergence on one problem" in page and "A table of the CHDE paper" in page


def test_a_failing_gate_leaves_the_tables_to_look_at(project):
    """600 evaluations are far too few to match the baseline."""
    before = project.tables()
    assert re.search(r"The gate fails:\n.*\bses\b", project.snakemake("validate", succeeds=False))
    assert project.tables() == before and (project.path / "results/report.html").exists()


def test_the_last_lines_say_what_was_run_and_where_to_read(first):
    ending = first.output.rpartition("\n\n")[2].splitlines()
    assert "Ran SES on g08.\nThese runs say nothing about the papers." in first.output
    assert ending[:3] == [
        "Web page: results/report.html",
        "Tables:   tables/README.md",
        "Article:  results/paper/paper.tex (no PDF was built)",
    ]


def test_validate_does_not_pass_over_what_was_edited_by_hand(project):
    (project.path / "README.md").write_text("Title\n<!-- outcome -->\n<!-- /outcome -->\n")
    project.snakemake("baseline", "--forcerun", "readme", "readme")
    assert "The gate passes" in project.snakemake("validate")

    project.edit("tables/ses_table1.tex", "0.095825", "0.095826")
    project.edit("tables/success.md", "| SES |", "| SES | 100 |")
    project.edit("README.md", "say nothing", "say much")
    project.edit("paper/metadata.yaml", "nothing", "much")
    said = project.snakemake("validate", succeeds=False)
    assert re.findall(r"^(\S+), line \d+: it has", said, flags=re.MULTILINE) == [
        *("tables/ses_table1.tex", "tables/success.md", "paper/metadata.yaml", "README.md")
    ]
    assert "README.md, line 3: it has `- **These runs say much about" in said


def test_every_output_has_its_checksum_and_an_edit_never_gets_one(project):
    """The last call has no LaTeX that works, so it must leave the article's checksum alone."""
    folder = project.path
    made = {*folder.glob("tables/**/*.*"), *folder.glob("figures/*")}
    made |= {folder / "paper/paper.pdf"} if has_latex() else set()
    before = checksums.recorded(folder)
    assert before.keys() == made and not list(checksums.mismatches(folder, before))

    project.edit("tables/success.md", "| SES |", "| SES | 100 |")
    shutil.copy(folder / "figures/ecdf.png", folder / "figures/overview.png")
    project.env |= half_a_latex(folder)
    project.snakemake("all", "--forcerun", "tables_ses_table1", "tables_index", "index_of_figures")
    assert checksums.recorded(folder) == before
    said = [line.partition(" is not")[0] for line in checksums.mismatches(folder, before)]
    assert said == [str(folder / "figures/overview.png"), str(folder / "tables/success.md")]


OWN_RULE = """
from feasopt.experiment.config import load_studies

rule mine:
    input: rules.collect.output, rules.tables.output, rules.figures.input
    output: "mine.txt"
    params: limit=lambda _: workflow.dag_settings.max_checksum_file_size
    shell: "test {params.limit} = 100000000; test {STUDY} = True; ls {input} > {output}"

STUDY = PLAN.study_config == load_studies(search_path.PACKAGED / "config/studies.yaml")
"""


def test_a_users_rule_in_a_folder_of_the_second_release_gets_every_file(project):
    """Its Snakefile, profile and config replace ours. What is made already saves time.

    The rule also checks that the old profile and studies have given way.
    """
    folder = project.path
    unpacked("298b6d2", folder)
    (folder / "Snakefile").write_text(project.text("Snakefile") + OWN_RULE)
    small = "algorithms=ses problems=g08 seeds=2 max_evaluations=600 rho_samples=1000"
    project.snakemake("mine", "--config", *small.split())
    made = [
        *folder.glob("tables/**/*.*"),
        *folder.glob("figures/*"),
        *(path for path in folder.glob("results/*.csv") if path.name != "cells.csv"),
    ]
    assert {folder / name for name in project.text("mine.txt").split()} == {*made}
    assert len(made) > 80


def test_committed_outputs_do_not_stop_a_fresh_clone_from_running(project):
    folder = project.path
    outputs = [
        path for name in ("tables", "figures", "paper") for path in folder.glob(f"{name}/**/*.*")
    ]
    before = [path.read_bytes() for path in outputs]

    def clean():
        project.run("make", "--file", ROOT / "Makefile", "clean")
        assert not (folder / "results").exists() and not (folder / ".snakemake").exists()

    shutil.copy(ROOT / "workflow/clean.py", folder / "workflow")
    clean()
    in_workers = (
        "import feasopt.experiment.launch.call as launch; launch.MIN_FIGURES_FOR_WORKERS = 1"
    )
    (folder / "Snakefile").write_text(f"{in_workers}\n{project.text('Snakefile')}")
    assert project.rerun("all", workers=2) == {("ses", "g08", 1), ("ses", "g08", 2)}
    assert [path.read_bytes() for path in outputs] == before
    assert "Nothing to be done" in project.snakemake()

    # A reviewer who asks for one committed table gets it from new runs, even if it shows none.
    clean()
    asked = [folder / "tables" / name for name in ("audit.md", "versus_ses.md")]
    for path in asked:
        path.write_text("stale")
    project.snakemake(*(path.relative_to(folder) for path in asked))
    assert [path.read_bytes() for path in outputs] == before
