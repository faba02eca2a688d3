"""The workflow inside another's: called through Snakemake's API, or imported as a module."""

import gc
import logging
import signal
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from support import ROOT, Lean

from feasopt import minimize, search_path
from feasopt.experiment.launch import stopping

pytestmark = pytest.mark.slow

ONE = {"algorithms": ["ses"], "problems": ["g08"], "seeds": 1}
ENDINGS = """
import os, signal, time

rule succeeds:
    run: LAUNCH.workers.call("builtins:int")

rule fails:
    shell: "false"

rule interrupted:
    run: time.sleep(0.2); os.kill(os.getpid(), signal.SIGINT); time.sleep(0.2)
"""


def state_of_the_process():
    from snakemake.jobs import Job
    from snakemake.scheduling.job_scheduler import JobScheduler

    return {
        "signals": [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)],
        "classes": [{**vars(Job)}, {**vars(JobScheduler)}],
        "collector": gc.get_threshold(),
        "folders": [*search_path.folders],
        "filters": [*logging.getLogger("snakemake.logging").filters],
        "children": psutil.Process().children(),
        "timers": [t for t in threading.enumerate() if isinstance(t, threading.Timer)],
    }


def host():
    from snakemake import api
    from snakemake.exceptions import WorkflowError

    stopping.GRACE_SECONDS, endings = 0, []  # a deadline would end this process at once
    own_child = subprocess.Popen(["sleep", "600"])
    before = state_of_the_process()
    with api.SnakemakeApi() as snakemake:
        workflow = snakemake.workflow(api.ResourceSettings(cores=1), snakefile=Path("Snakefile"))
        for target in ("succeeds", "fails", "interrupted"):
            with suppress(WorkflowError):
                dag = workflow.dag(api.DAGSettings(targets={target}))
                dag.execute_workflow(execution_settings=api.ExecutionSettings(use_threads=True))
                endings.append(target)
            assert state_of_the_process() == before, target
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    time.sleep(0.05)
    assert endings == ["succeeds"] and own_child.poll() is None
    own_child.kill()
    assert minimize("g08", "ses", max_evaluations=600).nfev == 600


def test_however_it_ends_the_calling_program_is_left_as_it_was(tmp_path):
    project = Lean(tmp_path, **ONE)
    (tmp_path / "Snakefile").write_text(project.text("Snakefile") + ENDINGS)
    output = project.finish(project.start("test_embedding:host"))
    assert "Error in rule fails" in output and "Terminating" in output


def importing(path, option=""):
    project = Lean(path, **ONE)
    (path / "Snakefile").write_text(
        f"module m:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    {option}\n"
        "use rule * from m as m_*\n"
        "rule compile:\n    output: touch('mine')\n"
    )
    return project


def test_renamed_rules_make_their_tables(tmp_path):
    project = importing(tmp_path, "config: {'output': 'sub'}")
    output = project.snakemake("m_tables_ses_table1", "compile")
    assert "g08" in project.text("sub/tables/ses_table1.md")
    assert "slower" not in output and "localrules" not in output


@pytest.mark.parametrize("option", ["prefix: 'sub'", "replace_prefix: {'tables/': 'sub/'}"])
def test_a_prefix_is_refused_with_what_to_do_instead(tmp_path, option):
    last = importing(tmp_path, option).snakemake("m_papers", succeeds=False).splitlines()[-1]
    assert last.startswith("error: the module's prefix moves") and '"output"' in last
    assert not (tmp_path / "sub").exists()


def test_one_line_names_the_profile_that_an_import_has_lost(tmp_path):
    output = importing(tmp_path).snakemake("compile", "--workflow-profile", "none")
    (line,) = (line for line in output.splitlines() if "slower" in line)
    assert f"--workflow-profile {ROOT / 'profiles/default'}`" in line
