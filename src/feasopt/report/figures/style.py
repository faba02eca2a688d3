"""The look of every figure, and saving one so that it has the same bytes each time."""

import math
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from feasopt.experiment.originals import ORIGINALS
from feasopt.file_io import atomically

# Okabe and Ito's colours. Each line also has its own dashes, for print.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#000000", "#777777"
SOLID = (0, ())
DASHED, DOTTED, DASH_DOT, LONG = (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1)), (0, (8, 2))
_LINES: dict[str, tuple[str, Any]] = {
    **{name: (each.colour, (0, each.dashes)) for name, each in ORIGINALS.items()},
    "de": (SKY, DOTTED),
    "chde_plus": (BLACK, LONG),
    "chde_sqp": (PURPLE, SOLID),
    "es_plus": (GREY, SOLID),
    "es_plus_corr": (BLUE, DASH_DOT),
    "es_comma": (GREEN, DASHED),
    "es_comma_corr": (VERMILION, DOTTED),
    "slsqp": (BLUE, DASHED),
    "cobyla": (GREY, DASH_DOT),
    "scipy_de": (ORANGE, DASHED),
    "cma": (GREEN, DOTTED),
}
_COLOURS = BLACK, PURPLE, ORANGE, GREEN, VERMILION, BLUE, SKY, GREY
_DASHES = SOLID, DASHED, DOTTED, DASH_DOT, LONG, (0, (4, 1, 1, 1, 1, 1, 1, 1))
MOST_DISTINCT = len(_DASHES)  # so many lines can be told apart without colour
_SETTINGS: dict[str, Any] = {
    "figure.dpi": 150,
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
ARTICLE_WIDTH = 4.75  # the line of LaTeX's `article` class, on which a figure is then not shrunk
LEGEND_COLUMNS = 2  # so many long names fit that line
_LEGEND_LINE = 32  # characters


def _least_used(taken: list[tuple[str, Any]], usual: tuple[str, Any] | None) -> tuple[str, Any]:
    """A colour and dashes that differ most from those taken, and then least from the usual ones."""

    def cost(look: tuple[str, Any]) -> tuple[int, int, int]:
        shared = sum((look[0] == colour) + (look[1] == dashes) for colour, dashes in taken)
        changes = (look[0] != usual[0]) + (look[1] != usual[1]) if usual else 0
        return taken.count(look), shared, changes

    return min(product(_COLOURS, _DASHES), key=cost)


def lines(names: list[str]) -> dict[str, dict[str, Any]]:
    """The colour and dashes of each of a config's algorithms, in all of its figures.

    A built-in algorithm keeps its usual ones, unless they clash and the algorithms are so few that
    each can have a colour and dashes of its own.
    """
    looks: dict[str, tuple[str, Any]] = {}
    for name in sorted(names, key=lambda name: name not in _LINES):
        if name in _LINES and len(names) > MOST_DISTINCT:
            looks[name] = _LINES[name]
        else:
            looks[name] = _least_used(list(looks.values()), _LINES.get(name))
    return {name: {"color": looks[name][0], "linestyle": looks[name][1]} for name in names}


def line(name: str, names: list[str]) -> dict[str, Any]:
    """The colour and dashes of one algorithm, which is among `names` or else alone."""
    return lines(names or [name])[name]


def literal(text: str) -> str:
    """Keep matplotlib from reading a label as mathematics, or as a private name."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def in_legend(text: str) -> str:
    """A label that is taken literally, and wrapped so that it cannot squeeze the plot."""
    return literal(textwrap.fill(text, _LEGEND_LINE, break_on_hyphens=False))


def legend_height(entries: int) -> float:
    """About how many inches a legend of `LEGEND_COLUMNS` columns takes."""
    return 0.17 * math.ceil(entries / LEGEND_COLUMNS)


def empty(message: str) -> Figure:
    """A figure that only says why there is nothing to draw."""
    figure = Figure(figsize=(WIDTH, 0.6))
    figure.text(0.5, 0.5, message, ha="center", va="center")
    figure.add_subplot().set_axis_off()  # without any axes, the layout would warn
    return figure


@contextmanager
def _laid_out(draw: Callable[[], Figure]) -> Iterator[Figure]:
    """Draw a figure in the project's style, which holds until the block ends."""
    style = matplotlib.style.context(["default", _SETTINGS])
    with _ONE_AT_A_TIME, style, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `unprintable_letters` has named it
        figure = draw()
        FigureCanvasAgg(figure)  # the layout and the PNG then share what they measure of each text
        figure.set_layout_engine(engine := ConstrainedLayoutEngine())
        engine.execute(figure)
        for axes in figure.axes:  # the solver's last digits vary from call to call, and would show
            axes.set_position(Bbox(axes.get_position().get_points().round(4)))
        figure.set_layout_engine(None)  # with any engine, each save would draw twice
        yield figure


def save(draw: Callable[[], Figure], files: Iterable[str | Path]) -> None:
    """Draw a figure in the project's style, and write it to each file in that file's format."""
    with _laid_out(draw) as figure:
        for file in files:
            kind = Path(file).suffix.lower().removeprefix(".")
            metadata = {"CreationDate": None} if kind == "pdf" else None
            with atomically(file) as scratch:
                figure.savefig(scratch, format=kind, metadata=metadata)
