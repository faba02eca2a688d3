"""The cells of a published table as a tidy frame, from which every format of it is laid out."""

from collections.abc import Collection

import pandas as pd

from feasopt.analysis.published import papers
from feasopt.analysis.verdicts.judge import COUNTS

NAMES = ["algorithm", "problem", "statistic"]
NOT_RUN = "not run"
# Each column, and the column of the verdicts that it is taken from.
_FROM_VERDICTS = {
    "ours": "replicated",  # of the config's own runs; for ρ, a percentage
    "low": "low",  # the 95 % prediction interval of the published figure
    "high": "high",
    "verdict": "verdict",
    "p_value": "p_value",
    "runs": "runs",  # the config's own; for ρ, sampled points
    "feasible_runs": "feasible_runs",
    "basis": "basis",  # which runs the interval and the verdict rest on
    "basis_runs": "basis_runs",
    "basis_value": "basis_value",  # the statistic of those runs
    "gap": "gap",
}
COLUMNS = ["table", *NAMES, "published", *_FROM_VERDICTS]


def of_table(table: str, verdicts: pd.DataFrame, problems: Collection[str]) -> pd.DataFrame:
    """A row for each cell that the table prints on these problems, with our side of it.

    A problem's printed optimum has no verdict. A cell whose algorithm was not run has the
    verdict "not run".
    """
    printed = [
        (table, *cell, text) for cell, text in papers.figures(table).items() if cell[1] in problems
    ]
    ours = pd.DataFrame({name: verdicts[column] for name, column in _FROM_VERDICTS.items()})
    cells = pd.DataFrame(printed, columns=["table", *NAMES, "published"], dtype=object).merge(
        verdicts[NAMES].astype(object).join(ours), how="left", on=NAMES, validate="one_to_one"
    )
    cells["verdict"] = cells.verdict.astype(object)
    cells.loc[cells.verdict.isna() & (cells.algorithm != papers.PROBLEM), "verdict"] = NOT_RUN
    return cells.sort_values("problem", kind="stable").astype(COUNTS)[COLUMNS]
