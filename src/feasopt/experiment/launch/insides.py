"""The two ways in which this folder uses Snakemake's objects.

Hardly any name on them is documented, so a later Snakemake may lack it or use it differently.
Each is therefore read with a default, or used in a block that the workflow can do without.
`tests/workflow/test_short_cuts.py` fails if the locked Snakemake skips any such block.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

from feasopt.experiment.workers import LOG

__all__ = ["LOG", "optional", "peek"]


@contextmanager
def optional() -> Iterator[None]:
    """Skip the rest of this block at its first error. What it has done by then must be harmless."""
    try:
        yield
    except Exception as error:
        LOG.debug(f"feasopt skips a short cut: {error!r}")


def peek(owner: Any, dotted_name: str, default: Any = None) -> Any:
    """Return an attribute of one of Snakemake's objects, or `default` if it cannot be read."""
    with optional():
        return attrgetter(dotted_name)(owner)
    return default
