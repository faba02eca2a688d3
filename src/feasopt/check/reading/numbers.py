"""A printed figure: its value, and the unit of its last digit."""

import re
from collections.abc import Callable, Sequence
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
_PAIR = re.compile(  # a sign or a rank at the end compares the algorithm with another
    r"([^±(]+)(?:\(?±([^()]+?)\)?|\(([^()]+)\)) ?\^?(?:[-+=≈~*†‡]+|[(\[](?:[-+=≈~]|\d+)[)\]])?"
)
LARGEST = Decimal("1e300")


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
    parts = _PAIR.fullmatch(plain(text).strip("*_"))
    halves = parts and (parts[1].strip(), (parts[2] or parts[3]).strip())
    return halves if halves and all(map(is_figure, halves)) else None


def counted(text: str) -> tuple[str, int] | None:
    """The figure and the count of `1.2(3)`."""
    halves = None if "±" in plain(text) else pair(text)
    return (halves[0], int(halves[1])) if halves and halves[1].isdecimal() else None


def holds_figures(text: str) -> bool:
    return is_figure(text) or pair(text) is not None


def value(text: str) -> Decimal | None:
    """Of a figure beside the results, such as a rate, in which no mark parts thousands."""
    return min(_readings(text).values(), key=abs, default=None)


def read(
    texts: Sequence[str], decimal: str | None, refusal: Callable[[int, str], InputError]
) -> list[Decimal]:
    """All the figures of one file. They share a decimal mark, which `decimal` names if they do not.

    `refusal` makes an error of the number of a text and a cause.
    """
    found = list(map(_readings, texts))
    fitting = {mark: sum(mark in readings for readings in found) for mark in _PATTERNS}
    tied = len(set(fitting.values())) == 1
    mark = MARKS[decimal] if tied and decimal else max(fitting, key=fitting.__getitem__)
    for k, (text, readings) in enumerate(zip(texts, found, strict=True)):
        if mark not in readings:
            cause = "is not a number; write a number, or a dash for no result"
            if readings:
                cause = f"does not fit the decimal mark {mark!r} of the other figures"
            raise refusal(k, f"{text[:40]!r} {cause}")
        if ("%" in text) != ("%" in texts[0]):
            raise refusal(k, f"of {texts[0]!r} and {text!r}, only one is a percentage")
        if abs(readings[mark]) > LARGEST:
            raise refusal(k, f"{text[:40]!r} is beyond the limit of {LARGEST:g}")
    for k, (text, readings) in enumerate(zip(texts, found, strict=True)):
        if tied and not decimal and "," in text and len(set(readings.values())) > 1:
            remedy = "name the decimal mark with --decimal comma or --decimal point"
            raise refusal(k, f"{text!r} may be {readings[',']} or {readings['.']}; {remedy}")
    return [readings[mark] for readings in found]


def as_text(figure: Decimal) -> str:
    """With the digits that were printed."""
    return str(figure).lower()
