"""A job that exits, and Ctrl-C."""

import os
import signal
import time

import pytest
from support import Project, wait_until

PROBLEM = """import sys, time, pathlib
from feasopt import Problem

def objective(x):
    {}

problem = Problem(objective, [(0, 1)])
"""


@pytest.mark.parametrize(
    ("body", "message"),
    [("sys.exit('no licence')", "sys.exit('no licence')"), ("raise KeyboardInterrupt", "raised")],
)
def test_a_problem_that_exits_fails_its_job(tmp_path, body, message):
    project = Project(tmp_path, algorithms=["ses"], problems=["mine.py"], seeds=1)
    (tmp_path / "mine.py").write_text(PROBLEM.format(body))
    output = project.snakemake("results/runs.csv", succeeds=False)
    assert "ses on mine, seed 1: a function" in output and message in output


def interrupted(project, condition):
    """The output of a run that would last for hours, had it not got Ctrl-C."""
    child = project.start("snakemake", "results/runs.csv", "--cores", "4")
    wait_until(condition, child)
    time.sleep(0.5)  # so that the signal meets the run, and not Snakemake in the act of starting it
    os.kill(child.pid, signal.SIGINT)
    output = project.finish(child, succeeds=False, patience=60)
    assert not list(project.path.glob(".snakemake/locks/*"))
    return output


def test_ctrl_c_stops_a_compiled_run_and_keeps_the_finished_ones(tmp_path):
    project = Project(tmp_path, algorithms=["ses"], problems=["g08"], seeds=1)
    project.rerun()
    finished = project.records()
    project.configure(max_evaluations=10**10)
    output = interrupted(project, lambda: len(list(tmp_path.glob("results/runs/*/*/*"))) == 2)
    assert "Terminating" in output and "Traceback" not in output
    assert project.records() == finished


def test_ctrl_c_stops_a_function_that_never_returns(tmp_path):
    project = Project(tmp_path, algorithms=["ses"], problems=["mine.py"], seeds=1)
    body = "pathlib.Path('begun').touch(); time.sleep(1e6)"
    (tmp_path / "mine.py").write_text(PROBLEM.format(body))
    assert "finished runs are kept" in interrupted(project, (tmp_path / "begun").exists)
