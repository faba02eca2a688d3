import functools
import os

from feasopt import released, search_path
from feasopt.analysis.gate import rules as gate
from feasopt.analysis.runs import frames, gathering
from feasopt.compiling.fingerprint import PACKAGE, digest, files_digest, source_digest
from feasopt.experiment import records
from feasopt.experiment.field import design as field_design
from feasopt.experiment.launch.call import Launch
from feasopt.report import entry as entries
from feasopt.report.contents import contents
from feasopt.report.text.pdf import Attempts, has_latex

LAUNCH = Launch(workflow, config)
PLAN = LAUNCH.plan
CONTENTS = contents(PLAN)
OUT, RESULTS = PLAN.config.output, PLAN.results
HAS_LATEX = has_latex()
TYPESETTING = Attempts(OUT / "paper/paper.pdf", RESULTS / "paper/attempt.json")


@functools.cache
def stamp(*paths):
    """Changes with the config, and with any file at or under these paths."""
    files = [file for path in paths for file in [path, *path.rglob("*")] if file.is_file()]
    return digest(PLAN.config, files_digest(f for f in files if "__pycache__" not in f.parts))


# Snakemake reruns a job whose params change, but cannot see into imported code.
ANALYSIS = stamp(PACKAGE / "analysis", PACKAGE / "experiment")
REPORT = ANALYSIS, stamp(PACKAGE / "report", *search_path.candidates("workflow/templates"))


# They are processes of this machine, and so do not limit what is submitted to a cluster.
resource_scopes:
    workers="local",


onsuccess:
    if not HAS_LATEX:
        logger.info(TYPESETTING.not_built())
