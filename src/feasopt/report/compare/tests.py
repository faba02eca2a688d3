"""The table `compare/tests`: the first algorithm against each other one, and the ranks of all."""

import math
from collections.abc import Iterator

import pandas as pd

from feasopt.analysis.runs import mann_whitney, ranking
from feasopt.analysis.runs.ranking import BETTER, SAME, TOO_FEW, WORSE
from feasopt.experiment.plan import Plan
from feasopt.report.compare import formats, notes
from feasopt.report.compare.formats import Texts
from feasopt.report.markup import listing, p_text
from feasopt.report.table import Table

_OVERALL = "Mean rank"


def _overall_rows(plan: Plan, found: pd.DataFrame, ranks: pd.DataFrame) -> Iterator[list[str]]:
    """Yield each algorithm's tally of outcomes and mean rank, and Friedman's test if it applies."""
    for name, rank in ranks.mean().items():
        counts = found.outcome[found.against == name].value_counts()
        tally = ", ".join(f"{counts.get(word, 0)} {word}" for word in (BETTER, SAME, WORSE))
        shown = tally if len(counts) and TOO_FEW not in counts else ""
        yield [_OVERALL, plan.label(name), "", "", shown, f"{rank:.2f}"]
    if not math.isnan(p_value := ranking.friedman(ranks)):
        yield [_OVERALL, "Friedman's test", "", p_text(p_value), "", ""]


def _circles(plan: Plan, found: pd.DataFrame, ranks: pd.DataFrame) -> str:
    """A sentence on the problems where a test's winner does not rank higher, if there are any."""
    problems = [
        plan.problem_label(test.problem)
        for test in found[found.outcome.isin([BETTER, WORSE])].itertuples()
        if (ranks[test.against][test.problem] - ranks[test.algorithm][test.problem])
        * (test.chance - 0.5)
        <= 0
    ]
    if not problems:
        return ""
    return (
        f" On {listing(dict.fromkeys(problems))} the algorithms are ahead of each other in a "
        "circle, so no ranks can agree with every pair."
    )


def _note(plan: Plan, first: str, found: pd.DataFrame, ranks: pd.DataFrame) -> str:
    """How to read the table."""
    if found.empty:
        return "There is only one algorithm, so nothing is tested."
    is_exact = 2 * len(plan.for_compare[0].seeds) <= mann_whitney.MOST_COUNTED
    method = "exact" if is_exact else f"from {mann_whitney.DRAWS:,} random permutations"
    note = (
        f"A is Vargha and Delaney's measure: the chance that a run of {first} beats a run of the "
        f"other, with ties halved. The Mann–Whitney tests are two-sided, {method} and "
        "Holm-corrected together at 5 %. “Same” means that no difference was shown. Feasible runs "
        "come first, by their objective, and then the others by their violation. "
        f"{ranking.TIES_IN_WORDS}. Ranks go by how many others an algorithm is ahead of in A; 1 is "
        f"the best.{_circles(plan, found, ranks)}"
    )
    if not math.isnan(ranking.friedman(ranks)):
        note += (
            " Friedman's test asks whether the mean ranks differ at all. Its p is the usual "
            "approximation, which is rough on few problems, and is not corrected."
        )
    if (found.outcome == TOO_FEW).any():
        note = f"There are too few runs for any test to succeed; raise “seeds”. {note}"
    return note


def tests(plan: Plan, runs: pd.DataFrame) -> Texts:
    """The first algorithm against each other one on each problem, and every algorithm's rank."""
    first = plan.label(next(iter(plan.algorithms)))
    found, ranks = ranking.first_against_the_others(runs), ranking.ranks(runs)
    results = {
        (test.problem, test.against): [f"{test.chance:.2f}", p_text(test.p_value), test.outcome]
        for test in found.itertuples()
    }
    rows = [
        [problem, plan.label(name), *results.get((problem, name), ["", "", ""]), f"{rank:.1f}"]
        for (problem, name), rank in ranks.stack().items()
    ]
    table = Table(
        f"{first} against each other algorithm.",
        ["Problem", "Algorithm", "A", "Corrected p", f"{first} is", "Rank"],
        [*rows, *_overall_rows(plan, found, ranks)],
        notes.appended(_note(plan, first, found, ranks), plan, runs),
        align="llrrl",
        sections=1,
    )
    numbers = found.assign(
        mean_rank=found.algorithm.map(ranks.mean()),
        against_mean_rank=found.against.map(ranks.mean()),
        friedman_p_value=ranking.friedman(ranks),
    )
    return formats.texts(plan, "tests", table, numbers)
