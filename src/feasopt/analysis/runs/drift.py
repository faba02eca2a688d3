"""Have our runs changed since they were stored? Bit for bit where possible, else by ranks."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import scipy

from feasopt.analysis.runs.samples import MEASURES, Sample, Samples, to_eight_digits
from feasopt.compiling.jit import Floats

LEVEL = 0.01  # the chance of any false alarm in one comparison by ranks
DEPENDS_ON_BLAS = {"chde_sqp"}  # the probe of the maths does not cover it
_WORDS = {"objectives": "final objectives", "evaluations": "evaluations used"}


@dataclass
class Drift:
    """The pairs that were compared in each mode, and a line for each difference."""

    exact: int = 0
    statistical: int = 0
    differences: list[str] = field(default_factory=list)


def _words(measure: str) -> str:
    """What a message calls one of the stored measures of a run."""
    return _WORDS.get(measure) or f"objectives after {int(measure.split('_')[-1]):,} evaluations"


def repeated_seeds(algorithm: str, now: Sample, before: Sample) -> list[int]:
    """The seeds whose runs must be the same to the last bit."""
    comparable = now.maths == before.maths and algorithm not in DEPENDS_ON_BLAS
    return sorted({*now.seeds} & {*before.seeds}) if comparable else []


def first_difference(now: Sample, before: Sample, seeds: list[int]) -> str:
    """A sentence on the first measure in which these seeds' runs differ, or "" if none does."""
    new, old = now.of_seeds(seeds).measures, before.of_seeds(seeds).measures
    for measure in old:
        if (changed := np.flatnonzero(new[measure] != old[measure])).size:
            k = changed[0]
            return (
                f"the {_words(measure)} differ in {changed.size} of {len(seeds)} runs "
                f"(seed {seeds[k]}: {old[measure][k]} before, {new[measure][k]} now)"
            )
    return ""


def _shift(now: Floats, before: Floats) -> tuple[float, float]:
    """The Mann–Whitney shift of the new runs against the old, and its variance.

    The shift is how much more often than half a new run lies above an old one. Where nearly all
    runs tie, one stray run would look like proof, so ties may take no more than three quarters off
    the variance.
    """
    ranks, n, m = scipy.stats.rankdata(to_eight_digits([*now, *before])), now.size, before.size
    shift = (ranks[:n].mean() - ranks.mean()) / m
    spread = max(ranks.var(), ((n + m) ** 2 - 1) / 48) if np.ptp(ranks) else 0.0
    return shift, spread / (n * m * (n + m - 1))


def rank_differences(now: Samples, before: Samples) -> Iterator[str]:
    """Yield a line for each algorithm or problem whose runs have shifted, by rank tests."""
    groups = defaultdict(list)
    for (algorithm, problem), sample in now.items():
        for measure, old in before[algorithm, problem].measures.items():
            shift = _shift(sample.measures[measure], old)
            groups[f"{algorithm} over its problems", measure].append(shift)
            groups[f"{problem} over its algorithms", measure].append(shift)
    for (name, measure), shifts in groups.items():
        shift, variance = np.sum(shifts, axis=0)
        z = shift / math.sqrt(variance) if variance else 0.0
        if 2 * scipy.stats.norm.sf(abs(z)) < LEVEL / len(groups):
            side = "higher" if z > 0 else "lower"
            yield f"{name}: the {_words(measure)} are {side} than before (z = {z:.1f})"


def shares_differ(now: pd.DataFrame, before: pd.DataFrame) -> bool:
    """Whether two samplings of ρ, a row per problem, are further apart than chance allows."""
    for new, old in zip(now.itertuples(), before.itertuples(), strict=True):
        law = scipy.stats.hypergeom(
            new.samples + old.samples, new.feasible + old.feasible, new.samples
        )
        if min(law.cdf(new.feasible), law.sf(new.feasible - 1)) < 1e-6:
            return True
    return False


def joined(first: Sample, second: Sample | None) -> Sample:
    """`first` with the further runs of `second`, if those were made under the same settings."""
    if second is None or not first.settings or first.settings != second.settings:
        return first
    more = second.of_seeds(sorted({*second.seeds} - {*first.seeds}))
    shared = [name for name in MEASURES if name in first.measures and name in more.measures]
    measures = {name: np.append(first.measures[name], more.measures[name]) for name in shared}
    return Sample(measures, first.seeds + more.seeds, first.settings, first.maths)


def compare(now: Samples, before: Samples) -> Drift:
    """Compare the pairs that both sides have: bit for bit where possible, and else by ranks."""
    drift, unmatched = Drift(), {}
    for pair in (pair for pair in now if pair in before):
        seeds = repeated_seeds(pair[0], now[pair], before[pair])
        if seeds and (difference := first_difference(now[pair], before[pair], seeds)):
            drift.differences.append(f"{' '.join(pair)}: {difference}")
        if others := sorted({*now[pair].seeds} - {*seeds}):
            unmatched[pair] = now[pair].of_seeds(others)
        drift.exact += bool(seeds)
    drift.statistical = len(unmatched)
    drift.differences += rank_differences(unmatched, before)
    return drift
