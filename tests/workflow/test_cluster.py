"""What the Slurm profile submits at first. `.ci/slurm` tries it on a real Slurm."""

import json
import os
import sys
from types import SimpleNamespace

import pytest
from support import UNOPTIMISED, Lean

pytestmark = pytest.mark.slow


def submit():
    """Snakemake with an executor that prints the first jobs that it is given, and runs none."""
    from snakemake import cli
    from snakemake.executors import dryrun
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry
    from snakemake_interface_executor_plugins.settings import CommonSettings

    class Executor(dryrun.Executor):
        def run_jobs(self, jobs):
            print(json.dumps([[len(job), job.resources.runtime] for job in jobs]), flush=True)
            os._exit(0)

    settings = CommonSettings(True, implies_no_shared_fs=False, job_deploy_sources=False)
    plugin = SimpleNamespace(Executor=Executor, common_settings=settings)
    ExecutorPluginRegistry().register_plugin("snakemake_executor_plugin_cluster", plugin)
    cli.main([*sys.argv[1:], "--profile", "workflow/slurm", "--workflow-profile", "none"])


def submitted(project, *arguments):
    """Each submission's number of jobs, and its minutes."""
    project.edit("workflow/slurm/config.yaml", "executor: slurm", "executor: cluster")
    output = project.finish(project.start("test_cluster:submit", *arguments))
    return json.loads(output.splitlines()[-1])


def test_the_login_nodes_workers_do_not_limit_the_submissions(tmp_path):
    for peer in ("cma", "cocoex", "pygmo"):
        pytest.importorskip(peer)
    assert len(submitted(Lean(tmp_path), "field")) == 36


@pytest.mark.parametrize(
    ("flags", "minutes"), [([], 4), (["--set-resources", "optimise:runtime=2"], 400)]
)
def test_a_group_of_runs_asks_for_the_time_it_needs_unless_told_otherwise(tmp_path, flags, minutes):
    project = Lean(tmp_path, algorithms=["chde"], problems=["g08"], seeds=200, max_evaluations=None)
    assert submitted(project, "results/gathered/runs/chde/g08.csv", *flags) == [[200, minutes]]


def test_a_submission_of_one_job_has_time_to_start(tmp_path):
    project = Lean(tmp_path, algorithms=["chde"], problems=["g08"], seeds=201, max_evaluations=None)
    one_run, one_rho, full = [1, 3], [1, 3], [200, 4]
    assert sorted(submitted(project, "results/runs.csv")) == [one_run, one_rho, full]


def test_a_submission_finds_all_its_code_compiled(tmp_path):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"])
    project.env |= {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), **UNOPTIMISED}
    assert submitted(project, "results/runs.csv", "--nolock")  # it ends at its first submission
    project.env |= {"NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    output = project.snakemake("results/runs.csv")
    assert "data loaded from" in output and "data saved to" not in output


def test_only_runs_samplings_and_the_field_benchmark_are_submitted(tmp_path):
    project = Lean(tmp_path, algorithms=["chde"], problems=["g08"])
    with_code = "{rule.name for rule in workflow.rules if not rule.norun}"
    listing = f'print("submitted:", *{with_code} - workflow._localrules)'
    (tmp_path / "Snakefile").write_text(f"{project.text('Snakefile')}\n{listing}\n")
    names = project.snakemake("--list-rules").partition("submitted:")[2].partition("\n")[0].split()
    assert sorted(names) == ["field_heat", "optimise", "rho"]
