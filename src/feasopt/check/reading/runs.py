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
from feasopt.check.reading import headings, numbers
from feasopt.check.reading.formats.grid import Expected, Grid
from feasopt.check.reading.formats.loading import Source, load_grid
from feasopt.check.reading.markup import one_line, plain
from feasopt.compiling.jit import Array, Floats
from feasopt.input_errors import InputError

MEGABYTES = 50
_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".dat", ".out", ".xlsx")  # of the files in a folder
_TRUTH_VALUES = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0", "1,0", "wahr", "vrai"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0", "0,0", "falsch", "faux"], False),
}


class Runs(NamedTuple):
    """The runs of one algorithm on one problem."""

    objectives: Floats  # NaN for a run without a result, which is not feasible
    feasible: Array
    printed: Sequence[Decimal] = ()  # the results with the digits that their file has
    file: str = ""  # if they have one to themselves


RunsByAlgorithm = dict[str, dict[str, Runs]]  # by algorithm and problem


def reference_file() -> Path:
    """Give the path of the file that holds the reference runs."""
    return search_path.locate("reference/runs.csv")


def reference_runs(name: str) -> RunsByAlgorithm:
    """Give an algorithm's reference runs, or nothing if `name` is a file or a folder."""
    if not name.isidentifier() or Path(name).is_file():
        return {}
    all_runs: RunsByAlgorithm = defaultdict(dict)
    for (algorithm, problem), own in samples.read(reference_file(), "restore it from git").items():
        found = np.isfinite(own.objectives)
        all_runs[algorithm][problem] = Runs(np.where(found, own.objectives, np.nan), found)
    if name.lower() in all_runs:
        return {name.lower(): all_runs[name.lower()]}
    if not Path(name).is_dir():
        raise InputError(
            f"{name} is neither a file nor an algorithm with reference runs: " + ", ".join(all_runs)
        )
    return {}


def _column_positions(header: Sequence[str]) -> dict[str, list[int]]:
    """Find the columns of the problem, the algorithm, the objective and the feasibility."""
    found = defaultdict(list)
    for number, heading in enumerate(header):
        words = [word for word in headings.words(heading) if word != "value"]
        if headings.names_problems(heading):
            found["problem"].append(number)
        elif headings.names_algorithms(heading):
            found["algorithm"].append(number)
        elif words in (["objective"], ["feasible"], ["violation"]):
            found[words[0]].append(number)
    return found


def _find_header(rows: Sequence[Sequence[str]], *needed: str) -> int | None:
    """Find the first row that names the objective and the other needed columns."""
    named = (_column_positions(row).keys() >= {"objective", *needed} for row in rows[:100])
    return next((k for k, found in enumerate(named) if found), None)


def _is_list(rows: Sequence[Sequence[str]]) -> bool:
    """Tell whether the rows are one column that holds figures."""
    return all(len(row) == 1 for row in rows) and any(numbers.is_figure(row[0]) for row in rows)


_FILE_OF_ALL_RUNS = Expected(
    "the runs",
    MEGABYTES,
    "the header 'problem,objective' above a row per run, or a folder with a file per problem",
    lambda rows: _find_header(rows, "problem") is not None,
    digits_as_shown=False,
)
_FILE_OF_ONE_PROBLEM = _FILE_OF_ALL_RUNS._replace(
    example="a number per line, or a row per run under a header that has 'objective'",
    fits=lambda rows: _find_header(rows) is not None or _is_list(rows),
)


def _is_feasible(grid: Grid, k: int, cells: dict[str, str]) -> bool:
    """Tell whether the run in row `k` is feasible. It is if the file does not say."""
    if "feasible" not in cells:
        return (numbers.small_value(cells.get("violation", "")) or 0) <= 0
    if (feasible := _TRUTH_VALUES.get(cells["feasible"].lower())) is None:
        raise grid.refusal(k, f"`feasible` is {cells['feasible']!r}; write true or false")
    return feasible


