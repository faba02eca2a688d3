"""Plain text, made safe for each format, and the Jinja environment that applies it."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import jinja2

from feasopt.report import templates

NOTHING = "–"

# No command here needs a package, so a table drops into any article.
_TEX = {character: "\\" + character for character in "&%$#_"} | {
    **{"{": r"$\{$", "}": r"$\}$", "\\": r"$\backslash$", "<": "$<$", ">": "$>$", "|": "$|$"},
    **{"~": r"$\sim$", "^": r"\^{}", "[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "`": r"\`{}"},
    **{"–": "--", "—": "---", "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "√": r"$\surd$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "∞": r"$\infty$", "†": r"$\dagger$", "“": "``", "”": "''"},
    **{"↑": r"$\uparrow$", "↓": r"$\downarrow$", "μ": r"$\mu$", "λ": r"$\lambda$", "’": "'"},
    **{"ρ": r"$\rho$", "σ": r"$\sigma$", "ε": r"$\varepsilon$", "τ": r"$\tau$", "ß": r"\ss{}"},
    **{"§": r"\S{}", "α": r"$\alpha$", "β": r"$\beta$", "\n": " "},
}


def _tex_character(character: str) -> str:
    if character in _TEX:
        return _TEX[character]
    base = unicodedata.normalize("NFD", character)[0]
    is_latin = base.isascii() and ord(character) < 0x100
    return character if is_latin else f"(U+{ord(character):04X})"  # pdflatex has no glyph for it


def tex(value: object) -> str:
    text = re.sub(r"(?<![\w.-])-(?=\d)", "−", unicodedata.normalize("NFC", str(value)))
    return "".join(map(_tex_character, text)).replace(r" \%", r"\,\%")


def in_line(column: Iterable[object], points: bool = True) -> list[str]:
    """TeX for right-aligned cells. A mark hangs beyond the digits; decimal `points` line up."""
    split = [re.fullmatch(r"(.*?)(?: ([↑↓†]))?", str(cell), flags=re.DOTALL) for cell in column]
    cells = [(found[1], found[2]) for found in split if found]
    numbers = [re.fullmatch(r"(?:< )?-?\d+(\.\d+)?", text) for text, _ in cells]
    tails = [number and (number[1] or "") for number in numbers]
    longest = max(filter(None, tails), key=len, default="")
    blanks = ["" if tail is None else longest[len(tail) :] for tail in tails]
    return [
        tex(text)
        + (rf"\rlap{{\,{tex(mark)}}}" if mark else "")
        + rf"\phantom{{{blank}}}" * bool(blank and points)
        for (text, mark), blank in zip(cells, blanks, strict=True)
    ]


def markdown(value: object) -> str:
    return re.sub(r"([\\`*_\[\]<>|&#~${}])", r"\\\1", str(value).replace("\n", " "))


def spreadsheet(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    is_number = re.fullmatch(r"-?[\d.]+(e[-+]\d+)?( ?[%↑↓†])?", text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) and not is_number else text


def decimal(value: float, places: int = 6) -> str:
    """Six decimals, as in the papers, unless that would hide the number."""
    if not math.isfinite(value):
        return NOTHING
    return f"{value:.{places}f}" if value == 0 or 1e-4 <= abs(value) < 1e8 else f"{value:.2e}"


def whole(value: float) -> str:
    return f"{value:,.0f}" if math.isfinite(value) else NOTHING


def percent(share: float) -> str:
    """A small share is rounded up, so that what is said to lie within it does."""
    if not math.isfinite(share):
        return NOTHING
    return f"{100 * share:.0f} %" if share >= 0.1 else f"{math.ceil(round(1000 * share, 6)) / 10} %"


def p_text(value: float) -> str:
    if not math.isfinite(value):
        return NOTHING
    return (
        "< 0.0001"
        if value < 1e-4
        else f"{value:.{2 if value >= 0.1 else 3 if value >= 0.001 else 4}f}"
    )


def p_is(value: float) -> str:
    return f"p = {p_text(value)}".replace("= <", "<")


def listing(items: Iterable[object]) -> str:
    *others, last = list(map(str, items)) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def render(template: str, **context: Any) -> str:
    """An undefined variable is an error. TeX has too many braces for the usual delimiters."""
    syntax: dict[str, Any] = {}
    if ".tex" in template:
        syntax = {
            "block_start_string": r"\BLOCK{",
            "block_end_string": "}",
            "variable_start_string": r"\VAR{",
            "variable_end_string": "}",
            "comment_start_string": r"\#{",
            "comment_end_string": "}",
            "line_statement_prefix": "%%",
        }
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        autoescape=".html" in template,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    environment.filters.update(tex=tex, md=markdown, listing=listing, percent=percent)
    return templates.fill(environment, template, context)
