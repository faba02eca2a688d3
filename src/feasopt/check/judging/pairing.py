"""Which runs belong to which row of the table."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import compress

from feasopt.check.reading.headings import mentions, name_key
from feasopt.check.reading.printed import PrintedRow
from feasopt.check.reading.runs import Runs
from feasopt.check.wording import sentence_about, short_list
from feasopt.input_errors import InputError

MOST_RUNS = 20_000  # per problem


def same_name(name: str, others: Collection[str]) -> str | None:
    """Find a name among others, or else its only other spelling. Otherwise give None."""
    if name in others:
        return name
    alike = [other for other in others if name_key(other) == name_key(name)]
    return alike[0] if len(alike) == 1 else None


def _similar_names(problems: Sequence[str], all_runs: Mapping[str, Runs]) -> dict[str, list[str]]:
    """List the runs that each problem may have, as F1 may have those of 1 or of DE_F1_30D.txt."""
    keys, found = {problem: name_key(problem) for problem in problems}, defaultdict(list)
    varying = [len({*parts}) > 1 for parts in zip(*map(name_key, all_runs), strict=False)]
    for name, runs in all_runs.items():
        own = (
            tuple(compress(name_key(name), varying))
            if runs.file and any(varying)
            else name_key(name)
        )
        alike = [p for p in problems if runs.file and not p.isdigit() and mentions(name, p)]
        numbered = [p for p, other in keys.items() if other[-1].isdigit() and other[-1] == own[-1]]
        numbered = [p for p in numbered if len(keys[p]) + len(own) <= 3]
        if alike or len(numbered) == 1:
            found[max(alike or numbered, key=len)].append(name)
    return found


def _names_of_runs(rows: Sequence[PrintedRow], all_runs: Mapping[str, Runs]) -> list[str | None]:
    """Give the name of each row's runs, or None. A pairing that is ambiguous is refused."""
    problems = [row.problem for row in rows]
    unclaimed = [name for name in all_runs if name not in problems]
    names = [name if name in all_runs else same_name(name, unclaimed) for name in problems]
    counts = Counter(names)
    if twice := [row for row, name in zip(rows, names, strict=True) if name and counts[name] > 1]:
        raise InputError(
            f"{twice[-1].place}: {twice[-1].problem!r} has a second row; "
            "give each row the name that its runs have"
        )
    if any(names) and not any(runs.file for runs in all_runs.values()):
        return names  # the two spell names alike, so what is left are other problems
    alike = _similar_names(problems, all_runs)
    for k, problem in enumerate(problems):
        own = [name for name in alike.pop(problem, []) if not (names[k] or name in counts)]
        if own[1:]:
            raise InputError(
                f"the runs of {problem} may be {short_list(all_runs[n].file or n for n in own)}; "
                "keep one, or choose among files with --algorithm"
            )
        names[k] = own[0] if own else names[k]
    if not any(names):
        raise InputError(
            f"no problem of the table ({short_list(problems, 3)}) is among those of the runs "
            f"({short_list(all_runs, 3)}); give them the same names"
        )
    return names


def pair_with_runs(
    rows: Sequence[PrintedRow], all_runs: Mapping[str, Runs]
) -> tuple[list[str | None], list[str]]:
    """Give the name of each row's runs, and remarks on the pairs that are unusual or missing."""
    if not all_runs:
        return [None] * len(rows), []
    names = _names_of_runs(rows, all_runs)
    pairs = [(row.problem, name) for row, name in zip(rows, names, strict=True)]
    for name in filter(None, names):
        if (size := all_runs[name].objectives.size) > MOST_RUNS:
            raise InputError(f"{name} has {size:,} runs, and the limit is {MOST_RUNS:,}")
    unusual = [
        f"{problem} with {all_runs[name].file or name}"
        for problem, name in pairs
        if name and (all_runs[name].file or name_key(name) != name_key(problem))
    ]
    without_runs = [problem for problem, name in pairs if not name]
    without_row = [name for name in all_runs if name not in names]
    return names, [
        *sentence_about(unusual, "Rows were paired with runs: {}."),
        *sentence_about(without_runs, "No runs were found for {}."),
        *sentence_about(without_row, "The table has no figures for the runs of {}."),
    ]
