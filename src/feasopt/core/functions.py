"""A user's function together with its extra arguments."""

import inspect
from collections.abc import Callable
from typing import Any

from feasopt.compiling.jit import Floats
from feasopt.core.values import as_values, refuse_hidden_booleans


def accepts(function: Callable[..., Any], count: int) -> bool:
    """Whether it can be called with so many positional arguments; true if it does not tell."""
    try:
        signature = inspect.signature(getattr(function, "py_func", function))
    except (TypeError, ValueError):
        return True
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True


class Call:
    """`function(x, *args)`. Anything but a tuple, or a list that fits, is a single argument."""

    def __init__(self, function: Callable[..., Any], role: str, args: Any = ()) -> None:
        args = () if args is None else args
        several = isinstance(args, list) and accepts(function, 1 + len(args))
        self.function, self.role = function, role
        self.args = tuple(args) if several or isinstance(args, tuple) else (args,)
        self._unchecked = hasattr(function, "py_func")

    def __call__(self, x: Floats) -> Any:
        returned = self.function(x.copy(), *self.args)
        if self._unchecked and isinstance(returned, list):
            source = self.function.py_func  # type: ignore[attr-defined]
            refuse_hidden_booleans(source, self.role, x.copy(), *self.args)
        self._unchecked = False
        return returned

    def values(self, x: Floats) -> Floats:
        return as_values(self(x), self.role)

    def simplified(self) -> Callable[[Floats], Any]:
        """The bare function where that does the same, so that a compiled one stays compiled."""
        return self if self.args else self.function
