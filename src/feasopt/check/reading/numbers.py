"""A printed figure: its value, and the unit of its last digit."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from feasopt.check.reading.markup import plain
from feasopt.input_errors import InputError

MARKS = {"point": ".", "comma": ","}
_NOTHING = re.compile(r"[-_/]*|n[./]? ?[adfr]\.?|#n/a|<na>|nan|none|null|infeasible", re.I)
_POWER = r"(?: ?e ?| ?[x×*·⋅] ?10 ?\^? ?)([-+]? ?\d{1,3})"
_PATTERNS = {
    mark: re.compile(
        rf"([-+]?) ?([1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\3\d{{3}})*|\d*)"
        rf"(?:[{mark}](\d{{3}}(?: \d{{3}})* \d{{1,3}}|\d*))?(?:{_POWER})?",
        re.I | re.A,
    )
    for mark, other in (".,", ",.")
}
_LARGEST = Decimal("1e300")


class ScientificZero(Decimal):
    """Such as 0.00E+00, whose digits say nothing of its precision."""


def is_nothing(text: str) -> bool:
    """A blank, a dash, NA and the like stand for no result."""
    return bool(_NOTHING.fullmatch(plain(text).strip("*")))


@lru_cache(maxsize=1024)
def _readings(text: str) -> dict[str, Decimal]:
    """By the decimal mark under which `text` is a number."""
    if not re.fullmatch(r"[-+.\deE]*", text, re.A):
        text = re.sub(r"\^?[*†‡]+$", "", plain(text)).strip("*_% ")  # a footnote, or emphasis
    found = {}
    for mark, pattern in _PATTERNS.items():
        if (parts := pattern.fullmatch(text)) and (parts[2] or parts[4]):
            whole = re.sub(r"\D", "", parts[2])
            number = f"{parts[1]}{whole}.{parts[4] or ''}e{parts[5] or 0}"
            value = Decimal(number.replace(" ", ""))
            found[mark] = ScientificZero(0) if parts[5] and not value else value
    return found


def is_figure(text: str) -> bool:
    return bool(_readings(text))


def pair(text: str) -> tuple[str, str] | None:
    """The two figures of `1.2 ± 0.3` or `1.2 (0.3)`."""
    parts = re.fullmatch(r"([^±(]+)(?:\(?±([^)]+)\)?|\((.+)\))", plain(text))
    halves = parts and (parts[1].strip(), (parts[2] or parts[3]).strip())
    return halves if halves and all(map(is_figure, halves)) else None


def holds_figures(text: str) -> bool:
    return is_figure(text) or pair(text) is not None


def read(cells: Iterable[tuple[str, str]], decimal: str | None) -> list[Decimal]:
    """All the figures of one file, each given as its place and its text. They share a decimal mark.

    `decimal` names that mark where the figures do not show it.
    """
    found = [(place, text, _readings(text)) for place, text in cells]
    fitting = {mark: sum(mark in readings for *_, readings in found) for mark in _PATTERNS}
    tied = len(set(fitting.values())) == 1
    mark = MARKS[decimal] if tied and decimal else max(fitting, key=fitting.__getitem__)
    for place, text, readings in found:
        if mark not in readings:
            cause = "is not a number; write a number, or a dash for no result"
            if readings:
                cause = f"does not fit the decimal mark {mark!r} of the other figures"
            raise InputError(f"{place}: {text[:40]!r} {cause}")
        if ("%" in text) != ("%" in found[0][1]):
            raise InputError(f"{place}: of {found[0][1]!r} and {text!r}, only one is a percentage")
        if abs(readings[mark]) > _LARGEST:
            raise InputError(f"{place}: {text[:40]!r} is beyond the limit of {_LARGEST:g}")
    for place, text, readings in found:
        if tied and not decimal and "," in text and len(set(readings.values())) > 1:
            raise InputError(
                f"{place}: {text!r} may be {readings[',']} or {readings['.']}; "
                "name the decimal mark with --decimal comma or --decimal point"
            )
    return [readings[mark] for *_, readings in found]


def as_text(figure: Decimal) -> str:
    """With the digits that were printed."""
    return str(figure).lower()
