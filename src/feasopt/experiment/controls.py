"""The controls: altered algorithms, whose runs the test of a published table should reject.

SES with c = 0.99 is altered only relative to our SES. It may be its authors' own setting.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Control:
    """A built-in algorithm, altered by other parameters or by a fraction of the budget."""

    label: str
    table: str  # the algorithm whose published table, budget and tolerances it is held to
    algorithm: str
    changes: Mapping[str, Any] = field(default_factory=dict)
    budget_divisor: int = 1


CONTROLS = {
    "chde_tenth": Control("CHDE on a tenth of its budget", "chde", "chde", budget_divisor=10),
    "sr_tenth": Control("SR on a tenth of its budget", "sr", "sr", budget_divisor=10),
    "ses_c_0.99": Control("SES with c = 0.99", "ses", "ses", {"c": 0.99}),
    # Every step leaves the box, so every coordinate of every point is drawn anew.
    "random_search": Control(
        "random search", "chde", "ses", {"c": 1, "initial_sigma": 1e30, "repair": "random"}
    ),
}
