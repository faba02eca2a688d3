"""A later Snakemake may lack any name that `experiment/launch/` reads from it.

Snakemake itself still needs each name, so it is hidden from that folder alone.
"""

import os
import shutil
import sys
from functools import partial
from pathlib import Path

import pytest
from support import Lean

from feasopt.experiment.config import load_config
from feasopt.experiment.launch import compiling, first_release, stopping
from feasopt.experiment.plan import Plan

# A run and its compile job, with only as much of the workflow as they need.
SNAKEFILE = """
from feasopt.experiment import records
from feasopt.experiment.launch.call import Launch

LAUNCH = Launch(workflow, config)
(BATCH,) = LAUNCH.plan.main
assert not LAUNCH.is_remote

rule compile:
    output: touch("results/compiled/{unit}")
    run: LAUNCH.compile(wildcards.unit)

rule optimise:
    output: "results/runs/{algorithm}/{problem}/{key}/1.json"
    run: records.write(records.perform(BATCH, 1), output[0])

rule wanted:
    input:
        LAUNCH.plan.records([BATCH]),
        LAUNCH.compiled([BATCH]),
        lambda _: "results/asked" if LAUNCH.asks_for("wanted") else "no such file",
    output: touch("results/done")

LAUNCH.adopt(rules, {"optimise": "results/runs", "compile": "results/compiled"})
"""

pytestmark = pytest.mark.slow


def hide(hidden, log):
    """From now on each name that the folder reads is written to `log`, and `hidden` is missing."""
    from snakemake import dag, jobs, resources, workflow
    from snakemake.executors import local
    from snakemake.scheduling import job_scheduler
    from snakemake.settings import types

    def read(self, name):
        if "/experiment/launch/" in sys._getframe(1).f_code.co_filename and name[:2] != "__":
            os.write(log, f"{name} ".encode())
            if name == hidden:
                raise AttributeError(name)
        return object.__getattribute__(self, name)

    for owner in [
        *(workflow.Workflow, dag.DAG, jobs.Job, local.Executor, resources.Resource),
        *(job_scheduler.JobScheduler, job_scheduler.JobRateLimiter),
        *(types.ConfigSettings, types.DAGSettings),
    ]:
        owner.__getattribute__ = read
    if hidden == "JobScheduler":
        del job_scheduler.JobScheduler


def succeeds_without(name, call):
    shutil.rmtree("results", ignore_errors=True)
    Path("results").mkdir()
    Path("results/asked").touch()
    if not (child := os.fork()):
        try:
            hide(name, os.open("names", os.O_WRONLY | os.O_CREAT | os.O_APPEND))
            os._exit(not call())
        finally:
            os._exit(1)
    return os.waitpid(child, 0)[1] == 0 and Path("results/done").exists()


def take_each_name_away():
    from snakemake import cli

    sys.argv = ["snakemake", "wanted", "--cores", "1"]
    parser, arguments = cli.parse_args(sys.argv[1:])
    call = partial(cli.args_to_api, arguments, parser)
    compiling.warm_up("ses")  # these three are done once, for all the forks
    compiling.warm_up("g08")
    Plan(load_config({}))
    assert succeeds_without(None, call)
    names = sorted({*Path("names").read_text().split(), "JobScheduler"})
    print("tried:", *names, "\nfailed:", [n for n in names if not succeeds_without(n, call)])
    first_release.streamline(object(), 1)  # a scheduler that has no name at all


def test_the_workflow_runs_without_each_name(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], seeds=1)
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    output = project.finish(project.start(f"{__name__}:take_each_name_away"))
    tried, failed = output.splitlines()[-2:]
    assert failed == "failed: []", output
    assert {"open_jobs", "max_jobs", "execute", "value", "targets"} < {*tried.split()}


def test_a_stop_that_cannot_remove_the_lock_says_how_to(monkeypatch, caplog):
    monkeypatch.setattr(stopping, "_children", set)
    monkeypatch.setattr(os, "_exit", sys.exit)
    with pytest.raises(SystemExit, match="143"):
        stopping._unlock_and_exit(object(), 15, set())
    assert "snakemake --unlock" in caplog.text