def _runs_under_header(grid: Grid, top: int, decimal: str | None) -> RunsByAlgorithm:
    """Read a run from each row under the header, which is row `top`."""
    header, columns = grid.rows[top], _column_positions(grid.rows[top])
    if twice := [name for name, found in columns.items() if found[1:] and name != "violation"]:
        raise grid.refusal(top, f"two columns name the {twice[0]}; keep one")
    width = max(k for k, heading in enumerate(header, 1) if heading)
    spellings: dict[str, str] = {}

    @cache
    def first_spelling(name: str) -> str:
        return spellings.setdefault(plain(name).casefold().rstrip("."), one_line(name))

    listed: dict[tuple[str, ...], list[tuple[int, bool]]] = defaultdict(list)
    results: dict[int, str] = {}
    for k, row in enumerate(grid.rows[top + 1 :], top + 1):
        if row == header or (len(row) == 1 and row[0].startswith("#")):
            continue
        if len(row) < width or any(row[len(header) :]):
            raise grid.refusal(k, f"there are {len(row)} cells, but the header has {len(header)}")
        cells = {name: row[found[0]] for name, found in columns.items()}
        objective = cells["objective"]
        if cells.get("problem") == "" and not numbers.is_figure(objective):
            continue  # a row of units, or a footnote
        if blank := [name for name in ("problem", "algorithm") if cells.get(name) == ""]:
            raise grid.refusal(k, f"the {blank[0]} has no name")
        feasible = _is_feasible(grid, k, cells)
        endless = objective.lower().lstrip("+-−") in ("inf", "infinity", "∞")
        if numbers.is_figure(objective):
            is_result = (
                feasible or abs(numbers.small_value(objective) or Decimal()) <= numbers.LARGEST
            )
        else:  # an infeasible run may have anything here, but in another it is refused below
            is_result = feasible and not (endless or numbers.means_no_result(objective))
        if is_result:
            results[k] = objective
        pair = tuple(first_spelling(cells.get(name, "")) for name in ("algorithm", "problem"))
        listed[pair].append((k, feasible and k in results))
    if not listed:
        raise grid.refusal(top, "there is a header, but no run under it")
    if "problem" in columns and not (results or columns.keys() & {"feasible", "violation"}):
        raise grid.refusal(top, "the column `objective` holds no number")
    figures = numbers.read_figures(
        [*results.values()], decimal, lambda n, why: grid.refusal([*results][n], why, "objective")
    )
    values = dict(zip(results, figures, strict=True))
    all_runs: RunsByAlgorithm = defaultdict(dict)
    for (algorithm, problem), own in listed.items():
        objectives = np.array([float(values.get(k, math.nan)) for k, _ in own])
        printed = [values[k] for k, _ in own if k in values]
        all_runs[algorithm][problem] = Runs(objectives, np.array([ok for _, ok in own]), printed)
    return all_runs


def _is_title(cell: str) -> bool:
    """Tell whether the first cell of a row is text, and so no result of a run."""
    return not (numbers.means_no_result(cell) or re.match(r"[-+−]?([\d.,]|inf$)", cell, re.I))


def _runs_of_one_problem(grid: Grid, decimal: str | None) -> Runs:
    """Read one problem's file. Without a header, it is one column or one row of results."""
    if (top := _find_header(grid.rows)) is None:
        rows = [(k, [cell for cell in row if cell]) for k, row in enumerate(grid.rows)]
        rows = [*dropwhile(lambda row: _is_title(row[1][0]), rows)]
        for k in range(len(grid.rows) - len(rows)):
            grid.notes.append(f"{grid.place(k)}: {grid.rows[k][0][:40]!r} is no result; left out")
        if rows[1:] and (wide := [k for k, cells in rows if cells[1:]]):
            raise grid.refusal(wide[0], "no header says which of these cells is the objective")
        grid.line_numbers = [
            grid.line_numbers[0],
            *(grid.line_numbers[k] for k, cells in rows for _ in cells),
        ]
        top, grid.rows = 0, [["objective"], *([cell] for _, cells in rows for cell in cells)]
    runs_of, *more = (
        own
        for by_problem in _runs_under_header(grid, top, decimal).values()
        for own in by_problem.values()
    )
    if more:
        raise grid.refusal(top, "a file in a folder must hold one algorithm's runs of one problem")
    return runs_of._replace(file=Path(grid.name).name)


def _read_folder(
    folder: Path, algorithm: str, encoding: str | None, decimal: str | None
) -> tuple[RunsByAlgorithm, list[str]]:
    """Read a folder with a file per problem, and give notes on what was left out."""
    every = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    files = [path for path in every if path.is_file() and path.suffix.lower() in _SUFFIXES]
    files = [path for path in files if path.stem.lower() != "readme"]
    notes = [f"{path} is no file of runs; left out" for path in every if path not in files]
    own = [path for path in files if algorithm and headings.mentions(path.stem, algorithm)]
    if not (files := own or files):
        raise InputError(f"{folder} has no file of runs, such as F1.txt with a number per line")
    if sum(path.stat().st_size for path in files) > MEGABYTES * 10**6:
        raise InputError(f"{folder} is larger than the limit of {MEGABYTES} MB for the runs")
    all_runs: dict[str, Runs] = {}
    for path in files:
        if path.stem in all_runs:
            raise InputError(
                f"{folder}: {all_runs[path.stem].file} and {path.name} are of one problem"
            )
        grid = load_grid(path, _FILE_OF_ONE_PROBLEM, encoding)
        all_runs[path.stem] = _runs_of_one_problem(grid, decimal)
        notes += grid.notes
    return {algorithm if own else "": all_runs}, notes


def read_runs(
    source: Source, algorithm: str, encoding: str | None, decimal: str | None
) -> tuple[RunsByAlgorithm, list[str]]:
    """Give the runs, and notes on how they were read. `algorithm` chooses in a folder."""
    if not isinstance(source, pd.DataFrame) and Path(source).is_dir():
        return _read_folder(Path(source), algorithm, encoding, decimal)
    grid = load_grid(source, _FILE_OF_ALL_RUNS, encoding)
    if (top := _find_header(grid.rows, "problem")) is None:
        raise grid.refusal(0, "the file needs the columns `problem` and `objective`")
    return _runs_under_header(grid, top, decimal), grid.notes
