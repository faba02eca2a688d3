"""Data frames as CSV files that give back every bit.

A *part* is such a file that one job leaves for the next. Its last line is a checksum of the lines
before it, so that a part which was cut short or edited is refused and never shown as a result.
"""

import hashlib
import io
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

import pandas as pd

from feasopt.file_io import write_text
from feasopt.input_errors import InputError

_TEXT = ["study", "variant", "algorithm", "problem", "key", "statistic", "published", "verdict"]
_TEXT += ["replicated", "ours", "infeasible", "outside_cells", "not_always_solved", "means"]
_CHECKSUM = "# checksum "


def as_csv(frame: pd.DataFrame) -> str:
    """A frame as CSV, with every digit and without its index."""
    return frame.to_csv(index=False, lineterminator="\n")


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame as such a CSV."""
    write_text(path, as_csv(frame))


def read_csv(source: str | Path | io.StringIO) -> pd.DataFrame:
    """Load a CSV. Floats come back bit for bit, and the papers' "NA" stays text."""
    try:
        return pd.read_csv(
            source, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""]
        )
    except FileNotFoundError:
        raise InputError(f"there is no {source}; run snakemake first") from None
    except (pd.errors.EmptyDataError, pd.errors.ParserError, UnicodeError):
        raise InputError(f"{source} is empty or damaged; restore it, or make it again") from None


def _last_line(body: str) -> str:
    """The line with the checksum that ends a part."""
    return f"{_CHECKSUM}{hashlib.sha256(body.encode()).hexdigest()[:16]}\n"


def as_part(frame: pd.DataFrame) -> str:
    """The frame as CSV, followed by the line with its checksum."""
    body = as_csv(frame)
    return body + _last_line(body)


def write_part(frame: pd.DataFrame, path: str | Path) -> None:
    """Write a frame as a part."""
    write_text(path, as_part(frame))


def _checked_body(path: str | Path) -> str:
    """A part's CSV without its last line. A part whose checksum is wrong is refused."""
    text = Path(path).read_text(encoding="utf-8", errors="replace")
    body = text.rpartition(_CHECKSUM)[0]
    if text != body + _last_line(body):
        raise InputError(f"{path} is cut short or was edited. Delete it and run snakemake again.")
    return body


def read_parts(paths: Iterable[str | Path], columns: Iterable[str] = ()) -> pd.DataFrame:
    """Several parts as one frame. Without any, it is empty and has these `columns`.

    Neighbours with the same header are parsed as one text, which is many times quicker.
    """
    texts = (_checked_body(path).split("\n", 1) for path in paths)
    frames = [
        read_csv(io.StringIO("".join([header, "\n", *(body for _, body in parts)])))
        for header, parts in groupby(texts, key=lambda text: text[0])
    ]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=list(columns))


def read_part(path: str | Path) -> pd.DataFrame:
    """Load one part."""
    return read_parts([path])
