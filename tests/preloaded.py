"""What `forked` loads once for all the commands that it starts."""

import gc
from importlib import import_module

import numba

for name in [
    *("snakemake.cli", "pandas", "pydantic.main", "scipy.stats", "fontTools.subset", "pytest"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"),
    *("snakemake.workflow", "smart_open", "jinja2", "yte", "psutil"),
]:
    import_module(name)
import_module("snakemake.cli").get_argument_parser()  # this searches for its plugins, once
numba.njit(lambda: 0)()  # numba loads most of itself on first use
gc.freeze()
