"""Which runs belong to which row of the table."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from feasopt.check.reading.headings import key, mentions
from feasopt.check.reading.runs import Runs
from feasopt.check.reading.table import Entry
from feasopt.check.wording import sentences, some
from feasopt.input_errors import InputError

MOST_RUNS = 20_000  # per problem


def partner(name: str, others: Collection[str]) -> str | None:
    """The same name, or else the only other spelling of it."""
    if name in others:
        return name
    alike = [other for other in others if key(other) == key(name)]
    return alike[0] if len(alike) == 1 else None


def _resembles(problem: str, name: str, runs: Runs) -> bool:
    """As F1 does 1, or a file called DE_F1.txt."""
    short, long = sorted([key(problem), key(name)], key=len)
    numbered = len(long) == 2 and long[1:] == short and short[0].isdigit()
    return numbered or (bool(runs.file) and not problem.isdigit() and mentions(name, problem))


def _names(entries: Sequence[Entry], pools: Mapping[str, Runs]) -> list[str | None]:
    problems = [entry.problem for entry in entries]
    unclaimed = [name for name in pools if name not in problems]
    names = [name if name in pools else partner(name, unclaimed) for name in problems]
    counts = Counter(names)
    if twice := [e for e, name in zip(entries, names, strict=True) if name and counts[name] > 1]:
        raise InputError(
            f"{twice[-1].place}: {twice[-1].problem!r} has a second row; "
            "give each row the name that its runs have"
        )
    if any(names) and not any(runs.file for runs in pools.values()):
        return names  # the two spell names alike, so what is left are other problems
    left = [name for name in pools if name not in counts]
    alike = {
        k: [name for name in left if _resembles(problem, name, pools[name])]
        for k, problem in enumerate(problems)
        if names[k] is None
    }
    claims = Counter(name for own in alike.values() for name in own)
    for k, own in alike.items():
        if own[1:]:
            raise InputError(
                f"the runs of {problems[k]} may be {some(pools[n].file or n for n in own)}; "
                "keep one, or choose among files with --algorithm"
            )
        names[k] = own[0] if own and claims[own[0]] == 1 else None
    if not any(names):
        raise InputError(
            f"no problem of the table ({some(problems, 3)}) is among those of the runs "
            f"({some(pools, 3)}); give them the same names"
        )
    return names


def paired(
    entries: Sequence[Entry], pools: Mapping[str, Runs]
) -> tuple[list[str | None], list[str]]:
    """The name of each row's runs, and sentences on the pairs that are not plain or are missing."""
    names = _names(entries, pools)
    pairs = [(entry.problem, name) for entry, name in zip(entries, names, strict=True)]
    for name in filter(None, names):
        if (size := pools[name].objectives.size) > MOST_RUNS:
            raise InputError(f"{name} has {size:,} runs, and the limit is {MOST_RUNS:,}")
    said = {
        "Rows were paired with runs: {}.": [
            f"{problem} with {pools[name].file or name}"
            for problem, name in pairs
            if name and (pools[name].file or key(name) != key(problem))
        ],
        "No runs were found for {}.": [problem for problem, name in pairs if not name],
        "The table has no figures for the runs of {}.": [n for n in pools if n not in names],
    }
    return names, sentences(said)
