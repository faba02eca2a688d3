"""Every run stored under a folder, whichever release or config wrote it."""

import csv
import math
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

from feasopt.experiment import records
from feasopt.experiment.records import RunRecord
from feasopt.input_errors import InputError

Complaint = Callable[[Exception], None]


def _files(folder: Path, complain: Complaint) -> Iterator[Path]:
    """Hidden ones, such as a killed job's scratch file, are passed over. Links are followed."""
    seen = set()
    for place, folders, names in os.walk(folder, onerror=complain, followlinks=True):
        is_new = (real := os.path.realpath(place)) not in seen
        seen.add(real)
        folders[:] = sorted(name for name in folders if is_new and not name.startswith("."))
        for name in sorted(names, key=lambda name: (len(name), name)):
            if is_new and name.endswith(".json") and not name.startswith("."):
                yield Path(place, name)


def _read(path: Path) -> RunRecord | None:
    """The run in `runs/ALGORITHM/PROBLEM/KEY/SEED.json`, or in a `SEED.json` that was moved."""
    *_, runs, algorithm, problem, key = ("",) * 4 + path.absolute().parent.parts
    if runs == "runs":
        seed = int(path.stem) if path.stem.isdecimal() else path.stem
        expected = {"algorithm": algorithm, "problem": problem, "key": key, "seed": seed}
        return records.read(RunRecord, path, **expected)
    is_rho = problem == "rho"  # rho/PROBLEM/KEY.json, whose key may be all digits
    return records.read(RunRecord, path) if path.stem.isdecimal() and not is_rho else None


def _cell(value: Any) -> Any:
    return "" if isinstance(value, float) and math.isnan(value) else value


def write_csv(folder: Path, out: TextIO, complain: Complaint) -> None:
    """A row per run, written as in `runs.csv`. What cannot be read goes to `complain`."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {folder}")
    rows = []
    for path in _files(folder, complain):
        try:
            if record := _read(path):
                rows.append(records.as_row(record))
        except (InputError, OSError) as error:
            complain(error)
    if not rows:
        complain(InputError(f"there is no readable run under {folder}"))
        return
    columns = list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.DictWriter(out, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
