"""The outcome in a few sentences, for the README, the page and the article."""

import re
from pathlib import Path

from feasopt.analysis.evidence import Evidence
from feasopt.analysis.validation import BETTER, CONSISTENT, IMPOSSIBLE, WORSE
from feasopt.files import write_text
from feasopt.report.markup import markdown
from feasopt.report.validation_tables import subject

PAPERS = {"chde": "The CHDE paper (2004)", "ses": "The SES paper (2003)"}
_BLOCK = re.compile(r"(?<=<!-- outcome -->\n).*?(?=<!-- /outcome -->)", flags=re.DOTALL)


def sentence(evidence: Evidence, algorithm: str) -> str:
    counts = evidence.tally.loc[algorithm]
    parts = [f"{counts[CONSISTENT]} of {counts.cells} published cells are consistent with our runs"]
    wording = {
        BETTER: "we do better in {}",
        WORSE: "we do worse in {}",
        IMPOSSIBLE: "{} cannot be right as printed",
    }
    parts += [text.format(counts[verdict]) for verdict, text in wording.items() if counts[verdict]]
    reached = f" We reach {counts.reached} of {counts.bests} published bests." * bool(counts.bests)
    return f"{'; '.join(parts)}.{reached}"


def as_markdown(evidence: Evidence) -> str:
    lines = []
    for name in sorted(
        evidence.tally.index, key=lambda name: (name not in PAPERS, name == "problem")
    ):
        verdict = f", {evidence.paper_verdict(name)} replication" * (name in PAPERS)
        lines.append(
            f"- **{markdown(subject(evidence, name))}{verdict}:** {sentence(evidence, name)}\n"
        )
    warning = "These runs are not at the papers' settings.\n\n" * (not evidence.at_papers_settings)
    return warning + "".join(lines)


def refresh_readme(path: Path, lines: str) -> None:
    """Replace what stands between the two markers, if there is such a file."""
    if path.exists():
        old = path.read_text(encoding="utf-8")
        if (new := _BLOCK.sub(lambda _: lines, old)) != old:
            write_text(path, new)
