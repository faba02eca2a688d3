"""Clocks that are ahead, links, read-only folders, and `make clean`."""

import os
import shutil

import pytest
from support import ROOT, Lean, date_ahead

pytestmark = pytest.mark.slow

ONE = {"algorithms": ["ses"], "problems": ["g08"]}
TABLE = "tables/statistics.csv"

# As on a file server whose clock is ahead, each record is dated in the future once it is written.
AHEAD = """
import os, snakemake.io
touch_file = snakemake.io.lutime
snakemake.io.lutime = lambda f, times: touch_file(f, (4e9, 4e9) if "/runs/" in f else times)
"""


def test_files_dated_in_the_future_stop_nothing_and_repeat_nothing(tmp_path):
    project = Lean(tmp_path, **ONE)
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + AHEAD)
    project.snakemake("results/runs.csv")
    assert min(project.records().values()) == 4 * 10**18
    date_ahead(tmp_path / ".snakemake/first_use", *tmp_path.glob("results/gathered/*/*/*"))
    assert project.rerun(TABLE) == set() and "g08" in project.text(TABLE)
    assert "Nothing to be done" in project.snakemake(TABLE, "results/runs.csv")


def test_a_link_to_a_folder_that_is_gone_is_named(tmp_path):
    project = Lean(tmp_path, **ONE)
    (tmp_path / "results").symlink_to("purged")
    last = project.snakemake(TABLE, succeeds=False).splitlines()[-1]
    assert last.startswith("error: results is a link to purged") and "make that folder" in last


def test_make_clean_keeps_what_is_committed_or_the_users_or_behind_a_link(tmp_path):
    project = Lean(tmp_path)
    for name in ("Makefile", ".gitignore"):
        shutil.copy(ROOT / name, tmp_path)
    committed = ["tables/a.csv", "paper/paper.pdf", "results/quick/kept.csv"]
    own = ["notes.txt", "tables/mine.csv", "results/mine/runs.csv", "scratch/runs/1.json"]
    made = ["results/runs.csv", "results/quick/tables/a.csv", ".snakemake/first_use"]
    for path in (tmp_path / name for name in committed + own + made):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    (tmp_path / "results/runs").symlink_to("../scratch/runs")
    project.run("git", "init")
    project.run("git", "add", "--force", *committed)
    assert "Kept results/runs, a link" in project.run("make", "clean")
    assert [name for name in committed + own + made if not (tmp_path / name).exists()] == made

    shutil.rmtree(tmp_path / "results")
    (tmp_path / "results").symlink_to("scratch")
    assert "Kept results, a link" in project.run("make", "clean")
    assert (tmp_path / "results/runs/1.json").exists()
    assert project.run("git", "check-ignore", "--no-index", "results") == "results\n"


# Root may write anywhere, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


@pytest.mark.parametrize(
    ("locked", "flags", "remedy"),
    [
        (".", [], "--directory FOLDER"),
        (".", ["--dag"], "--directory FOLDER"),
        ("examples", ["--config", "output=examples/new"], "--config output=FOLDER"),
    ],
)
def test_a_read_only_folder_is_named_in_one_line(tmp_path, locked, flags, remedy):
    project = Lean(tmp_path, **ONE)
    (tmp_path / locked).chmod(0o555)
    prefix = AS_A_USER if os.geteuid() == 0 else ["env"]
    output = project.run(*prefix, "snakemake", "--cores", "1", *flags, succeeds=False)
    last = output.splitlines()[-1]
    assert last.startswith(f"error: {tmp_path / locked} is read-only") and remedy in last
    assert "Traceback" not in output
