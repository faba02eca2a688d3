import functools
import os

from feasopt import released, search_path
from feasopt.analysis.gate import rules as gate
from feasopt.analysis.published import papers
from feasopt.analysis.runs import frames, gathering
from feasopt.analysis.verdicts import judge
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
from feasopt.experiment import records
from feasopt.experiment.field import design as field_design
from feasopt.experiment.launch.call import Launch
from feasopt.report import checksums, stamps, verification
from feasopt.report.compare import closing_lines as comparison_made
from feasopt.report.contents import contents, make as make_product
from feasopt.report.figures import convergence
from feasopt.report.products import ARTICLE, PAPERS
from feasopt.report.six_tables import files as six, steps
from feasopt.report.text.closing import closing_lines
from feasopt.report.text.pdf import Attempts, has_latex
from feasopt.report.wording import unprintable_letters

LAUNCH = Launch(workflow, config)
PLAN = LAUNCH.plan
CONTENTS = contents(PLAN)
OUT, RESULTS = PLAN.config.output, PLAN.results
GATHERED = RESULTS / "gathered"
HAS_LATEX = has_latex()
TYPESETTING = Attempts(OUT / "paper/paper.pdf", RESULTS / "paper/attempt.json")

# Snakemake reruns a job whose params change, but cannot see into imported code.
stamp = functools.partial(stamps.of_files, PLAN)
ANALYSIS = stamps.of_analysis(PLAN)
REPORT = ANALYSIS, stamps.of_reports(PLAN)


# They are processes of this machine, and so do not limit what is submitted to a cluster.
resource_scopes:
    workers="local",


onstart:
    if warning := unprintable_letters(PLAN):
        logger.warning(warning)


onsuccess:
    if not HAS_LATEX and not LAUNCH.only_compares:
        logger.info(TYPESETTING.not_built())
    if LAUNCH.asks_for_default:
        is_built = HAS_LATEX and not TYPESETTING.failure()
        logger.info(closing_lines(PLAN, TYPESETTING.pdf if is_built else None))
