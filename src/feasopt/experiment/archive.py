"""Listing every run stored under a folder, whichever release or config wrote it."""

import csv
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TextIO

from feasopt.experiment import records
from feasopt.experiment.records import RunRecord
from feasopt.input_errors import InputError

OnError = Callable[[Exception], None]


def _json_files(folder: Path, on_error: OnError) -> Iterator[Path]:
    """Yield the JSON files under a folder, following links and passing over hidden files."""
    seen = set()
    for place, folders, names in os.walk(folder, onerror=on_error, followlinks=True):
        is_new = (real := os.path.realpath(place)) not in seen
        seen.add(real)
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        for name in sorted(names, key=lambda name: (len(name), name)):
            if is_new and name.endswith(".json") and not name.startswith("."):
                yield Path(place, name)


def _read_run(path: Path) -> RunRecord | None:
    """Read `runs/ALGORITHM/PROBLEM/KEY/SEED.json` or a moved `SEED.json`; other files give None."""
    *_, runs, algorithm, problem, key = ("",) * 4 + path.absolute().parent.parts
    if runs == "runs":
        seed = int(path.stem) if path.stem.isdecimal() else path.stem
        expected = {"algorithm": algorithm, "problem": problem, "key": key, "seed": seed}
        return records.read(RunRecord, path, **expected)
    is_rho = problem == "rho"  # rho/PROBLEM/KEY.json, whose key may be all digits
    return records.read(RunRecord, path) if path.stem.isdecimal() and not is_rho else None


def parameter_columns(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """A cell for each parameter, with a list or a mapping as JSON.

    The prefix keeps a parameter such as `seed` or `F` apart from the column of that name.
    """
    return {
        f"parameter_{name}": json.dumps(value) if isinstance(value, list | dict) else value
        for name, value in parameters.items()
    }


def _blank_if_nan(value: Any) -> Any:
    return "" if isinstance(value, float) and math.isnan(value) else value


def write_csv(folder: Path, out: TextIO, on_error: OnError) -> None:
    """Write a row for each run, as in `runs.csv` and with its settings.

    What cannot be read is passed to `on_error`.
    """
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}")
    rows = []
    for path in _json_files(folder, on_error):
        try:
            if record := _read_run(path):
                row = records.as_row(record) | {"max_evaluations": record.max_evaluations}
                rows.append(row | parameter_columns(record.parameters))
        except (InputError, OSError) as error:
            on_error(error)
    if not rows:
        on_error(InputError(f"there is no readable run under {folder}"))
        return
    columns = list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.DictWriter(out, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _blank_if_nan(cell) for name, cell in row.items()} for row in rows)
