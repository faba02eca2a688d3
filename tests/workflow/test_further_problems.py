"""The workflow on problems that the papers do not have, and on one without a feasible point."""

import pytest
from support import Lean

pytestmark = pytest.mark.slow


def test_every_table_copes_with_g14_g20_and_g22(tmp_path):
    names = ["g06", "g14", "g20", "g22"]
    project = Lean(tmp_path, algorithms=["chde", "ses"], problems=names, labels={"g24": "unused"})
    project.snakemake("tables", "compare")
    for table in ("tables/statistics.md", "compare/statistics.md"):
        rows = [row for row in project.text(table).splitlines() if row.startswith("| g20 ")]
        assert len(rows) == 2 and all("0 of 2" in row for row in rows)
    assert "| g20 | unknown |" in project.text("compare/statistics.md")
    assert "g14" not in project.text("tables/chde_table2.md")


def test_a_file_of_ones_own_may_have_the_name_of_a_later_problem(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g14.py"])
    (tmp_path / "g14.py").write_text(
        "from feasopt import Problem\nproblem = Problem(lambda x: 7.0, bounds=[(0, 1)])\n"
    )
    project.snakemake("results/runs.csv")
    runs = project.frame("results/runs.csv")
    assert list(runs.problem) == ["g14"] * 2 and list(runs.objective) == [7, 7]
