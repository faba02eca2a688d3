"""Plain text, made safe for each format, and the Jinja environment that applies it."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import jinja2
import numpy as np

from feasopt.report import templates

NOTHING = "–"


class Bold(str):
    """The text of a cell that LaTeX and Markdown set in bold."""


# No command here needs a package, so a table drops into any article.
_TEX = {character: "\\" + character for character in "&%$#_"} | {
    **{"{": r"$\{$", "}": r"$\}$", "\\": r"$\backslash$", "<": "$<$", ">": "$>$", "|": "$|$"},
    **{"~": r"$\sim$", "^": r"\^{}", "[": "{[}", "]": "{]}", "*": "{*}", '"': "''", "`": r"\`{}"},
    **{"–": "--", "—": "---", "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "√": r"$\surd$"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "∞": r"$\infty$", "†": r"$\dagger$", "“": "``", "”": "''"},
    **{"↑": r"$\uparrow$", "↓": r"$\downarrow$", "μ": r"$\mu$", "λ": r"$\lambda$", "’": "'"},
    **{"ρ": r"$\rho$", "σ": r"$\sigma$", "ε": r"$\varepsilon$", "τ": r"$\tau$", "ß": r"\ss{}"},
    **{"§": r"\S{}", "\n": " ", "\xa0": "~"},
}


# Letters that are not a plain letter with an accent, by the name of their command.
_LATIN = dict(zip("ŁłØøÆæŒœı", ["L", "l", "O", "o", "AE", "ae", "OE", "oe", "i"], strict=True))
_LATIN_OF_T1 = dict(zip("ĐđÐðÞþ", ["DJ", "dj", "DH", "dh", "TH", "th"], strict=True))
_GREEK_NAMES = (
    "alpha beta gamma delta zeta eta theta iota kappa nu xi pi upsilon phi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδζηθικνξπυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True))
_IN_T1 = r"{{\fontencoding{{T1}}\selectfont\{}}}"  # for what LaTeX's default encoding lacks
_TEX |= {letter: rf"\{name}{{}}" for letter, name in _LATIN.items()}
_TEX |= {letter: _IN_T1.format(name) for letter, name in _LATIN_OF_T1.items()}
_TEX |= {letter: rf"$\{name}$" for letter, name in _GREEK.items()}
_TEX |= {raised: rf"\textsuperscript{{{k}}}" for k, raised in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_ACCENTS = {  # by the name that Unicode gives to each
    **{"GRAVE ACCENT": "`", "ACUTE ACCENT": "'", "CIRCUMFLEX ACCENT": "^", "TILDE": "~"},
    **{"MACRON": "=", "BREVE": "u", "DOT ABOVE": ".", "DIAERESIS": '"', "RING ABOVE": "r"},
    **{"DOUBLE ACUTE ACCENT": "H", "CARON": "v", "CEDILLA": "c", "COMMA BELOW": "textcommabelow"},
}
_MARKED = re.compile(r"(.*?)(?: ([↑↓†]))?", flags=re.DOTALL)
_EXPONENT = re.compile(r"(?<![\w.])(\d(?:\.\d+)?)e([-+]\d{2,3})(?!\w)")  # as Python writes one
_AT_POINT = re.compile(r"((?:< )?\(?-?[\d,]+)((?:\.\d+)?(?:e[-+]\d+)?(?:\)| %)?)")
_NUMBER = re.compile(r"(?:< )?-?\d+(\.\d+)?( ?%)?")


def tex_of(character: str) -> str | None:
    """The LaTeX for one character, or None if its standard fonts lack it."""
    if character in _TEX:
        return _TEX[character]
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not base.isascii() or len(marks) > 1:
        return None
    if ord(character) < 0x100:
        return character
    accent = unicodedata.name(marks[0]).removeprefix("COMBINING ") if marks else ""
    if accent == "OGONEK":
        return _IN_T1.format(f"k{{{base}}}")
    return rf"\{_ACCENTS[accent]}{{{base}}}" if accent in _ACCENTS else None


def tex(value: object) -> str:
    """Plain text as LaTeX that needs no package. A letter that it lacks shows as its code."""
    text = re.sub(r"(?<![\w.-])-(?=\d)", "−", unicodedata.normalize("NFC", str(value)))
    parts = (tex_of(character) or f"(U+{ord(character):04X})" for character in text)
    return "".join(parts).replace(r" \%", r"\,\%")


def tex_with_powers(value: object) -> str:
    """The same, with a number such as 2.11e+05 written as a product with a power of ten."""

    def power(found: re.Match[str]) -> str:
        factor = "" if found[1] == "1" else rf"{found[1]}$\times$"
        return f"{factor}10$^{{{int(found[2])}}}$"

    return _EXPONENT.sub(power, tex(value))


def split_mark(cell: object) -> tuple[str, str]:
    """A cell's text, and the arrow or dagger that follows it, if any."""
    found = _MARKED.fullmatch(str(cell))
    assert found  # the pattern takes any text
    return found[1], found[2] or ""


