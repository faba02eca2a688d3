"""Which runs belong to which row of the table."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from feasopt.analysis.runs import summary
from feasopt.analysis.verdicts.table_test import FEWEST_RUNS
from feasopt.check.reading.headings import key
from feasopt.check.rows import Result, built_in, locations, some
from feasopt.compiling.jit import Floats
from feasopt.input_errors import InputError

MOST_RUNS = 20_000  # per problem


def partner(name: str, others: Collection[str]) -> str | None:
    """The same name, or else the only other spelling of it."""
    if name in others:
        return name
    alike = [other for other in others if key(other) == key(name)]
    return alike[0] if len(alike) == 1 else None


def _opposite(result: Result, objectives: Floats) -> bool:
    """Whether the row has one sign, and nine runs in ten have the other."""
    signs = {*np.sign(locations(result.entry))} - {0}
    finite = objectives[np.isfinite(objectives)]
    return len(signs) == 1 and np.sum(finite * signs.pop() < 0) > 0.9 * finite.size


def _names(results: Sequence[Result], pools: Collection[str]) -> list[str | None]:
    problems = [result.entry.problem for result in results]
    unclaimed = [name for name in pools if name not in problems]
    names = [name if name in pools else partner(name, unclaimed) for name in problems]
    counts = Counter(names)
    if twice := [
        r.entry for r, name in zip(results, names, strict=True) if name and counts[name] > 1
    ]:
        raise InputError(
            f"{twice[-1].place}: {twice[-1].problem!r} has a second row; "
            "give each row the name that its runs have"
        )
    if not any(names):
        raise InputError(
            f"no problem of the table ({some(problems, 3)}) is among those of the runs "
            f"({some(pools, 3)})"
        )
    return names


def paired(
    results: Sequence[Result], pools: dict[str, Floats], reference: bool
) -> tuple[dict[int, tuple[str, Floats]], list[str]]:
    """By the number of each row that has enough runs: their name, and them as a minimisation.

    With sentences on the rows and the runs that are left out or turned.
    """
    names, found = _names(results, pools), {}
    said: dict[str, list[str]] = {
        "No runs were found for {}.": [],
        "The table has no figures for the runs of {}.": [n for n in pools if n not in names],
        f"There are too few runs to tell on {{}}: it takes {FEWEST_RUNS}.": [],
        "The runs of {} are negated, as the papers maximise those problems.": [],
        "The runs of {} have the opposite sign to the table's, and are taken as they are.": [],
        "Runs that are infeasible or have no result are left out: {}.": [],
    }
    alone, _, few, turned, opposite, failed = said.values()
    for number, (result, name) in enumerate(zip(results, names, strict=True)):
        problem = result.entry.problem
        if name is None:
            alone.append(problem)
            continue
        pool, sign = pools[name], result.built_in_sign if reference else 1
        if pool.size > MOST_RUNS:
            raise InputError(f"{name} has {pool.size:,} runs, and the limit is {MOST_RUNS:,}")
        if pool.size < FEWEST_RUNS:
            few.append(f"{problem} ({pool.size})")
            continue
        if not reference and _opposite(result, pool):
            sign = summary.sign(built_in(name))
            (turned if sign < 0 else opposite).append(problem)
        if lost := np.sum(~np.isfinite(pool)):
            failed.append(f"{lost} of {pool.size} on {problem}")
        found[number] = name, np.where(np.isfinite(pool), pool * sign * result.sign, np.inf)
    return found, [sentence.format(some(own)) for sentence, own in said.items() if own]
