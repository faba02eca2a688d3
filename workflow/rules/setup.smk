import gc
import importlib
import shutil

from feasopt import layout
from feasopt.experiment import records
from feasopt.experiment.field import design as field_design
from feasopt.experiment.launch import Launch
from feasopt.fingerprint import PACKAGE, digest, files_digest, source_digest
from feasopt.report.formats import table_kinds

gc.set_threshold(100_000)  # the DAG is millions of long-lived objects, which it keeps rescanning

LAUNCH = Launch(workflow, config)
PLAN = LAUNCH.plan
OUT, RESULTS = PLAN.config.output, PLAN.results
TEMPLATES, ARTICLE = layout.candidates("workflow/templates"), layout.candidates("paper/source")
HAS_LATEX = bool(shutil.which("latexmk") and shutil.which("pdflatex"))


def stamp(*paths):
    """Changes with the config, and with any file at or under these paths."""
    files = [file for path in paths for file in [path, *path.rglob("*")] if file.is_file()]
    return digest(PLAN.config, files_digest(f for f in files if "__pycache__" not in f.parts))


# Snakemake reruns a job whose params change, but cannot see into imported code.
ANALYSIS = stamp(PACKAGE / "analysis", PACKAGE / "experiment")
REPORT = ANALYSIS, stamp(PACKAGE / "report", *TEMPLATES, layout.locate(PLAN.config.ledger))


def steps():
    """pandas and matplotlib are loaded only when a job needs them."""
    LAUNCH.prepare_workers("feasopt.report.steps")
    return importlib.import_module("feasopt.report.steps")


def shared_step(name, *arguments):
    """`steps().name(PLAN, *arguments)` in any free process, for a rule that takes `workers=1`."""
    LAUNCH.share(f"feasopt.report.steps:{name}", *arguments)


def after(target):
    """An input that puts a rule behind `target`, if this call makes that too, and else nothing."""

    def files(wildcards):
        asked = {target, "full"} & set(workflow.dag_settings.targets)
        return getattr(rules, target).input if asked else []

    return files


def compiled(batches):
    """An input for a rule that gathers these batches. It has their code compiled side by side."""
    return ancient(LAUNCH.compiled(batches))


def field_heat(wildcards):
    return field_design.heat(PLAN.config, wildcards.solver, wildcards.group)


def field_heats(wildcards):
    """Snakemake calls this only for a target that needs them, so others need no peer installed."""
    field_design.require_peers()
    return HEATS


def _caption(folder, name):
    """A caption serves the files whose names begin with its own."""
    captions = layout.PACKAGED / "workflow/captions" / folder
    fitting = (file for file in sorted(captions.iterdir()) if name.startswith(file.stem))
    return str(next(fitting, captions.with_suffix(".rst")))


def _files(folder, names, kinds, shown):
    """The files of the kind `shown` are the entries of `snakemake --report`."""
    for name in names:
        caption = _caption(folder, name)
        for kind in kinds:
            path = str(OUT / folder / f"{name}.{kind}")
            entry = report(path, caption, category=folder.title(), labels={"name": name})
            yield entry if kind == shown else path


def table_files(*names, kinds=None):
    files = (_files("tables", [name], kinds or table_kinds(name), shown="csv") for name in names)
    return [file for own in files for file in own]


def figure_files(*names):
    return list(_files("figures", names, ("pdf", "png"), shown="png"))


onstart:
    LAUNCH.start(logger)


onsuccess:
    LAUNCH.workers.close()
    if not HAS_LATEX:
        logger.info(
            "No PDF was built. For it: apt-get install texlive-latex-recommended lmodern latexmk"
        )
