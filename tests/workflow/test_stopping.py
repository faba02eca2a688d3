"""A job that exits, Ctrl-C and SIGTERM."""

import os
import signal
import time

import psutil
import pytest
from support import Lean, wait_until

pytestmark = pytest.mark.slow

PROBLEM = """import subprocess, sys, time, pathlib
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
    project = Lean(tmp_path, algorithms=["ses"], problems=["mine.py"], seeds=1)
    (tmp_path / "mine.py").write_text(PROBLEM.format(body))
    output = project.snakemake("results/runs.csv", succeeds=False)
    assert "ses on mine, seed 1: a function" in output and message in output


either_signal = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])


def interrupted(project, condition, number, target="results/runs.csv"):
    """The output of a run that would last for hours, had it alone not got the signal."""
    return signalled(project, project.start("snakemake", target, "--cores", "4"), condition, number)


def signalled(project, child, condition, number):
    """Send the signal once the condition holds. No lock and no process may be left afterwards."""
    wait_until(condition, child)
    time.sleep(0.2)  # so that the signal meets the run, and not Snakemake in the act of starting it
    others = psutil.Process(child.pid).children(recursive=True)
    os.kill(child.pid, number)
    output = project.finish(child, succeeds=False, patience=60)
    assert not list(project.path.glob(".snakemake/locks/*"))
    deadline = time.monotonic() + 60
    while any(map(is_alive, others)):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return output


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@either_signal
def test_a_signal_stops_a_compiled_run_and_keeps_the_finished_ones(tmp_path, number):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], seeds=1)
    project.rerun()
    finished = project.records()
    project.configure(max_evaluations=10**10)
    output = interrupted(
        project, lambda: len(list(tmp_path.glob("results/runs/*/*/*"))) == 2, number
    )
    assert "Terminating" in output and "Traceback" not in output
    assert project.records() == finished


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_stops_a_function_that_never_returns(tmp_path, number):
    project = Lean(tmp_path, algorithms=["ses"], problems=["mine.py"], seeds=1)
    body = "subprocess.run('touch begun; sleep 600', shell=True)"
    (tmp_path / "mine.py").write_text(PROBLEM.format(body))
    output = interrupted(project, (tmp_path / "begun").exists, number)
    assert "Terminating" in output and "Error in rule" not in output


@either_signal
@pytest.mark.parametrize("while_loading", [True, False])
def test_a_signal_to_feasopt_run_ends_its_worker(tmp_path, number, while_loading):
    project = Lean(tmp_path)
    body = "pathlib.Path('begun').touch(); time.sleep(1e6)"
    source = PROBLEM.format(body) + ("objective(0)" if while_loading else "")
    (tmp_path / "mine.py").write_text(source)
    child = project.start("feasopt", "run", "ses", "mine.py")
    assert signalled(project, child, (tmp_path / "begun").exists, number) == ""


@either_signal
def test_a_signal_ends_the_command_although_a_rule_never_returns(tmp_path, number):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"])
    rule = "rule deaf:\n    run: Path('begun').touch(); __import__('time').sleep(1e6)\n"
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + rule)
    output = interrupted(project, (tmp_path / "begun").exists, number, "deaf")
    assert "finished runs are kept" in output


ENDLESS = """
from feasopt.report.text.pdf import compile_pdf

rule in_a_worker:
    output: "worked"
    run: LAUNCH.workers.call("builtins:exec", "open('working', 'w'); import time; time.sleep(600)")

rule in_latex:
    output: "typeset"
    run: compile_pdf(Path("results/paper/paper.tex"), Path(output[0]))

rule both:
    input: "worked", "typeset"
"""


def test_sigterm_ends_workers_and_latex_and_reports_no_error_of_theirs(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"])
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + ENDLESS)
    for folder in ("bin", "results/paper"):
        (tmp_path / folder).mkdir(parents=True)
    for name, body in {"latexmk": "pdflatex; :", "pdflatex": 'touch "$BEGUN"; sleep 600'}.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}")
        (tmp_path / "bin" / name).chmod(0o755)
    begun = tmp_path / "begun", tmp_path / "working"
    project.env |= {"PATH": f"{tmp_path / 'bin'}:{project.env['PATH']}", "BEGUN": str(begun[0])}
    output = interrupted(project, lambda: all(map(os.path.exists, begun)), signal.SIGTERM, "both")
    assert "Terminating" in output and "Error in rule" not in output
