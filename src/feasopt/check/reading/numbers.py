"""Printed figures, read as decimals so that they keep the digits that were printed."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from feasopt.check.reading.markup import plain
from feasopt.input_errors import InputError

DECIMAL_MARKS = {"point": ".", "comma": ","}
LARGEST = Decimal("1e300")
_NO_RESULT = re.compile(r"[-_/]*|n[./]? ?[adfr]\.?|#n/a|<na>|nan|none|null|infeasible", re.I)
FRACTION = re.compile(r"(\d+) ?(?:/|of|out of) ?(\d+)")  # of the runs, as in 4/30
_POWER = r"(?: ?e ?| ?[x×*·⋅] ?10 ?\^? ?)([-+]? ?\d{1,3})"
# The groups are the sign, the whole part, its mark of thousands, the decimals and the exponent.
_FIGURE_BY_MARK = {
    mark: re.compile(
        rf"([-+]?) ?([1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\3\d{{3}})*|\d*)"
        rf"(?:[{mark}](\d{{3}}(?: \d{{3}})* \d{{1,3}}|\d*))?(?:{_POWER})?",
        re.I | re.A,
    )
    for mark, other in (".,", ",.")
}
_PAIR = re.compile(  # a sign or a rank at the end compares the algorithm with another
    r"([^±(]+)(?:\(?±([^()]+?)\)?|\(([^()]+)\)) ?\^?(?:[-+=≈~*†‡]+|[(\[](?:[-+=≈~]|\d+)[)\]])?"
)


class ScientificZero(Decimal):
    """A zero that is printed like 0.00E+00, whose digits say nothing of its precision."""


@lru_cache(maxsize=1024)
def means_no_result(text: str) -> bool:
    """Tell whether a cell is blank, a dash, NA or the like."""
    return bool(_NO_RESULT.fullmatch(plain(text).strip("*")))


@lru_cache(maxsize=65536)
def _values_by_mark(text: str) -> dict[str, Decimal]:
    """Read the text with each decimal mark under which it is a number."""
    if not re.fullmatch(r"[-+.\deE]*", text, re.A):
        text = re.sub(r"\^?[*†‡]+$", "", plain(text)).strip("*_% ")  # a footnote, or emphasis
    values = {}
    for mark, pattern in _FIGURE_BY_MARK.items():
        if (parts := pattern.fullmatch(text)) and (parts[2] or parts[4]):
            whole = re.sub(r"\D", "", parts[2])
            number = f"{parts[1]}{whole}.{parts[4] or ''}e{parts[5] or 0}"
            value = Decimal(number.replace(" ", ""))
            values[mark] = ScientificZero(0) if parts[5] and not value else value
    return values


def is_figure(text: str) -> bool:
    """Tell whether a cell is one number."""
    return bool(_values_by_mark(text))


@lru_cache(maxsize=65536)
def split_pair(text: str) -> tuple[str, str] | None:
    """Give the two figures of `1.2 ± 0.3` or `1.2 (0.3)`, or None for any other cell."""
    if not (parts := _PAIR.fullmatch(plain(text).strip("*_"))):
        return None
    pair = parts[1].strip(), (parts[2] or parts[3]).strip()
    return pair if all(map(is_figure, pair)) else None


def split_violations(text: str) -> tuple[str, int] | None:
    """Give the figure and the number of violated constraints of `1.2(3)`, or else None."""
    pair = split_pair(text)
    if pair is None or "±" in plain(text) or not pair[1].isdecimal():
        return None
    return pair[0], int(pair[1])


def holds_figures(text: str) -> bool:
    """Tell whether a cell is a number or a pair of numbers."""
    return is_figure(text) or split_pair(text) is not None


def any_figures(cells: Iterable[str]) -> bool:
    """Tell whether any of the cells is a number or a pair of numbers."""
    return any(map(holds_figures, cells))


def are_mostly_figures(cells: Iterable[str]) -> bool:
    """Tell whether two or more cells, and half of those with text, hold figures."""
    texts = [cell for cell in cells if cell]
    return sum(map(holds_figures, texts)) >= max(2, len(texts) / 2)


def is_result(text: str) -> bool:
    """Tell whether a cell may stand under a statistic: it holds figures, or means no result."""
    return holds_figures(text) or means_no_result(text)


def is_value(text: str) -> bool:
    """Tell whether a cell is a result or a count such as 4/30, and so no label."""
    return is_result(text) or FRACTION.fullmatch(text) is not None


def small_value(text: str) -> Decimal | None:
    """Read a number such as a rate, in which a comma or a point never marks thousands."""
    return min(_values_by_mark(text).values(), key=abs, default=None)


def read_figures(
    texts: Sequence[str], decimal: str | None, refusal: Callable[[int, str], InputError]
) -> list[Decimal]:
    """Read all the figures of one file, with the one decimal mark that they share.

    `decimal` names the mark if the figures do not show it. `refusal` makes the error for a bad
    text, from its position in `texts` and the cause.
    """
    readings = list(map(_values_by_mark, texts))
    fitting = {mark: sum(mark in values for values in readings) for mark in _FIGURE_BY_MARK}
    tied = len(set(fitting.values())) == 1
    mark = DECIMAL_MARKS[decimal] if tied and decimal else max(fitting, key=fitting.__getitem__)
    for k, (text, values) in enumerate(zip(texts, readings, strict=True)):
        if mark not in values:
            cause = "is not a number; write a number, or a dash for no result"
            if values:
                cause = f"does not fit the decimal mark {mark!r} of the other figures"
            raise refusal(k, f"{text[:40]!r} {cause}")
        if ("%" in text) != ("%" in texts[0]):
            raise refusal(k, f"of {texts[0]!r} and {text!r}, only one is a percentage")
        if abs(values[mark]) > LARGEST:
            raise refusal(k, f"{text[:40]!r} is beyond the limit of {LARGEST:g}")
    for k, (text, values) in enumerate(zip(texts, readings, strict=True)):
        if tied and not decimal and "," in text and len(set(values.values())) > 1:
            remedy = "name the decimal mark with --decimal comma or --decimal point"
            raise refusal(k, f"{text!r} may be {values[',']} or {values['.']}; {remedy}")
    return [values[mark] for values in readings]
