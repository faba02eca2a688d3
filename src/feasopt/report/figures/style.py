"""The look of every figure, and saving one so that it has the same bytes each time."""

import io
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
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
# Lines that differ in their dashes alone, for algorithms that have no look of their own to keep.
DISTINCT_LINES = [
    {"color": colour, "linestyle": dashes}
    for colour, dashes in zip(
        (BLACK, BLUE, VERMILION, GREEN, PURPLE, ORANGE),
        ("-", DASHED, DOTTED, DASH_DOT, (0, (9, 2.5)), (0, (4, 1, 1, 1, 1, 1, 1, 1))),
        strict=True,
    )
]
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
    """The colour and dashes of one algorithm, which is among `names`."""
    others = [other for other in names if other not in _LINES]
    colour, dashes = _LINES.get(name) or _OTHER_LINES[others.index(name) % len(_OTHER_LINES)]
    return {"color": colour, "linestyle": dashes}


def literal(text: str) -> str:
    """Keep matplotlib from reading a label as mathematics, or as a private name."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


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
                figure.savefig(scratch, format=kind, dpi=150, metadata=metadata)


def as_png(draw: Callable[[], Figure]) -> bytes:
    """Draw a figure in the project's style, and return it as a PNG."""
    with _laid_out(draw) as figure:
        figure.savefig(image := io.BytesIO(), format="png", dpi=180)
    return image.getvalue()
