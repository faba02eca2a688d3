"""What a table says of how many of its runs were feasible or successful."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from feasopt.check.reading import headings, numbers
from feasopt.check.reading.markup import plain
from feasopt.check.reading.table import Entry

Counts = tuple[int, ...]  # those that a rounded rate may stand for, the nearest first


@dataclass
class Tally:
    heading: str
    counts: list[Counts] = field(default_factory=list)  # per entry; empty if it prints none


def _counts(text: str, whole: int, runs: int) -> Counts:
    """`whole` is what the column would print for all runs. Empty if no number of runs fits."""
    if parts := re.fullmatch(r"(\d+) ?(?:/|of|out of) ?(\d+)", plain(text)):
        return (int(parts[1]),) * (int(parts[1]) <= int(parts[2]) == runs)
    if (figure := numbers.value((numbers.pair(text) or [text])[0])) is None or figure < 0:
        return ()
    if (whole := 100 if "%" in text else whole) < figure:
        return ()
    exact = float(figure) * runs / whole
    unit = 10.0 ** min(int(figure.as_tuple().exponent), 0) * runs / whole * (0 < figure < whole)
    least, most = math.ceil(exact - unit / 2 - 1e-9), math.floor(exact + unit * 0.999 + 1e-9)
    nearest = min(max(round(exact), least), most)
    return tuple(dict.fromkeys([nearest, least, most])) * (least <= most)


def _column(heading: str, texts: Sequence[str], runs: int) -> list[Counts] | None:
    """As shares, counts or percentages, whichever fits first. A cell of words counts nothing."""
    words = {*headings.words(heading)}
    wholes = [1, 100, runs] if words & headings.RATES else [runs, 1, 100]
    for whole in [100] if "%" in heading else wholes:
        found = [_counts(text, whole, runs) for text in texts]
        if all(own or not text[:1].isdigit() for own, text in zip(found, texts, strict=True)):
            return found
    return None


def read(entries: Sequence[Entry], runs: int, notes: list[str]) -> dict[str, Tally]:
    """The feasible and the successful runs, as far as the table counts them."""
    found: dict[str, Tally] = {}
    for heading in entries[0].tallies:
        if (kind := headings.tally(heading)) == "violation":
            continue
        texts = [entry.tallies[heading] for entry in entries]
        counts = _column(heading, texts, runs) or [()] * len(texts)
        pairs = zip(texts, counts, strict=True)
        if unread := [text for text, own in pairs if not (own or numbers.is_nothing(text))]:
            what = f"{unread[0]!r} in {heading!r}" if any(counts) else repr(heading)
            notes.append(f"{what} is no count or share of {runs} runs, and was not read")
        if not any(counts):
            continue
        if kind == "infeasible":
            kind, counts = "feasible", [tuple(runs - k for k in own) for own in counts]
        found.setdefault(kind, Tally(heading, counts))
    return found


def has_infeasible(
    entries: Sequence[Entry], tallies: dict[str, Tally], runs: int
) -> list[bool | None]:
    """Per entry, whether some run was infeasible. None if the table does not say."""

    def said(k: int, entry: Entry) -> bool | None:
        counts = {kind: own.counts[k][0] for kind, own in tallies.items() if own.counts[k]}
        amounts = [t for name, t in entry.tallies.items() if headings.tally(name) == "violation"]
        if any(entry.violated.values()) or counts.get("feasible", runs) < runs:
            return True
        if runs in counts.values() or "worst" in entry.violated:
            return False
        # A feasible best or median says nothing of the runs that are ranked after it.
        hidden = entry.violated and "worst" not in entry.figures
        return True if hidden or any(re.match("[^eE]*[1-9]", text) for text in amounts) else None

    return [said(k, entry) for k, entry in enumerate(entries)]
