"""What `forked` loads once for all the commands that it starts."""

import gc
from importlib import import_module

import numba

from feasopt.analysis.published.audit import published_faults
from feasopt.analysis.runs.samples import maths_probe
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan

gc.set_threshold(50_000)
for name in [
    *("snakemake.cli", "pandas", "pydantic.main", "scipy.stats", "fontTools.subset", "pytest"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"),
    *("snakemake.workflow", "smart_open", "jinja2", "yte", "psutil"),
    *("feasopt.cli", "feasopt.experiment.launch.call", "feasopt.report.contents"),
]:
    import_module(name)
import_module("snakemake.cli").get_argument_parser()  # this searches for its plugins, once
numba.njit(lambda: 0)()  # numba loads most of itself on first use
Plan(Config()), published_faults(), maths_probe()  # each fills caches
gc.freeze()
