"""What makes CI fail: an unknown discrepancy, a stale ledger entry, or a step back."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from feasopt.analysis import plausibility
from feasopt.analysis.ledger import Entry
from feasopt.analysis.published import Cell, sign
from feasopt.analysis.validation import BETTER, IMPOSSIBLE, LEVEL, WORSE
from feasopt.checks import InputError
from feasopt.jit import Floats

GUARD_LEVEL = 0.01  # the chance of any false step back from the baseline
STALE_ABOVE = 0.5  # a p-value at which nothing is left of a listed discrepancy

Samples = dict[tuple[str, str], Floats]


def samples(runs: pd.DataFrame) -> Samples:
    """Sorted objectives to eight digits, beyond the reach of the last bit. Infeasible is inf."""
    objectives = runs.objective.where(runs.feasible, np.inf).map(lambda f: float(f"{f:.8g}"))
    groups = objectives.groupby([runs.algorithm, runs.problem], sort=False)
    return {pair: np.sort(group.to_numpy()) for pair, group in groups}


def as_baseline(runs: pd.DataFrame) -> pd.DataFrame:
    rows = [(*pair, " ".join(f"{f:.8g}" for f in values)) for pair, values in samples(runs).items()]
    return pd.DataFrame(rows, columns=["algorithm", "problem", "objectives"])


def read_baseline(path: Path) -> Samples:
    try:
        rows = pd.read_csv(path, dtype=str).itertuples()
        return {(r.algorithm, r.problem): np.array(r.objectives.split(), float) for r in rows}
    except (OSError, ValueError, AttributeError) as error:
        raise InputError(
            f"{path} is no baseline ({error}); `snakemake baseline` writes one"
        ) from None


def _is_stale(entry: Entry, leaning: str, p_value: float) -> bool:
    if entry.intermittent:  # its absence is expected, so only the opposite refutes it
        return leaning != entry.verdict and p_value < LEVEL
    return leaning != entry.verdict or not p_value <= STALE_ABOVE


def _against_ledger(verdicts: pd.DataFrame, ledger: Mapping[Cell, Entry]) -> Iterator[str]:
    for row in verdicts.itertuples():
        cell = row.algorithm, row.problem, row.statistic
        listed = ledger[cell].verdict if cell in ledger else None
        if row.verdict == listed:
            continue
        evidence = row.note if row.verdict == IMPOSSIBLE else f"p = {row.p_value:.3g}"
        facts = (
            f"{' '.join(cell)}: published {row.published}, replicated {row.replicated}, {evidence}"
        )
        if row.verdict in (BETTER, WORSE, IMPOSSIBLE):
            yield f"{facts}: {row.verdict}, and the ledger does not say so"
        elif listed and _is_stale(ledger[cell], row.leaning, row.p_value):
            yield f"{facts}: the ledger says {listed!r}, which no longer holds"


def _against_baseline(runs: pd.DataFrame, baseline: Samples) -> Iterator[str]:
    """Two one-sided tests per pair: ranks notice a shift of the bulk, the mean a heavier tail."""
    threshold = GUARD_LEVEL / (2 * max(len(baseline), 1))
    for (algorithm, problem), now in samples(runs).items():
        before = baseline.get((algorithm, problem))
        if before is None or np.array_equal(now, before) or now.max() <= before.min():
            continue
        p_value = stats.mannwhitneyu(now, before, alternative="greater", method="asymptotic").pvalue
        finite = now[np.isfinite(now)], before[np.isfinite(before)]
        if min(map(len, finite)) > 1 and finite[0].mean() > finite[1].mean():
            p_value = min(p_value, plausibility.permutation(*finite, np.mean).worse)
        if p_value < threshold:
            new, old = (
                f"median {sign(problem) * np.median(v):.8g}, mean {sign(problem) * v.mean():.8g}"
                for v in (now, before)
            )
            facts = f"{algorithm} {problem}: baseline {old}; replicated {new}; p = {p_value:.3g}"
            yield f"{facts}: worse than our committed results"


def failures(
    verdicts: pd.DataFrame, runs: pd.DataFrame, ledger: Mapping[Cell, Entry], baseline: Samples
) -> list[str]:
    """A line for each reason to fail; none if the gate passes."""
    return [*_against_ledger(verdicts, ledger), *_against_baseline(runs, baseline)]
