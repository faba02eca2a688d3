"""Compiling is done in other processes, and never decides whether a run is up to date."""

import os
import re
import shutil

import pytest
from support import UNOPTIMISED, Lean

from feasopt import minimize
from feasopt.analysis.runs.frames import read_part
from feasopt.experiment.launch import compiling

pytestmark = pytest.mark.slow

ONE = {"algorithms": ["ses"], "problems": ["g08"], "seeds": 1}
GATHERED = "results/gathered/runs/ses/g08.csv"


def test_runs_load_what_a_worker_compiled_and_outlive_its_job(tmp_path):
    project = Lean(tmp_path, **ONE)
    project.env |= {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DEBUG_CACHE": "1"}
    project.env |= {"PYTHONUNBUFFERED": "1", **UNOPTIMISED}
    output = project.snakemake("results/runs.csv", workers=2)
    saved, loaded = (
        set(re.findall(rf"data {verb} '\S+/((?:ses|rho)\.[^/']+)'", output))
        for verb in ("saved to", "loaded from")
    )
    assert len(saved) == 2 and saved == loaded  # a process never loads what it compiled itself

    shutil.rmtree(tmp_path / "results/compiled")
    assert "Nothing to be done" in project.snakemake("results/runs.csv")
    project.configure(seeds=2)
    assert project.rerun() == {("ses", "g08", 2)}

    for code in (tmp_path / "cache").rglob("pointers.*.nb[ic]"):  # but not the markers beside it
        code.unlink()
    shutil.rmtree(tmp_path / "results")
    assert "data saved to" in project.snakemake(GATHERED, workers=2)


def test_a_unit_needs_compiling_until_the_cache_is_filled_with_it(monkeypatch):
    unit = f"g08-{os.getpid()}"
    assert compiling.needs_compiling(unit)
    compiling.compile_unit("g08", unit)
    assert not compiling.needs_compiling(unit) and compiling.needs_compiling(f"{unit}-edited")
    marker = compiling.marker_path(unit)
    monkeypatch.setattr(compiling, "source_digest", lambda _: "of an edited engine")
    assert compiling.needs_compiling(unit)
    marker.unlink()


def test_without_a_writable_cache_the_runs_compile_for_themselves(tmp_path):
    project = Lean(tmp_path, **ONE)
    project.env.pop("NUMBA_CACHE_DIR", None)
    project.env["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator"  # and none is provided
    project.env["NUMBA_DEBUG_CACHE"] = "1"
    assert "[cache]" not in project.snakemake(GATHERED, workers=2)
    found = read_part(tmp_path / GATHERED).objective.item()
    assert found == minimize("g08", "ses", max_evaluations=600).fun
