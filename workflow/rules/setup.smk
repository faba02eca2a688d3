import gc
import importlib
import shutil
import sys
from pathlib import Path

from feasopt.checks import InputError
from feasopt.fingerprint import PACKAGE, digest, files_digest
from feasopt.experiment import progress, records, scheduling
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.files import read_yaml

gc.set_threshold(100_000)  # the DAG is millions of long-lived objects, which it keeps rescanning

try:
    for file in workflow.overwrite_configfiles or []:
        read_yaml(file)  # refuses a key given twice, which Snakemake lets through
    PLAN = Plan(load_config(config))
except InputError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(2)

OUT, RESULTS = PLAN.config.output, PLAN.results
TEMPLATES, ARTICLE = Path("workflow/templates"), Path("paper/source")
LONG = ("csv", "md")  # the formats of a table that is longer than a page
HAS_LATEX = bool(shutil.which("latexmk") and shutil.which("pdflatex"))


def stamp(*paths):
    """Changes with the config, and with any file at or under these paths."""
    files = [file for path in paths for file in [path, *path.rglob("*")] if file.is_file()]
    return digest(PLAN.config, files_digest(f for f in files if "__pycache__" not in f.parts))


# Snakemake reruns a job whose params change, but cannot see into imported code.
ANALYSIS = stamp(PACKAGE / "analysis", PACKAGE / "experiment")
REPORT = ANALYSIS, stamp(PACKAGE / "report", TEMPLATES, PLAN.config.ledger)


def steps():
    """pandas and matplotlib are loaded only when a job needs them."""
    return importlib.import_module("feasopt.report.steps")


def table_files(*names, kinds=("tex", "csv", "md")):
    return expand(OUT / "tables/{name}.{kind}", name=names, kind=kinds)


def figure_files(*names):
    return expand(OUT / "figures/{name}.{kind}", name=names, kind=["pdf", "png"])


onstart:
    progress.make_compact(logger)
    if not workflow.non_local_exec:
        scheduling.streamline(workflow.scheduler, workflow.cores)


onsuccess:
    if not HAS_LATEX:
        logger.info(
            "No PDF was built. For it: apt-get install texlive-latex-recommended lmodern latexmk"
        )
