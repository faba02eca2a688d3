"""Users' own files in the real workflow. `tests/experiment/user_code/` has the finer points."""

import json
import shutil
from pathlib import Path

import psutil
import pytest
from support import Lean, Project, unpacked

pytestmark = pytest.mark.slow

RUNS = "results/runs.csv"
PROBLEM = """import os, time, pathlib, numpy
from feasopt import Problem
{top}

def objective(x):
    {body}

problem = Problem(objective, [(0, 1)])
"""


def write_problem(path, body, top=""):
    path.write_text(PROBLEM.format(top=top, body=body))


def test_noise_is_the_same_on_one_core_on_two_and_from_feasopt_run(tmp_path):
    found = []
    for cores in (1, 2):
        project = Lean(tmp_path / str(cores), algorithms=["ses"], problems=["noisy.py"], seeds=4)
        write_problem(project.path / "noisy.py", "return x[0] + numpy.random.normal()")
        project.snakemake(RUNS, cores=cores)
        found.append(project.text(RUNS))
    assert found[0] == found[1]
    (record,) = project.path.glob("results/runs/*/*/*/3.json")
    again = project.run("feasopt", "run", "ses", "noisy.py", "--seed", "3", "--json")
    assert again == record.read_text()


def test_as_many_processes_run_at_once_as_there_are_cores_whatever_limits_the_drawing(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["meet.py"], seeds=4)
    body = """pathlib.Path(f"{os.getpid()}.pid").touch()
    deadline = time.monotonic() + 120
    while len([*pathlib.Path().glob("*.pid")]) < 4:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return 0.0"""
    write_problem(tmp_path / "meet.py", body)
    project.snakemake(RUNS, cores=4, workers=1)
    processes = [int(path.stem) for path in tmp_path.glob("*.pid")]
    assert len(processes) == 4 and not any(map(psutil.pid_exists, processes))


def test_a_crash_fails_its_job_by_name_and_the_others_go_on(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["crash.py", "g08", "fine.py"], seeds=1)
    write_problem(tmp_path / "crash.py", "ctypes.string_at(0)", "import ctypes")
    write_problem(tmp_path / "fine.py", "return x[0]")
    output = project.snakemake(RUNS, "--keep-going", succeeds=False)
    assert output.count("ses on crash, seed 1: the process that ran crash.py was killed by") == 1
    assert {path.parts[-3] for path in project.records()} == {"g08", "fine"}
    assert not list(tmp_path.glob(".snakemake/locks/*"))
    write_problem(tmp_path / "crash.py", "return x[0]")
    assert project.rerun() == {("ses", "crash", 1)}


def test_compare_sees_edited_data_once_the_results_are_deleted(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["fit.py"], seeds=1)
    write_problem(tmp_path / "fit.py", "return LEVEL", "LEVEL = float(numpy.loadtxt('data.txt'))")
    for level in ("123", "567"):
        (tmp_path / "data.txt").write_text(level)
        shutil.rmtree(tmp_path / "results", ignore_errors=True)
        project.snakemake("compare")
        assert level in project.text("compare/statistics.md")


def test_loading_many_files_is_announced_before_the_first_is_loaded(tmp_path):
    project = Lean(tmp_path, problems=[f"p{number}.py" for number in range(5)])
    (tmp_path / "p0.py").write_text("raise ValueError('no data')")
    before, _ = project.snakemake("compare", succeeds=False).split("error: p0.py, line 1")
    assert "Loading your 5 files" in before


PARALLEL = """import numba
from feasopt import Problem

@numba.njit(parallel=True)
def objective(x):
    total = 0.0
    for k in numba.prange(500):
        total += 2.0
    return total + x[0] ** 2

problem = Problem(objective, [(0, 1)])
"""


def test_numbas_workqueue_which_no_two_threads_may_enter_is_safe(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["wide.py"], seeds=4)
    choice = "import numba; numba.config.THREADING_LAYER = 'workqueue'\n"
    (tmp_path / "wide.py").write_text(choice + PARALLEL)
    project.snakemake(RUNS)
    assert list(project.frame(RUNS).objective) == pytest.approx([1000] * 4, abs=0.01)


def execute_twice_with_an_edit_between():
    from snakemake import api

    before = psutil.Process().children()
    for price in (3, 8):
        Path("price.py").write_text(f"PRICE = {price}")
        with api.SnakemakeApi() as snakemake:
            settings = api.ResourceSettings(cores=1)
            workflow = snakemake.workflow(settings, snakefile=Path("Snakefile"))
            dag = workflow.dag(api.DAGSettings(targets={RUNS}))
            dag.execute_workflow(execution_settings=api.ExecutionSettings(use_threads=True))
        assert psutil.Process().children() == before


def test_a_program_that_calls_the_api_twice_sees_an_edit_and_is_left_no_process(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["cost.py"], seeds=1)
    write_problem(tmp_path / "cost.py", "return float(PRICE)", "from price import PRICE")
    project.finish(project.start(f"{__name__}:execute_twice_with_an_edit_between"))
    assert {json.loads(path.read_text())["objective"] for path in project.records()} == {3, 8}


SHARING = """
import feasopt.experiment.launch.call as launch
from feasopt.experiment.plan import Plan

launch.MIN_FIGURES_FOR_WORKERS = 0

rule shared:
    run:
        LAUNCH.share(Plan.label, "mine")
        LAUNCH.share("feasopt.experiment.plan:Plan.rho_record", "cost")
"""


def test_a_worker_that_draws_gets_the_plan_without_loading_the_users_files_again(tmp_path):
    project = Lean(tmp_path, algorithms=["mine.py"], problems=["cost.py"])
    (tmp_path / "mine.py").write_text("print('loading mine')\ndef search(run, size=1): pass")
    write_problem(tmp_path / "cost.py", "return 0.0", "print('loading cost')")
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + SHARING)
    output = project.snakemake("shared", workers=2)
    assert output.count("loading mine") == output.count("loading cost") == 1


def test_the_rules_of_the_first_release_use_workers_too(tmp_path):
    project = Project.existing(unpacked("1.0.0", tmp_path))
    write_problem(tmp_path / "crash.py", "os._exit(7)")
    small = "algorithms=ses", "problems=crash.py", "seeds=1", "rho_samples=10"
    output = project.snakemake(RUNS, "--config", *small, succeeds=False)
    assert "the process that ran crash.py ended with status 7" in output
