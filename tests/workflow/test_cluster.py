"""What the Slurm profile submits at first. `.ci/slurm` tries it on a real Slurm."""

import json
import os
import sys
from types import SimpleNamespace

import pytest
from support import Lean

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


def test_no_table_or_figure_is_submitted(tmp_path):
    project = Lean(tmp_path, algorithms=["chde"], problems=["g08"])
    listing = 'print("submitted:", *{rule.name for rule in workflow.rules} - workflow._localrules)'
    (tmp_path / "Snakefile").write_text(f"{project.text('Snakefile')}\n{listing}\n")
    names = project.snakemake("--list-rules").partition("submitted:")[2].partition("\n")[0].split()
    assert "optimise" in names
    assert [
        name for name in names if name.startswith(("table_", "tables_", "figures_", "judge_"))
    ] == []