def _padding(texts: list[str]) -> list[str]:
    """For each cell, the digits whose width it must leave blank to line up the decimal points.

    That is done only in a column whose numbers all have one form, such as 12.5 or 12.5 %.
    """
    numbers = {text: _NUMBER.fullmatch(text) for text in texts if re.search(r"\d", text)}
    found = {text: number for text, number in numbers.items() if number}
    if len(found) < len(numbers) or len({number[2] for number in found.values()}) > 1:
        return [""] * len(texts)
    decimals = {text: number[1] or "" for text, number in found.items()}
    longest = max(decimals.values(), key=len, default="")
    return [longest[len(decimals[text]) :] if text in decimals else "" for text in texts]


def at_the_point(column: Iterable[object]) -> list[str]:
    """TeX for right-aligned cells of any form, with the numbers lined up at their decimal points.

    Each number is padded on the right, by as much as the longest end exceeds its own.
    """
    cells = [(cell, *split_mark(cell)) for cell in column]
    numbers = {text: found for _, text, _ in cells if (found := _AT_POINT.fullmatch(text))}
    longest = max((found[2] for found in numbers.values()), key=len, default="")
    lines = []
    for cell, text, mark in cells:
        line = tex_with_powers(text)
        if isinstance(cell, Bold):
            line = rf"\textbf{{{line}}}"
        if mark:
            line += rf"\rlap{{\,{tex(mark)}}}"
        if text in numbers and len(end := numbers[text][2]) < len(longest):
            own, wanted = (tex_with_powers(f"0{each}")[1:] for each in (end, longest))
            line += rf"\feasoptpad{{{own}}}{{{wanted}}}"
        lines.append(line)
    return lines


def in_line(column: Iterable[object], points: bool = True) -> list[str]:
    """TeX for right-aligned cells. A mark hangs beyond the digits; decimal `points` line up."""
    cells, lines = list(column), []
    padding = _padding([split_mark(cell)[0] for cell in cells])
    for cell, blank in zip(cells, padding, strict=True):
        text, mark = split_mark(cell)
        line = (
            rf"\textbf{{\fontseries{{b}}\selectfont {tex(text)}}}"
            if isinstance(cell, Bold)
            else tex(text)
        )
        if mark:
            line += rf"\rlap{{\,{tex(mark)}}}"
        if blank and points:
            line += rf"\phantom{{{blank}}}"
        lines.append(line)
    return lines


def markdown(value: object) -> str:
    """Plain text as one line of Markdown."""
    text = re.sub(r"([\\`*_\[\]<>|&#~${}])", r"\\\1", str(value).replace("\n", " "))
    return f"**{text}**" if isinstance(value, Bold) else text


def spreadsheet(text: str) -> str:
    """A cell of a CSV. A leading apostrophe keeps a spreadsheet from running it as a formula."""
    is_number = re.fullmatch(r"-?[\d.]+(e[-+]\d+)?( ?[%↑↓†])?", text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@")) and not is_number else text


def decimal(value: float, places: int = 6) -> str:
    """A number with six decimals, as in the papers, unless that would hide it."""
    if not math.isfinite(value):
        return NOTHING
    return f"{value:.{places}f}" if value == 0 or 1e-4 <= abs(value) < 1e8 else f"{value:.2e}"


def whole(value: float) -> str:
    """A count, with a comma between the thousands."""
    return f"{value:,.0f}" if math.isfinite(value) else NOTHING


def significant(value: float, digits: int) -> str:
    """A number rounded to so many significant digits, and written without an exponent."""
    return np.format_float_positional(value, digits, fractional=False, trim="-")


def percent(share: float) -> str:
    """A share in per cent, rounded to two significant digits or to a whole number."""
    if not math.isfinite(share):
        return NOTHING
    if 0 < share < 1e-6:
        return "< 0.0001 %"
    return f"{100 * share:.0f} %" if share >= 0.1 else f"{significant(100 * share, 2)} %"


def within(share: float) -> str:
    """The words "within x %". The share is rounded up, so that what is said to lie within does."""
    unit = min(0.01, 10.0 ** (math.floor(math.log10(max(share, 1e-6))) - 1))
    return f"within {percent(math.ceil(round(share / unit, 6)) * unit)}"


def p_text(value: float) -> str:
    """A p-value as a table prints it."""
    if not math.isfinite(value):
        return NOTHING
    return (
        "< 0.0001"
        if value < 1e-4
        else f"{value:.{2 if value >= 0.1 else 3 if value >= 0.001 else 4}f}"
    )


def p_is(value: float) -> str:
    """A p-value as a sentence states it, such as "p = 0.067" or "p < 0.0001"."""
    return f"p = {p_text(value)}".replace("= <", "<")


def listing(items: Iterable[object]) -> str:
    """Items as a sentence lists them: "a, b and c"."""
    *others, last = list(map(str, items)) or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def render(template: str, **context: Any) -> str:
    """Fill in a template. An undefined variable is an error.

    TeX has too many braces for Jinja's usual delimiters, so its templates have their own.
    """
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
    environment.filters.update(
        tex=tex,
        powers=tex_with_powers,
        md=markdown,
        listing=listing,
        percent=percent,
        within=within,
    )
    return templates.fill(environment, template, context)
