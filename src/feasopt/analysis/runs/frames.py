"""Data frames as CSV files that give back every bit."""

import io
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

import pandas as pd

from feasopt.file_io import write_text
from feasopt.input_errors import InputError

_TEXT = ["study", "variant", "algorithm", "problem", "key", "statistic", "published", "verdict"]
_TEXT += ["replicated", "infeasible", "outside_cells", "not_always_solved", "means"]


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    write_text(path, frame.to_csv(index=False, lineterminator="\n"))


def read_csv(source: str | Path | io.StringIO) -> pd.DataFrame:
    """Floats come back bit for bit (since pandas 3.1), and the papers' "NA" stays text."""
    try:
        return pd.read_csv(
            source, dtype=dict.fromkeys(_TEXT, str), keep_default_na=False, na_values=[""]
        )
    except FileNotFoundError:
        raise InputError(f"there is no {source}; run snakemake first") from None


def read_parts(paths: Iterable[Path], columns: Iterable[str] = ()) -> pd.DataFrame:
    """Several files as one frame. Without any, it is empty and has these `columns`.

    Neighbours with the same header are parsed as one text, which is many times quicker.
    """
    texts = (path.read_text(encoding="utf-8").split("\n", 1) for path in paths)
    frames = [
        read_csv(io.StringIO("".join([header, "\n", *(body for _, body in parts)])))
        for header, parts in groupby(texts, key=lambda text: text[0])
    ]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=list(columns))
