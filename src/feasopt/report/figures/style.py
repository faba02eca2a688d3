"""The look of every figure, and saving one so that it has the same bytes each time."""

import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from feasopt.experiment.originals import ORIGINALS
from feasopt.file_io import atomically

# Okabe and Ito's colours. Each line also has its own dashes, for print.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#000000", "#777777"
DASHED, DOTTED, DASH_DOT, LONG = (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (8, 2))
_LINES: dict[str, tuple[str, Any]] = {
    **{name: (each.colour, (0, each.dashes)) for name, each in ORIGINALS.items()},
    "de": (SKY, DOTTED),
    "chde_plus": (BLACK, LONG),
    "chde_sqp": (PURPLE, "-"),
    "es_plus": (GREY, "-"),
    "es_plus_corr": (BLUE, DASH_DOT),
    "es_comma": (GREEN, DASHED),
    "es_comma_corr": (VERMILION, DOTTED),
    "slsqp": (BLUE, DASHED),
    "cobyla": (GREY, DASH_DOT),
    "scipy_de": (ORANGE, DASHED),
    "cma": (GREEN, DOTTED),
}
_OTHER_LINES = [(PURPLE, "-"), (ORANGE, DASHED), (GREY, DASH_DOT), (SKY, LONG), (BLACK, DOTTED)]
_SETTINGS: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # else each drawing searches for it
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,
}
_ONE_AT_A_TIME = threading.Lock()  # rcParams and the mathtext parser are shared by all threads
WIDTH = 6.8  # inches


def line(name: str, names: list[str]) -> dict[str, Any]:
    others = [other for other in names if other not in _LINES]
    colour, dashes = _LINES.get(name) or _OTHER_LINES[others.index(name) % len(_OTHER_LINES)]
    return {"color": colour, "linestyle": dashes}


def literal(text: str) -> str:
    """Keep matplotlib from reading a label as mathematics, or as a private name."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def empty(message: str) -> Figure:
    figure = Figure(figsize=(WIDTH, 0.6))
    figure.text(0.5, 0.5, message, ha="center", va="center")
    return figure


def save(draw: Callable[[], Figure], files: Iterable[str | Path]) -> None:
    """Draw a figure in the project's style, and write it to each file in that file's format."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _SETTINGS]):
        figure = draw()
        figure.set_layout_engine(engine := ConstrainedLayoutEngine())
        engine.execute(figure)
        for axes in figure.axes:  # the solver's last digits vary from call to call, and would show
            axes.set_position(Bbox(axes.get_position().get_points().round(4)))
        figure.set_layout_engine(None)  # with any engine, each save would draw twice
        for file in files:
            kind = Path(file).suffix.lower().removeprefix(".")
            metadata = {"CreationDate": None} if kind == "pdf" else None
            with atomically(file) as scratch:
                figure.savefig(scratch, format=kind, dpi=150, metadata=metadata)
