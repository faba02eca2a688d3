"""Counts and lists, as a report words them."""

from collections.abc import Iterable, Mapping, Sequence

from feasopt.report.markup import listing


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def some(names: Iterable[str], most: int = 6) -> str:
    names = list(dict.fromkeys(names))
    return listing([*names[:most], f"{len(names) - most} more"] if names[most + 1 :] else names)


def sentences(said: Mapping[str, Sequence[str]]) -> list[str]:
    """Each sentence that has names to fill its `{}`."""
    return [sentence.replace("{}", some(names)) for sentence, names in said.items() if names]
