"""The files that `--output` writes."""

import os
from collections.abc import Iterable
from pathlib import Path

from feasopt.analysis.runs.frames import write_csv
from feasopt.check.outcome import Outcome
from feasopt.check.reading.runs import reference_file
from feasopt.input_errors import InputError
from feasopt.report.markup import spreadsheet

PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg", ".eps", ".tif", ".tiff", ".webp")


def refuse_bad_path(path: Path, inputs: Iterable[str | Path]) -> None:
    """Refuse a path of an unknown format, or one that would overwrite or join an input."""
    if path.is_dir() or path.suffix.lower() not in (".csv", *PICTURES):
        raise InputError(f"--output takes a file that ends in .csv, .png, .pdf or .svg, got {path}")
    real = Path(os.path.realpath(path))  # which also sees through a folder that is yet to be made
    for source in map(Path, [*inputs, reference_file()]):
        if source.is_dir() and real.parent == source.resolve() and real.suffix.lower() == ".csv":
            raise InputError(f"--output {path} would be taken for runs; write it outside {source}")
        if real.exists() and source.exists() and real.samefile(source):
            raise InputError(f"--output {path} would overwrite the input {source}")


def write(outcome: Outcome, path: Path) -> None:
    """Write the cells as CSV, or the figure of ranges, as the path's suffix says."""
    try:
        if path.suffix.lower() in PICTURES:
            from feasopt.check import figure  # matplotlib is slow to load

            figure.save(outcome, path)
        else:
            write_csv(outcome.cells.assign(problem=outcome.cells.problem.map(spreadsheet)), path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
