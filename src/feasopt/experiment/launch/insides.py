"""The ways in which this folder touches Snakemake's objects.

Hardly any name on them is documented, so a later Snakemake may lack it or use it differently.
Each is therefore read with a default, or used in a block that the workflow can do without.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

LOG = logging.getLogger("snakemake.logging")  # what is said here obeys --quiet


@contextmanager
def optional() -> Iterator[None]:
    """A block that is left at its first error. What it has done by then must be harmless."""
    try:
        yield
    except Exception as error:
        LOG.debug(f"feasopt skips a short cut: {error!r}")


def peek(owner: Any, dotted_name: str, default: Any = None) -> Any:
    with optional():
        return attrgetter(dotted_name)(owner)
    return default
