"""The last lines that the default target prints: what it found, and where to read on."""

from pathlib import Path

from feasopt.experiment.plan import Plan
from feasopt.report.markup import listing
from feasopt.report.text import findings, readme


def _what_was_compared(plan: Plan) -> str:
    problems = list(map(plan.problem_label, plan.problems))
    where = listing(problems) if len(problems) <= 6 else f"{len(problems)} problems"
    return f"Ran {listing(map(plan.label, plan.algorithms))} on {where}."


def closing_lines(plan: Plan, pdf: Path | None) -> str:
    """The findings in brief, or else what was compared, and then the paths of the outputs.

    Args:
        pdf: The article, if this run has built it.
    """
    leads = readme.leads_in((plan.results / "outcome.md").read_text(encoding="utf-8"))
    if leads == [findings.NO_FINDINGS]:
        leads = [_what_was_compared(plan), *leads]
    article = pdf or f"{plan.results / 'paper/paper.tex'} (no PDF was built)"
    places = {
        "Web page": plan.results / "report.html",
        "Tables": plan.config.output / "tables/README.md",
        "Article": article,
    }
    return "\n".join(["", *leads, "", *(f"{name + ':':10}{path}" for name, path in places.items())])
