"""The only call of scipy's SLSQP, which must never get more equalities than variables.

With more, it writes past the end of its workspace and may abort Python (scipy's report 25665).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, minimize

from feasopt.compiling.jit import Array, Floats

ACCURACY = 1e-14  # in scaled units: so fine that a search mostly ends by stalling
INDEPENDENT = 1e-6  # the sine of the angle between a normal and the span of the others


def _independent(normals: Floats, rows: Array, directions: Floats) -> tuple[Array, Floats]:
    """Choose those of `rows` whose normals are independent along the orthonormal `directions`.

    Also returns the directions that they leave free. Each chosen row uses up one direction, so no
    more rows can be chosen than there are directions.
    """
    if not (rows.size and directions.size):
        return rows[:0], directions
    basis, triangle, order = qr((normals[rows] @ directions).T, pivoting=True)
    rank = np.count_nonzero(abs(np.diag(triangle)) > INDEPENDENT)
    return rows[np.sort(order[:rank])], directions @ basis[:, rank:]


def run_slsqp(
    values: Callable[[Floats], Floats],
    slopes: Callable[[Floats], Floats],
    weights: Floats,
    equalities: Array,
    inequalities: Array,
    room: Floats,
) -> None:
    """Minimise `weights @ values(u)` from u = 0, between the two rows of `room`.

    `equalities` and `inequalities` index the values that must be zero and at most zero. An
    inequality with a positive weight is held at zero too. SLSQP gets only those equalities that are
    independent at the start: any other is left out or, if it is a held inequality, released.
    """
    origin = np.zeros(room.shape[1])
    normals = slopes(origin)
    equalities, directions = _independent(normals, equalities, np.eye(origin.size))
    held, _ = _independent(normals, inequalities[weights[inequalities] > 0], directions)

    def constraint(kind: str, rows: Array) -> list[dict[str, Any]]:
        if not rows.size:
            return []
        return [
            {"type": kind, "fun": lambda u: -values(u)[rows], "jac": lambda u: -slopes(u)[rows]}
        ]

    minimize(
        lambda u: weights @ values(u),
        origin,
        jac=lambda u: weights @ slopes(u),
        method="SLSQP",
        bounds=Bounds(*np.where(abs(room) < 1e15, room, np.copysign(np.inf, room))),
        constraints=constraint("eq", np.append(held, equalities))
        + constraint("ineq", np.setdiff1d(inequalities, held)),
        options={"ftol": ACCURACY, "maxiter": max(100, origin.size)},
    )
