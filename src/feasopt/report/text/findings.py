"""The findings in plain sentences, for the README, the web page and the article."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from feasopt.analysis.published import audit, papers
from feasopt.analysis.published.papers import PROBLEM
from feasopt.analysis.runs.summary import sign
from feasopt.analysis.verdicts import judge, stalls
from feasopt.analysis.verdicts.judge import BETTER, BORDERLINE, CONSISTENT, TOO_FEW
from feasopt.analysis.verdicts.reference import POOL, Basis
from feasopt.experiment.originals import PAPERS_OWN
from feasopt.experiment.plan import Plan
from feasopt.file_io import write_text
from feasopt.report import needs
from feasopt.report.markup import NOTHING, listing, markdown, p_is, p_text, percent
from feasopt.report.products import Need, Product, built

Finding = tuple[str, str]  # the answer in a few words, and the sentences that back it
NOT_JUDGED = "These runs say nothing about the papers."
PASSES, REJECTED, SECOND_HAND = "passes", "rejected", "second-hand rebuild"
CLOSE = 0.02  # the largest gap of the means below which we call a borderline table close
CLEAR = 0.01  # the p-value below which we say that the published runs stall where ours do not
_BLOCK = re.compile(r"(?<=<!-- outcome -->\n).*?(?=<!-- /outcome -->)", flags=re.DOTALL)


@dataclass(frozen=True, eq=False)
class _Outcome(Product):
    """The findings in Markdown, which are also put into the README.

    The README cannot be an output of the rule, because Snakemake would delete it first.
    """

    readme: Path = Path()

    def make(self) -> None:
        super().make()
        if self.readme.exists():
            old, lines = (file.read_text(encoding="utf-8") for file in (self.readme, *self.files))
            if (new := with_outcome(old, lines)) != old:
                write_text(self.readme, new)


def product(plan: Plan) -> Product:
    content = built(
        outcome,
        plan=plan,
        findings=needed(plan),
        tests=needs.tests(plan),
        shares=needs.verdicts(plan, [PROBLEM]),
    )
    file, readme = plan.results / "outcome.md", plan.config.output / "README.md"
    return _Outcome("outcome", "readme", [file], content, readme=readme)


def needed(plan: Plan) -> Need:
    verdicts, basis = needs.verdicts(plan, PAPERS_OWN), needs.basis(plan, ["chde"])
    return built(headline, plan=plan, tests=needs.tests(plan), verdicts=verdicts, basis=basis)


# Each `test` below is a row of the table tests, or of a study. A `part` is "best" or "typical".


def _of(test: Any, part: str, column: str) -> Any:
    return getattr(test, f"{part}_{column}".lstrip("_"))


def in_a_word(test: Any, part: str = "") -> str:
    if _of(test, part, "firmness") == BORDERLINE:
        return BORDERLINE
    return {CONSISTENT: PASSES, TOO_FEW: TOO_FEW}.get(_of(test, part, "verdict"), REJECTED)


def caveat(test: Any) -> str:
    """Of our rebuild, to stand beside a verdict."""
    return "second-hand" if test.second_hand else ""


def largest_gap(test: Any) -> str:
    found = pd.notna(test.largest_gap)
    return f"{percent(test.largest_gap)} on {test.largest_gap_on}" if found else NOTHING


def p_interval(test: Any, part: str = "") -> str:
    """What other seeds of ours would give, 95 times in 100."""
    low, high = (p_text(_of(test, part, end)) for end in ("p_low", "p_high"))
    return high if low == high else f"{low} to {high}".replace("< 0.0001", "0")


def evidence(test: Any, part: str = "") -> str:
    """The p-value, with its interval where other seeds might reverse the verdict."""
    doubt = in_a_word(test, part) == BORDERLINE and pd.notna(_of(test, part, "p_low"))
    return p_is(_of(test, part, "p_value")) + f", 95 % interval {p_interval(test, part)}" * doubt


def in_short(test: Any) -> str:
    """What follows "the table"."""
    word = in_a_word(test)
    if word == REJECTED and test.second_hand:
        return f"is {word}, but only against our {SECOND_HAND}"
    return word if word == PASSES else f"is {word}"


def as_a_whole(plan: Plan, test: Any) -> str:
    """The sentences that go with all that is published for one algorithm."""
    if in_a_word(test) == TOO_FEW:
        return "There are too few runs to test the table as a whole."
    what, owner = "shares", "the"
    if test.Index != PROBLEM:
        what, owner = f"means of {plan.label(test.Index)}", "its"
    size = f"The published {what} differ from ours by up to {largest_gap(test)}. "
    size *= pd.notna(test.largest_gap)
    return f"{size}As a whole, {owner} table {in_short(test)} ({evidence(test)})."


def is_replication(plan: Plan, tests: pd.DataFrame) -> bool:
    """Whether these results speak of the papers. If not, no report states a finding."""
    every_table = {*tests.index} == {*papers.SUBJECTS} and tests.complete.all()
    return bool(plan.at_papers_settings and every_table and (tests.basis == POOL).all())


def why_not_judged(plan: Plan, tests: pd.DataFrame) -> str:
    if not plan.at_papers_settings:
        return "Their seeds, budget, tolerance or parameters are not the papers'."
    if (tests.basis == POOL).all():
        return "They cover only some of the papers' algorithms and problems."
    return "The stored reference runs are missing or out of date; `snakemake deep` makes them."


def typical_results(name: str, test: Any) -> str:
    """A borderline verdict reads the same on whichever side of the level its p-value fell."""
    side = "better" if test.typical_verdict == BETTER else "worse"
    words = {PASSES: "replicate", REJECTED: f"do not replicate: ours are {side}"}
    words[BORDERLINE] = "come close to ours" if test.largest_gap < CLOSE else "are borderline"
    return f"{name}'s typical results {words[in_a_word(test, 'typical')]}."


def _main_point(tests: pd.DataFrame, verdicts: pd.DataFrame) -> Finding:
    holds = all(in_a_word(tests.loc[name], "best") == PASSES for name in PAPERS_OWN)
    counts = judge.tally(verdicts).sum()
    return (
        "The papers' main point stands." if holds else "The papers' best results are in doubt.",
        f"With the rules alone, our runs reach {counts.reached:.0f} of the {counts.bests:.0f} "
        "best results that the papers print.",
    )


def _explains(test: Any) -> str:
    words = {PASSES: "can explain", REJECTED: "does not explain"}
    return words.get(in_a_word(test, "typical"), "may or may not explain")


def _chde(test: Any, verdicts: pd.DataFrame, basis: Basis) -> Finding:
    problem = test.largest_gap_on
    mean = verdicts.set_index(["algorithm", "problem", "statistic"]).loc["chde", problem, "mean"]
    optimum = sign(problem) * audit.best_known("chde", problem)
    stalled = stalls.stalls(basis.pools[stalls.PAIR]).p_value < CLEAR
    return typical_results("CHDE", test), (
        f"The means differ by up to {percent(test.largest_gap)}: on problem {problem}, whose "
        f"optimum is {optimum:.1f}, our mean over {mean.basis_runs:,.0f} runs is "
        f"{mean.basis_value:.1f} and the paper's is {float(mean.published):.1f}. Chance "
        f"{_explains(test)} the gaps ({evidence(test, 'typical')})."
        + " Some published runs stall where ours never do, for an unknown reason."
        * stalled
    )


def _ses(test: Any) -> Finding:
    return typical_results("SES", test), (
        f"All {len(papers.rows_of('ses'))} published means lie within {percent(test.largest_gap)} "
        "of ours, but only after we fitted two step-size parameters that the paper omits. Chance "
        f"{_explains(test)} the rest ({evidence(test, 'typical')})."
    )


def faulty_rows() -> dict[str, int]:
    """A row that is wrong in several cells is one fault."""
    kinds = {
        (name, problem): "counts" if name == PROBLEM else "quoted" if cell != "std" else "std"
        for name, problem, cell in audit.published_faults()
    }
    return {kind: list(kinds.values()).count(kind) for kind in ("std", "counts", "quoted")}


def _faults() -> Finding:
    rows = faulty_rows()
    return (
        f"The CHDE paper's tables contain {sum(rows.values())} errors.",
        f"For example, {rows['std']} of its {len(papers.rows_of('chde'))} standard deviations are "
        "too small to be arithmetically possible.",
    )


def headline(
    plan: Plan, tests: pd.DataFrame, verdicts: pd.DataFrame, basis: Basis
) -> list[Finding]:
    if not is_replication(plan, tests):
        return [(NOT_JUDGED, why_not_judged(plan, tests))]
    chde, ses = _chde(tests.loc["chde"], verdicts, basis), _ses(tests.loc["ses"])
    return [_main_point(tests, verdicts), chde, ses, _faults()]


def feasible_shares(verdicts: pd.DataFrame) -> str:
    shares = verdicts[verdicts.statistic == "rho"]
    odd = [
        f"{cell.problem} is {float(cell.published[:-1]) / cell.basis_value:.1f} times ours"
        for cell in shares[shares.verdict != CONSISTENT].itertuples()
    ]
    held = f"{len(shares) - len(odd)} of the {len(shares)} feasible shares replicate"
    return held + f"; the one printed for {listing(odd)}" * bool(odd) + "."


def outcome(
    plan: Plan, findings: Sequence[Finding], tests: pd.DataFrame, shares: pd.DataFrame
) -> str:
    """In Markdown: the findings, and a row for each of the six tables."""
    text = "".join(f"- **{markdown(lead)}** {markdown(text)}\n" for lead, text in findings)
    if not is_replication(plan, tests):
        return text
    rows, told = {"chde_table1": ("the 13 problems", feasible_shares(shares))}, set()
    for source in papers.TABLES[1:]:
        names = papers.algorithms_in(source)
        name = next(name for name in names if name not in told)
        test, label = tests.loc[name], plan.label(name)
        size = f"{label}'s means differ by up to {percent(test.largest_gap)}"
        rows[source] = (
            " against ".join(map(plan.label, names)),
            f"{size}; its table {in_short(test)}.",
        )
        told.add(name)
    lines = (
        f"| [{source.upper().replace('_TABLE', ' Table ')}](tables/{source}.md) | "
        f"{markdown(shows)} | {markdown(found)} |\n"
        for source, (shows, found) in rows.items()
    )
    return f"{text}\n| table | shows | published against ours |\n|---|---|---|\n{''.join(lines)}"


def leads_in(outcome: str) -> list[str]:
    """The short answers, which that Markdown has in bold, as plain text."""
    bold = re.findall(r"^- \*\*(.*?)\*\*", outcome, flags=re.MULTILINE)
    return [re.sub(r"\\(.)", r"\1", lead) for lead in bold]


def has_outcome(readme: Path) -> bool:
    """Whether a README has the two comments between which the findings go."""
    return _BLOCK.search(readme.read_text(encoding="utf-8")) is not None


def with_outcome(readme: str, lines: str) -> str:
    """The text of a README, with these lines between those two comments."""
    return _BLOCK.sub(lambda _: lines, readme)
