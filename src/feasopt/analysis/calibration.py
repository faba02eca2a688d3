"""The gate's false alarms, counted by letting our own runs pose as the papers' tables."""

import numpy as np
import pandas as pd

from feasopt.analysis import gate, published
from feasopt.analysis.published import Cell
from feasopt.analysis.summary import summarise
from feasopt.analysis.validation import validate


def posing_as_published(runs: pd.DataFrame) -> dict[Cell, str]:
    """The cells that the papers print, to the papers' digits, from these runs."""
    summary, printed = summarise(runs), {}
    for (algorithm, problem, statistic), text in published.figures().items():
        if (algorithm, problem) in summary.index and published.is_number(text):
            decimals = round(-np.log10(published.last_digit(text)))
            value = summary.loc[(algorithm, problem), statistic]
            printed[algorithm, problem, statistic] = f"{value:.{decimals}f}"
    return printed


def false_alarms(runs: pd.DataFrame, trials: int, size: int = 30) -> pd.DataFrame:
    """A row per trial. Each deals every pair's runs into a paper, a baseline and a replication."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(trials):
        shuffled = runs.sample(frac=1, random_state=rng)
        hand = shuffled.groupby(["algorithm", "problem"]).cumcount() // size
        paper, committed, ours = (shuffled[hand == k] for k in range(3))
        verdicts = validate(ours, printed=posing_as_published(paper))
        alarms = gate.failures(verdicts, ours, {}, gate.samples(committed))
        p_values = verdicts.p_value.dropna()
        rows.append((len(p_values), int((p_values < 0.05).sum()), len(alarms)))
    return pd.DataFrame(rows, columns=["cells", "below_five_percent", "alarms"])
