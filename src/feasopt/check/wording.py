"""The phrases that reports and messages share: numbers of things, and lists of names."""

from collections.abc import Iterable, Sequence

from feasopt.report.markup import listing


def quantity(number: int, noun: str) -> str:
    """Write a number with its noun, as in "1 run" and "2,000 runs"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def short_list(names: Iterable[str], most: int = 6) -> str:
    """List each name once, and end a long list with "and 5 more"."""
    names = list(dict.fromkeys(names))
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return listing(names)


def sentence_about(names: Sequence[str], sentence: str) -> list[str]:
    """Put the names in place of the sentence's `{}`, or give no sentence if there are none."""
    return [sentence.replace("{}", short_list(names))] if names else []
