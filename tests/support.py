"""What several test files share."""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import forked
import numpy as np
import yaml

from feasopt import Problem
from feasopt.analysis.runs.frames import read_csv

ROOT = Path(__file__).parents[1]
UNOPTIMISED = {"NUMBA_OPT": "0"}  # compiles sooner, for a test of the cache that has its own


class Spy:
    """A problem that remembers where its functions were called."""

    def __init__(self, objective, bounds, inequalities=None, equalities=None):
        self.objective_at, self.constraints_at = [], []

        def watched(function, log):
            return function and (lambda x: (log.append(x.copy()), function(x))[1])

        self.problem = Problem(
            watched(objective, self.objective_at),
            bounds,
            watched(inequalities, self.constraints_at),
            equalities,
        )

    @property
    def points(self):
        return np.array(self.constraints_at or self.objective_at)


def wait_until(condition, child):
    while not condition():
        assert child.is_alive()
        time.sleep(0.01)


def unpacked(name, path):
    """A folder as `feasopt init` laid it out in an earlier release."""
    with tarfile.open(ROOT / f"tests/data/folder_{name}.tar.xz") as archive:
        archive.extractall(path, filter="data")
    return path


def date_ahead(*files):
    """As a file server whose clock is a day ahead would have."""
    for file in files:
        os.utime(file, ns=(file.stat().st_mtime_ns + 86_400 * 10**9,) * 2)


def half_a_latex(folder):
    """An environment in which the article's `lmodern` needs a package that is not installed."""
    (folder / "texmf").mkdir(exist_ok=True)
    (folder / "texmf/lmodern.sty").write_text(r"\RequirePackage{absent}")
    return {"TEXINPUTS": f"{folder / 'texmf'}:"}


class Project:
    """A copy of the workflow, and optionally of the package, to run and to break."""

    def __init__(self, path, own_source=False, **config):
        path.mkdir(parents=True, exist_ok=True)
        for name in ["config", "examples", "paper/source", "profiles", "workflow"]:
            shutil.copytree(ROOT / name, path / name)
        shutil.copy(ROOT / "Snakefile", path)
        self._enter(path)
        if own_source:
            shutil.copytree(ROOT / "src", path / "src")
            self.env["PYTHONPATH"] = str(path / "src")
        self.configure(**config)

    @classmethod
    def existing(cls, path, **config):
        """A folder that is laid out already. Without `config`, it keeps its own."""
        project = cls.__new__(cls)
        project._enter(path)
        if config:
            project.configure(**config)
        return project

    def _enter(self, path):
        self.path = path
        self.env = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
        self.config = {"seeds": 2, "max_evaluations": 600, "rho_samples": 1000}

    def configure(self, **changes):
        self.config |= changes
        (self.path / "config/config.yaml").write_text(yaml.safe_dump(self.config))

    def edit(self, file, old, new):
        text = (self.path / file).read_text()
        assert old in text
        (self.path / file).write_text(text.replace(old, new))

    def start(self, *command, cwd=None):
        descriptor, log = tempfile.mkstemp()
        os.close(descriptor)
        child = forked.start(command, cwd or self.path, self.env, log)
        child.log = Path(log)
        return child

    def finish(self, child, succeeds=True, patience=1800):
        """The output of a command, which must end."""
        child.join(patience)
        status = child.exitcode
        child.kill()
        output = child.log.read_text(encoding="utf-8")
        child.log.unlink()
        assert status is not None and (status == 0) == succeeds, output
        return output

    def run(self, *command, succeeds=True, cwd=None):
        if command[0] in forked.COMMANDS:
            return self.finish(self.start(*command, cwd=cwd), succeeds)
        done = subprocess.run(
            command, cwd=self.path, env=self.env, text=True, encoding="utf-8",
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False,
        )  # fmt: skip
        assert (done.returncode == 0) == succeeds, done.stdout
        return done.stdout

    def snakemake(self, *arguments, cores=2, workers=1, **options):
        """One worker means none, since they only slow a small run. None is the workflow's own."""
        limit = ("--resources", f"workers={workers}") if workers else ()
        return self.run("snakemake", *arguments, *limit, "--cores", str(cores), **options)

    def records(self):
        return {p: p.stat().st_mtime_ns for p in self.path.glob("results/runs/*/*/*/*.json")}

    def rerun(self, target="results/runs.csv", **options):
        """The (algorithm, problem, seed) of each job that this call to Snakemake ran."""
        before = self.records()
        self.snakemake(target, **options)
        new = [path for path, time in self.records().items() if before.get(path) != time]
        return {(*path.parts[-4:-2], int(path.stem)) for path in new}

    def text(self, file):
        return (self.path / file).read_text(encoding="utf-8")

    def frame(self, file):
        return read_csv(self.path / file)

    def tables(self):
        return {path.name: path.read_bytes() for path in self.path.glob("tables/*.*")}


class Lean(Project):
    """Without the studies, whose 600 batches each call would plan and none would run."""

    def __init__(self, path, **options):
        super().__init__(path, **options)
        (path / "config/studies.yaml").write_text("studies: {}")
