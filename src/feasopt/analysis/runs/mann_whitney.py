"""The Mann–Whitney test, with a p-value that stays exact when values tie.

On a solved problem most runs tie, and the normal approximation then declares wins that are chance.
scipy's exact method ignores ties, and its permutation test lists every split of the values, which
ends at about ten a side. Here the splits are counted by their rank sums instead.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from feasopt.compiling.jit import Floats

MOST_COUNTED = 600  # values in both samples together; counting takes the fourth power of that
DRAWS = 100_000  # with more values, so many random splits stand in for all
_DRAWS_AT_ONCE = 100

Scores = tuple[int, ...]  # ranks in ascending order, scaled to whole numbers that start at 0


class RankTest(NamedTuple):
    """The outcome of a rank test of two samples.

    Attributes:
        p_value: Two-sided, and not corrected for other tests.
        chance: Vargha and Delaney's A: the chance that a value of the first sample beats one of
            the second, where a tie counts as half.
    """

    p_value: float
    chance: float


def chance_of_winning(first: Floats, second: Floats) -> float:
    """Vargha and Delaney's A, where the lower value wins."""
    ordered = np.sort(first)
    doubled_wins = ordered.searchsorted(second, "left") + ordered.searchsorted(second, "right")
    return int(doubled_wins.sum()) / (2 * len(first) * len(second))


def mann_whitney(first: Floats, second: Floats) -> RankTest:
    """Test whether the values of one sample tend to be lower, and so better, than the other's."""
    _, level, ties = np.unique([*first, *second], return_inverse=True, return_counts=True)
    if ties.size == 1:
        return RankTest(1.0, 0.5)
    doubled_ranks = (2 * ties.cumsum() - ties + 1)[level]
    n, m = len(first), len(second)
    scores = doubled_ranks - doubled_ranks.min()
    scores //= np.gcd.reduce(scores)
    smaller = scores[:n] if n <= m else scores[n:]
    share = _counted_share if n + m <= MOST_COUNTED else _sampled_share
    p_value = share(tuple(sorted(scores.tolist())), smaller.size, int(smaller.sum()))
    return RankTest(min(p_value, 1.0), chance_of_winning(first, second))


def least_p_value(runs: int) -> float:
    """The smallest p-value that two samples of this size can give."""
    return 2 / math.comb(2 * runs, runs) if 2 * runs <= MOST_COUNTED else 1 / (DRAWS + 1)


def _extremes(scores: Scores, size: int, observed: int) -> tuple[int, int]:
    """The sums up to which, and from which on, a subset is as far from the mean as the observed."""
    count, total = len(scores), size * sum(scores)
    distance = abs(count * observed - total)
    return (total - distance) // count, -(-(total + distance) // count)


def _subset_sums(scores: Scores, largest: int) -> list[Floats]:
    """For each size up to `largest`, how many subsets have each sum, from the least sum on."""
    count, values = len(scores), np.array(scores)
    spans = [0, *(values[::-1] - values).cumsum().tolist()]
    computed = min(largest, count // 2)
    counts = [np.zeros(span + 1) for span in spans[: computed + 1]]
    counts[0][0] = 1
    filled = [1] + [0] * computed
    for seen, score in enumerate(scores, 1):
        for size in range(min(seen, computed), 0, -1):
            start = score - scores[size - 1]
            filled[size] = start + filled[size - 1]
            sums = counts[size][start : filled[size]]
            sums += counts[size - 1][: filled[size - 1]]
    # A subset of more than half is the complement of a smaller one.
    mirrored = (counts[count - size][::-1] for size in range(computed + 1, min(largest, count) + 1))
    return [*counts, *mirrored]


def _pairs_up_to(left: Floats, right: Floats, limit: int) -> float:
    """The sum of `left[i] * right[j]` over all i + j ≤ limit."""
    if limit < 0:
        return 0.0
    left = left[: limit + 1]
    within = right.cumsum().take(np.arange(limit, limit - left.size, -1), mode="clip")
    return float((left * within).sum())


@lru_cache(maxsize=4096)
def _counted_share(scores: Scores, size: int, observed: int) -> float:
    """The share of all subsets of this size whose sum is at least as extreme as the observed.

    The lower and the upper half of the scores are counted apart, which is several times quicker.
    """
    low, high = _extremes(scores, size, observed)
    lower, upper = scores[: len(scores) // 2], scores[len(scores) // 2 :]
    lower_sums, upper_sums, extreme = _subset_sums(lower, size), _subset_sums(upper, size), 0.0
    for taken, left in enumerate(lower_sums):
        right = upper_sums[size - taken]
        least = sum(lower[:taken]) + sum(upper[: size - taken])
        most = least + left.size + right.size - 2
        extreme += _pairs_up_to(left, right, low - least)
        extreme += _pairs_up_to(left[::-1], right[::-1], most - high)
    return extreme / math.comb(len(scores), size)


def _sampled_share(scores: Scores, size: int, observed: int) -> float:
    """Estimate that share from random subsets. The observed one counts too, so it is never 0."""
    low, high = _extremes(scores, size, observed)
    values, ties = np.unique(scores, return_counts=True)
    rng, extreme = np.random.default_rng(0), 1
    for _ in range(DRAWS // _DRAWS_AT_ONCE):
        sums = rng.multivariate_hypergeometric(ties, size, _DRAWS_AT_ONCE, method="count") @ values
        extreme += int(((sums <= low) | (sums >= high)).sum())
    return extreme / (DRAWS + 1)
