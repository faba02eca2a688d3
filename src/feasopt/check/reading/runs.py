"""The runs that a table is held against: a file or a folder of them, or the reference runs."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from feasopt import search_path
from feasopt.analysis.runs import samples
from feasopt.check.reading import grid, headings, numbers
from feasopt.check.reading.grid import Grid, Source
from feasopt.check.reading.markup import plain, tidy
from feasopt.compiling.jit import Array, Floats
from feasopt.input_errors import InputError

MEGABYTES = 50
_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".dat", ".out", ".xlsx")  # of the files in a folder
_FEASIBLE = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "1,0", "wahr", "vrai"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "faux"], False),
}


class Runs(NamedTuple):
    """Those of one algorithm on one problem."""

    objectives: Floats  # NaN for a run without a result, which is not feasible
    feasible: Array
    printed: Sequence[Decimal] = ()  # the results with the digits that their file has
    file: str = ""  # if they have one to themselves


Pools = dict[str, dict[str, Runs]]  # by algorithm and problem


def reference_file() -> Path:
    return search_path.locate("reference/runs.csv")


def reference(name: str) -> Pools:
    """Nothing if `name` is a file, or a folder that is not called like such an algorithm."""
    if not name.isidentifier() or Path(name).is_file():
        return {}
    pools: Pools = defaultdict(dict)
    for (algorithm, problem), own in samples.read(reference_file(), "restore it from git").items():
        found = np.isfinite(own.objectives)
        pools[algorithm][problem] = Runs(np.where(found, own.objectives, np.nan), found)
    if name.lower() in pools:
        return {name.lower(): pools[name.lower()]}
    if not Path(name).is_dir():
        raise InputError(
            f"{name} is neither a file nor an algorithm with reference runs: {', '.join(pools)}"
        )
    return {}


def _columns(header: Sequence[str]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for number, heading in enumerate(header):
        words = [word for word in headings.words(heading) if word != "value"]
        if headings.names_problems(heading) == 2:
            found["problem"].append(number)
        elif headings.names_algorithms(heading):
            found["algorithm"].append(number)
        elif words in (["objective"], ["feasible"], ["violation"]):
            found[words[0]].append(number)
    return found


def _header(rows: Sequence[Sequence[str]], *needed: str) -> int | None:
    named = (_columns(row).keys() >= {"objective", *needed} for row in rows[:100])
    return next((k for k, found in enumerate(named) if found), None)


def _is_list(rows: Sequence[Sequence[str]]) -> bool:
    return all(len(row) == 1 for row in rows) and any(numbers.is_figure(row[0]) for row in rows)


_ALL = grid.Kind(
    "the runs",
    MEGABYTES,
    "the header 'problem,objective' above a row per run, or a folder with a file per problem",
    lambda rows: _header(rows, "problem") is not None,
    as_shown=False,
)
_ONE = _ALL._replace(
    layout="a number per line, or a row per run under a header that has 'objective'",
    fits=lambda rows: _header(rows) is not None or _is_list(rows),
)


def _is_feasible(text: Grid, k: int, cells: dict[str, str]) -> bool:
    if "feasible" not in cells:
        return (numbers.value(cells.get("violation", "")) or 0) <= 0
    if (feasible := _FEASIBLE.get(cells["feasible"].lower())) is None:
        raise text.refusal(k, f"`feasible` is {cells['feasible']!r}; write true or false")
    return feasible


def _pools(text: Grid, top: int, decimal: str | None) -> Pools:
    header, columns = text.rows[top], _columns(text.rows[top])
    if twice := [name for name, found in columns.items() if found[1:] and name != "violation"]:
        raise text.refusal(top, f"two columns name the {twice[0]}; keep one")
    width = max(k for k, heading in enumerate(header, 1) if heading)
    spellings: dict[str, str] = {}

    @cache
    def first_spelling(name: str) -> str:
        return spellings.setdefault(plain(name).casefold().rstrip("."), tidy(name))

    listed: dict[tuple[str, ...], list[tuple[int, bool]]] = defaultdict(list)
    results: dict[int, str] = {}
    for k, row in enumerate(text.rows[top + 1 :], top + 1):
        if row == header or (len(row) == 1 and row[0].startswith("#")):
            continue
        if len(row) < width or any(row[len(header) :]):
            raise text.refusal(k, f"there are {len(row)} cells, but the header has {len(header)}")
        cells = {name: row[found[0]] for name, found in columns.items()}
        objective = cells["objective"]
        if cells.get("problem") == "" and not numbers.is_figure(objective):
            continue  # a row of units, or a footnote
        if blank := [name for name in ("problem", "algorithm") if cells.get(name) == ""]:
            raise text.refusal(k, f"the {blank[0]} has no name")
        feasible = _is_feasible(text, k, cells)
        endless = objective.lower().lstrip("+-−") in ("inf", "infinity", "∞")
        if numbers.is_figure(objective):
            is_result = feasible or abs(numbers.value(objective) or Decimal()) <= numbers.LARGEST
        else:  # an infeasible run may have anything here, but in another it is refused below
            is_result = feasible and not (endless or numbers.is_nothing(objective))
        if is_result:
            results[k] = objective
        pair = tuple(first_spelling(cells.get(name, "")) for name in ("algorithm", "problem"))
        listed[pair].append((k, feasible and k in results))
    if not listed:
        raise text.refusal(top, "there is a header, but no run under it")
    if "problem" in columns and not (results or columns.keys() & {"feasible", "violation"}):
        raise text.refusal(top, "the column `objective` holds no number")
    figures = numbers.read(
        [*results.values()], decimal, lambda n, why: text.refusal([*results][n], why, "objective")
    )
    values = dict(zip(results, figures, strict=True))
    pools: Pools = defaultdict(dict)
    for (algorithm, problem), own in listed.items():
        objectives = np.array([float(values.get(k, math.nan)) for k, _ in own])
        printed = [values[k] for k, _ in own if k in values]
        pools[algorithm][problem] = Runs(objectives, np.array([ok for _, ok in own]), printed)
    return pools


def _is_title(cell: str) -> bool:
    return not (numbers.is_nothing(cell) or re.match(r"[-+−]?([\d.,]|inf$)", cell, re.I))


def _of_one_problem(text: Grid, decimal: str | None) -> Runs:
    """Without a header, the file is one column or one row of results, perhaps under a title."""
    if (top := _header(text.rows)) is None:
        rows = [(k, [cell for cell in row if cell]) for k, row in enumerate(text.rows)]
        rows = [*dropwhile(lambda row: _is_title(row[1][0]), rows)]
        for k in range(len(text.rows) - len(rows)):
            text.notes.append(f"{text.place(k)}: {text.rows[k][0][:40]!r} is no result; left out")
        if rows[1:] and (wide := [k for k, cells in rows if cells[1:]]):
            raise text.refusal(wide[0], "no header says which of these cells is the objective")
        text.lines = [text.lines[0], *(text.lines[k] for k, cells in rows for _ in cells)]
        top, text.rows = 0, [["objective"], *([cell] for _, cells in rows for cell in cells)]
    runs_of, *more = (own for pool in _pools(text, top, decimal).values() for own in pool.values())
    if more:
        raise text.refusal(top, "a file in a folder must hold one algorithm's runs of one problem")
    return runs_of._replace(file=Path(text.name).name)


def _folder(
    folder: Path, algorithm: str, encoding: str | None, decimal: str | None
) -> tuple[Pools, list[str]]:
    every = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    files = [path for path in every if path.is_file() and path.suffix.lower() in _SUFFIXES]
    files = [path for path in files if path.stem.lower() != "readme"]
    notes = [f"{path} is no file of runs; left out" for path in every if path not in files]
    own = [path for path in files if algorithm and headings.mentions(path.stem, algorithm)]
    if not (files := own or files):
        raise InputError(f"{folder} has no file of runs, such as F1.txt with a number per line")
    if sum(path.stat().st_size for path in files) > MEGABYTES * 10**6:
        raise InputError(f"{folder} is larger than the limit of {MEGABYTES} MB for the runs")
    pools: dict[str, Runs] = {}
    for path in files:
        if path.stem in pools:
            raise InputError(
                f"{folder}: {pools[path.stem].file} and {path.name} are of one problem"
            )
        text = grid.read(path, _ONE, encoding)
        pools[path.stem] = _of_one_problem(text, decimal)
        notes += text.notes
    return {algorithm if own else "": pools}, notes


def read(
    source: Source, algorithm: str, encoding: str | None, decimal: str | None
) -> tuple[Pools, list[str]]:
    """The runs, and notes on how they were read. `algorithm` chooses among a folder's files."""
    if not isinstance(source, pd.DataFrame) and Path(source).is_dir():
        return _folder(Path(source), algorithm, encoding, decimal)
    text = grid.read(source, _ALL, encoding)
    if (top := _header(text.rows, "problem")) is None:
        raise text.refusal(0, "the file needs the columns `problem` and `objective`")
    return _pools(text, top, decimal), text.notes
