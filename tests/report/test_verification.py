"""`make verify`: the committed tables and findings must follow from the stored runs."""

import re
import shutil
import sys
import tarfile
from pathlib import PurePath

import pytest
from support import ROOT, Project

from feasopt.report.verification import differences

VERIFY = "feasopt.report.verification:main"
ARTICLE_FROM_STORED_RUNS = """
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.report import verification
from feasopt.report.contents import contents

verification.rebuild_from_stored_runs(plan := Plan(load_config({})))
for rule in ("article_source", "tables_gaps"):
    print(*contents(plan).products[rule].texts().values())
"""


@pytest.fixture
def checkout(tmp_path):
    """A copy of what is committed, with its own source."""
    project = Project(tmp_path, own_source=True)
    for name in ("tables", "figures", "reference"):
        shutil.copytree(ROOT / name, tmp_path / name)
    article = "paper/metadata.yaml", "paper/paper.pdf"
    for name in ("README.md", "outputs.sha256", "config/config.yaml", *article):
        shutil.copy(ROOT / name, tmp_path / name)
    return project


def verify(project, succeeds):
    def files():
        found = (path for path in project.path.rglob("*") if "__pycache__" not in path.parts)
        return {path: path.stat().st_mtime_ns for path in found if path.is_file()}

    before = files()
    said = project.finish(project.start(VERIFY), succeeds)
    assert files() == before
    return said


def line_of(project, file, text):
    return next(k for k, line in enumerate(project.text(file).splitlines(), 1) if text in line)


@pytest.mark.slow
def test_a_further_built_in_problem_changes_nothing_that_is_said_of_the_papers(checkout):
    """This also shows that the committed files pass, on a platform with another maths library."""
    source = checkout.text("src/feasopt/problems/g06.py")
    (checkout.path / "src/feasopt/problems/g25.py").write_text(source.replace("g06", "g25"))
    checkout.edit("src/feasopt/problems/__init__.py", "range(1, 25)", "range(1, 26)")
    checkout.edit("config/config.yaml", "g13]", "g13, g25]")
    checkout.edit("src/feasopt/analysis/runs/samples.py", "x**2.5", "x**2.25")
    said = verify(checkout, succeeds=True)
    assert "follow from the stored runs" in said
    worked_out, by_checksum = map(int, re.findall(r"\((\d+) files\)", said))
    shown = [*ROOT.glob("tables/**/[!.]*.*"), *ROOT.glob("figures/**/[!.]*.*")]
    shown = [file for file in shown if file.name != "checksums.csv"]
    assert worked_out + by_checksum == len(shown) + 3  # the README, the abstract and the article

    small = "algorithms=chde problems=g06,g25 seeds=2 max_evaluations=600 rho_samples=1000"
    checkout.snakemake("--config", *small.split(), "output=small")
    assert "| g25 |" in checkout.text("small/tables/statistics.md")
    assert "g25" not in checkout.text("small/tables/chde_table2.md")


@pytest.mark.slow
def test_each_edit_by_hand_is_named_with_its_line(checkout):
    edits = {
        "tables/chde_table1.md": ("0.0020%", "0.0021%"),
        "tables/chde_table2.tex": ("24.507983", "24.507984"),
        "tables/chde_table3.csv": ("31.631", "21.631"),
        "tables/ours/ses_table1.tex": ("0.700281", "0.800281"),
        "paper/metadata.yaml": ("better", "worse"),
        "README.md": ("ours are better", "ours are worse"),
    }
    expected = {(file, str(line_of(checkout, file, old))) for file, (old, _) in edits.items()}
    for file, edit in edits.items():
        checkout.edit(file, *edit)
    (checkout.path / "tables/chde_table5.md").unlink()
    checkout.edit("tables/studies/ses_readings.md", "rejected", "passes")
    checkout.edit("reference/false_alarms.csv", "ses,400,21", "ses,400,20")
    said = verify(checkout, succeeds=False)
    assert set(re.findall(r"^(\S+), line (\d+): ", said, flags=re.MULTILINE)) == expected
    assert "tables/chde_table5.md is missing" in said
    assert "tables/studies/ses_readings.md is not as" in said
    assert "false_alarms.csv: the row ses is not as" in said


@pytest.mark.slow
def test_what_the_stored_runs_cannot_give_is_held_against_its_checksum(checkout):
    folder = checkout.path
    checkout.edit("tables/answers.md", "Yes.", "No.")
    checkout.edit("tables/README.md", "Start here", "Start there")
    shutil.copy(folder / "figures/convergence_g01.png", folder / "figures/convergence_g02.png")
    shutil.copy(folder / "figures/ecdf.pdf", folder / "figures/field/ecdf.pdf")
    shutil.copy(folder / "figures/ecdf.pdf", folder / "paper/paper.pdf")
    (folder / "figures/penalty.png").unlink()
    checkout.edit("outputs.sha256", "  tables/success.md", "")
    faults = verify(checkout, succeeds=False).splitlines()[1:]
    assert {" ".join(line.split()[:3]) for line in faults} == {
        "tables/answers.md is not",
        "tables/README.md is not",
        "figures/convergence_g02.png is not",
        "figures/field/ecdf.pdf is not",
        "paper/paper.pdf is not",
        "figures/penalty.png is missing",
        "tables/success.md has no",
    }


@pytest.mark.slow
def test_deleting_a_list_of_checksums_does_not_switch_its_check_off(checkout):
    lists = ["outputs.sha256", *(f"tables/{t}/checksums.csv" for t in ("studies", "deep", "field"))]
    for name in lists:
        (checkout.path / name).unlink()
    faults = verify(checkout, succeeds=False).splitlines()[1:]
    assert faults == [f"{name} is missing; restore it from git" for name in lists]


@pytest.mark.slow
def test_a_fault_in_the_code_that_lays_out_the_tables_is_caught(checkout):
    checkout.edit(
        "src/feasopt/report/wording.py", 'BETTER: " ↑", WORSE: " ↓"', 'BETTER: " ↓", WORSE: " ↑"'
    )
    said = verify(checkout, succeeds=False)
    assert "tables/chde_table2.tex, line" in said and "tables/ses_table1.md, line" in said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "edited", "words"),
    [
        ("f5a429f", "*.j2", "Why CHDE's typical results differ"),
        ("3687ab8", "*.j2", "What may make CHDE's typical results differ"),
        ("3687ab8", "paper.tex.j2", r"\showtable{chde_table5}"),
    ],
)
def test_the_edited_templates_of_an_earlier_release_still_give_an_article(
    checkout, release, edited, words
):
    with tarfile.open(ROOT / f"tests/data/templates_{release}.tar.xz") as archive:
        own = [member for member in archive if PurePath(member.name).match(edited)]
        archive.extractall(checkout.path, own, filter="data")
    for file in (checkout.path / member.name for member in own):
        file.write_text(file.read_text(encoding="utf-8") + "\n", encoding="utf-8")
    (checkout.path / "article.py").write_text(ARTICLE_FROM_STORED_RUNS)
    del checkout.env["PYTHONPATH"]
    said = checkout.run(sys.executable, "article.py")
    assert words in said and r"\begin{tabular}" in said


def test_line_endings_are_no_difference_and_a_missing_line_is(tmp_path):
    (file := tmp_path / "table.md").write_bytes(b"a\r\nb\r\n")
    assert not list(differences({file: "a\nb\n"}))
    (said,) = differences({file: "a\nb\nc\n"})
    assert said.endswith("line 3: it has no such line, but the runs give `c`")
