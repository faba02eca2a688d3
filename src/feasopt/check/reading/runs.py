"""The runs that a table is held against: a file of them, or the reference runs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from feasopt import search_path
from feasopt.analysis.runs import samples
from feasopt.check.reading import grid, headings, numbers
from feasopt.check.reading.grid import Source
from feasopt.check.reading.markup import plain, tidy
from feasopt.compiling.jit import Floats
from feasopt.input_errors import InputError

MEGABYTES = 50
Pools = dict[str, dict[str, Floats]]  # by algorithm and problem; a run without a result is inf
_FEASIBLE = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "1,0", "wahr", "vrai"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "faux"], False),
}


def reference_file() -> Path:
    return search_path.locate("reference/runs.csv")


def reference(name: str) -> Pools:
    """`name` is no file, so it should be an algorithm."""
    pools: Pools = defaultdict(dict)
    for (algorithm, problem), own in samples.read(reference_file(), "restore it from git").items():
        pools[algorithm][problem] = own.objectives
    if name.lower() not in pools:
        raise InputError(
            f"{name} is neither a file nor an algorithm with reference runs: {', '.join(pools)}"
        )
    return {name.lower(): pools[name.lower()]}


def _columns(header: Sequence[str]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for number, heading in enumerate(header):
        words = [word for word in headings.words(heading) if word != "value"]
        if headings.names_problems(heading) == 2:
            found["problem"].append(number)
        elif headings.names_algorithms(heading):
            found["algorithm"].append(number)
        elif words in (["objective"], ["feasible"]):
            found[words[0]].append(number)
    return found


def _header(rows: Sequence[Sequence[str]]) -> int | None:
    named = (_columns(row).keys() >= {"problem", "objective"} for row in rows[:100])
    return next((k for k, found in enumerate(named) if found), None)


def read(source: Source, encoding: str | None, decimal: str | None) -> tuple[Pools, list[str]]:
    """The runs, and notes on how they were read."""
    text = grid.read(
        source, "the runs", MEGABYTES, encoding, lambda rows: _header(rows) is not None
    )
    if (top := _header(text.rows)) is None:
        raise InputError(f"{text.name} needs the columns `problem` and `objective`, a row per run")
    header, columns = text.rows[top], _columns(text.rows[top])
    if twice := [name for name, found in columns.items() if len(found) > 1]:
        raise InputError(f"{text.place(top)}: two columns name the {twice[0]}; keep one")
    width = max(k for k, heading in enumerate(header, 1) if heading)
    runs: list[tuple[str, str, bool]] = []
    figures = []
    for k, row in enumerate(text.rows[top + 1 :], top + 1):
        if row == header or (len(row) == 1 and row[0].startswith("#")):
            continue
        if len(row) < width or any(row[len(header) :]):
            cause = f"there are {len(row)} cells, but the header has {len(header)}"
            raise InputError(f"{text.place(k)}: {cause}")
        cells = {name: row[found[0]] for name, found in columns.items()}
        if not cells["problem"] and not numbers.is_figure(cells["objective"]):
            continue  # a row of units, or a footnote
        if blank := [name for name in ("problem", "algorithm") if cells.get(name) == ""]:
            raise InputError(f"{text.place(k)}: the {blank[0]} has no name")
        if (feasible := _FEASIBLE.get(cells.get("feasible", "true").lower())) is None:
            cause = f"`feasible` is {cells['feasible']!r}; write true or false"
            raise InputError(f"{text.place(k)}: {cause}")
        objective = cells["objective"]
        endless = objective.lower().lstrip("+-−") in ("inf", "infinity", "∞")
        if feasible and not numbers.is_figure(objective):
            feasible = not (endless or numbers.is_nothing(objective))
        runs.append((cells.get("algorithm", ""), cells["problem"], feasible))
        figures += [(f"{text.place(k)}, objective", objective)] * feasible
    if not runs:
        raise InputError(f"{text.name} has a header, but no run under it")
    values = map(float, numbers.read(figures, decimal))
    spellings: dict[str, str] = {}

    @cache
    def first_spelling(name: str) -> str:
        return spellings.setdefault(plain(name).casefold(), tidy(name))

    listed = defaultdict(list)
    for algorithm, problem, feasible in runs:
        pair = first_spelling(algorithm), first_spelling(problem)
        listed[pair].append(next(values) if feasible else math.inf)
    pools: Pools = defaultdict(dict)
    for (algorithm, problem), objectives in listed.items():
        pools[algorithm][problem] = np.array(objectives)
    return pools, text.notes
