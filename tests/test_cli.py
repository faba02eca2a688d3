import json

import pytest
from support import Project

from feasopt import algorithms, problems
from feasopt.cli import main


def test_list_names_everything(capsys):
    assert main(["list"]) == 0
    assert {*algorithms.NAMES, *problems.ALL_NAMES} <= set(capsys.readouterr().out.split())


@pytest.mark.slow
def test_run_repeats_a_job_of_the_workflow(tmp_path):
    changes = {"chde": {"repair": "clip"}}
    project = Project(tmp_path, algorithms=["chde"], problems=["g02"], parameters=changes)
    project.snakemake("results/runs.csv")
    (record,) = tmp_path.glob("results/runs/chde/g02/*/2.json")
    assert (
        project.run("feasopt", "run", "CHDE", "G02", "--seed", "2", "--json") == record.read_text()
    )
    objective = json.loads(record.read_text())["objective"]
    assert repr(objective) in project.run("feasopt", "run", "chde", "g02", "--seed", "2")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "sees", "g01"], "did you mean 'ses'"),
        (["run", "ses", "g01", "--seed", "x"], "seeds"),
        (["run", "ses", "g01", "--set", "c"], "NAME=VALUE"),
        (["run", "ses", "broken.py"], "broken.py, line 2: NameError"),
        (["run", "ses", "exits.py"], "exits.py, line 1: SystemExit: 0"),
        (["run", "empty.py", "g01"], "does not define `search`"),
        (["validate"], "run snakemake first"),
        (["validate", "--config", "none.yaml"], "none.yaml: No such file"),
    ],
)
@pytest.mark.slow
def test_bad_input_is_one_line_and_status_2(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.py").write_text("\nproblem = Problem()")
    (tmp_path / "exits.py").write_text("raise SystemExit(0)")
    (tmp_path / "empty.py").touch()
    assert main(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_init_lays_out_the_workflow_and_overwrites_nothing(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert "include: SNAKEFILE" in (tmp_path / "Snakefile").read_text()
    assert not [*tmp_path.rglob("*.smk"), *tmp_path.rglob("*.j2")]
    (tmp_path / "Snakefile").unlink()
    (tmp_path / "config/config.yaml").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert (tmp_path / "config/config.yaml").read_text() == "mine"
    assert not (tmp_path / "Snakefile").exists()
