"""Under the locked Snakemake, every `optional()` block of `experiment/launch/` runs to its end.

Such a block hides any error, ours included, so no other test would notice a fault in one.
"""

import os
import pkgutil
import re
import sys
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import pytest
from support import ROOT, Lean, Project, unpacked

from feasopt.experiment import launch

FOLDER = Path(launch.__file__).parent
ONE = {"algorithms": ["ses"], "problems": ["g08"], "seeds": 2}
RULES = """
import signal, time

rule shadowed:
    output: touch("shadowed")
    shadow: "minimal"
    shell: "true"

rule deaf_to_signals:
    run: time.sleep(0.2); os.kill(os.getpid(), signal.SIGTERM); time.sleep(600)
"""


def watched():
    """Run the command in `sys.argv`, and log where each block begins and where one is skipped."""
    log = os.open(os.environ["SHORT_CUTS"], os.O_WRONLY | os.O_CREAT | os.O_APPEND)

    @contextmanager
    def optional():
        frame = sys._getframe(2)
        place = f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"
        os.write(log, f"entered {place}\n".encode())
        try:
            yield
        except Exception as error:
            os.write(log, f"skipped {place} {error!r}\n".encode())

    for file in FOLDER.glob("[a-z]*.py"):
        import_module(f"{launch.__name__}.{file.stem}").optional = optional
    command, *arguments = sys.argv[1:]
    sys.argv = ["snakemake", *arguments]
    return pkgutil.resolve_name(command)()


@pytest.mark.slow
def test_every_short_cut_is_taken_and_none_is_skipped(tmp_path):
    if f"snakemake=={version('snakemake')}\n" not in (ROOT / "requirements.lock").read_text():
        pytest.skip("this is not the locked Snakemake")
    log = tmp_path / "log"

    def call(project, *arguments, command="snakemake.cli:main", succeeds=True):
        project.env["SHORT_CUTS"] = str(log)
        project.finish(project.start(f"{__name__}:watched", command, *arguments), succeeds)

    project = Lean(tmp_path / "today", **ONE)
    (project.path / "Snakefile").write_text(project.text("Snakefile") + RULES)
    project.edit("workflow/slurm/config.yaml", "executor: slurm", "executor: cluster")
    call(project, "results/runs.csv", "--nolock", command="test_cluster:submit")
    call(project, "tables/statistics.csv", "shadowed", "--cores", "2")
    call(project, "deaf_to_signals", "--cores", "1", succeeds=False)

    old = Project.existing(unpacked("1.0.0", tmp_path / "first release"), **ONE)
    (old.path / "paper/paper.pdf").write_text("old")
    old.edit("workflow/rules/report.smk", "steps().compile_article(", "exec('1 / 0') or print(")
    call(old, "paper/paper.pdf", "--force", "--cores", "1", succeeds=False)

    lines = set(log.read_text().splitlines())
    assert [line for line in lines if line.startswith("skipped")] == []
    assert lines == {
        f"entered {file.name}:{number}"
        for file in FOLDER.glob("*.py")
        for number, line in enumerate(file.read_text().splitlines(), 1)
        if re.match(r" *with optional\(\)", line)
    }
