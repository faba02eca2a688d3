"""Which runs belong to which row of the table."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import compress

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


def _resembling(problems: Sequence[str], pools: Mapping[str, Runs]) -> dict[str, list[str]]:
    """The runs that each problem may have, as F1 may have those of 1 or of DE_F1_30D.txt."""
    keys, found = {problem: key(problem) for problem in problems}, defaultdict(list)
    varying = [len({*parts}) > 1 for parts in zip(*map(key, pools), strict=False)]
    for name, runs in pools.items():
        own = tuple(compress(key(name), varying)) if runs.file and any(varying) else key(name)
        alike = [p for p in problems if runs.file and not p.isdigit() and mentions(name, p)]
        numbered = [p for p, other in keys.items() if other[-1].isdigit() and other[-1] == own[-1]]
        numbered = [p for p in numbered if len(keys[p]) + len(own) <= 3]
        if alike or len(numbered) == 1:
            found[max(alike or numbered, key=len)].append(name)
    return found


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
    alike = _resembling(problems, pools)
    for k, problem in enumerate(problems):
        own = [name for name in alike.pop(problem, []) if not (names[k] or name in counts)]
        if own[1:]:
            raise InputError(
                f"the runs of {problem} may be {some(pools[n].file or n for n in own)}; "
                "keep one, or choose among files with --algorithm"
            )
        names[k] = own[0] if own else names[k]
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
