"""The types of what a user may give as a part of a problem.

scipy's and pandas' classes are described by their attributes, so that neither is imported.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol, SupportsFloat, TypeAlias

from numpy.typing import ArrayLike


class Limited(Protocol):
    """scipy's `Bounds`, `LinearConstraint` or `NonlinearConstraint`."""

    @property
    def lb(self) -> Any: ...

    @property
    def ub(self) -> Any: ...


class DataFrameLike(Protocol):
    """pandas' `DataFrame`, or a class with the same attributes."""

    @property
    def columns(self) -> Any: ...

    def to_numpy(self) -> Any: ...


# Called as `function(x, *args)`.
UserFunction: TypeAlias = Callable[..., SupportsFloat | Sequence[SupportsFloat] | ArrayLike]
BoundsLike: TypeAlias = Iterable[Iterable[SupportsFloat | None]] | Limited | DataFrameLike
ScipyConstraint: TypeAlias = Limited | Mapping[str, object]
ScipyConstraints: TypeAlias = ScipyConstraint | Sequence[ScipyConstraint]
ConstraintFunctions: TypeAlias = (
    UserFunction | ScipyConstraint | Sequence[UserFunction | ScipyConstraint]
)
