"""The table `compare/success`: the three measures of CEC 2006, and the evaluations spent."""

import math

import pandas as pd

from feasopt.analysis.runs import comparison
from feasopt.experiment.plan import Plan
from feasopt.report.compare import formats, notes
from feasopt.report.compare.formats import Texts
from feasopt.report.markup import listing, whole
from feasopt.report.table import Table

_HEADINGS = "Feasible rate", "Success rate", "Success performance", "Evaluations spent"


def _rate(share: float) -> str:
    """A share in per cent, which reads 0 or 100 only if it is."""
    percent = 100 * share
    return f"{percent:.0f} %" if share in (0, 1) or 1 <= percent <= 99 else f"{percent:.4g} %"


def success(plan: Plan, runs: pd.DataFrame) -> Texts:
    """How often and how soon each algorithm finds a feasible point and the optimum."""
    numbers = comparison.cec_measures(runs)
    rows = [
        [
            row.problem,
            plan.label(row.algorithm),
            *map(_rate, (row.feasible_rate, row.success_rate)),
            *map(whole, (row.success_performance, row.evaluations)),
        ]
        for row in numbers.itertuples()
    ]
    note = (
        f"A run succeeds if it finds a feasible point within {comparison.SUCCESS:g} of the best "
        "known value. The success performance is the mean evaluations that the successful runs "
        "needed, divided by the success rate, as in CEC 2006; a dash means that none succeeded. "
        "The evaluations spent are the mean over all runs."
    )
    solved = numbers.problem[numbers.success_rate > 0].unique()
    if unknown := [name for name in solved if math.isnan(formats.best_known(plan, name))]:
        note += (
            f" On {listing(map(plan.problem_label, unknown))}, the best run of this comparison "
            "stands in for the best known value, and the success performance may be up to a "
            "quarter too high."
        )
    caption, headings = "How often each algorithm succeeds.", ["Problem", "Algorithm", *_HEADINGS]
    table = Table(caption, headings, rows, notes.appended(note, plan, runs), "ll", sections=1)
    return formats.texts(plan, "success", table, numbers)
