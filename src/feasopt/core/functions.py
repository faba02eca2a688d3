"""A user's function together with its extra arguments."""

import inspect
from collections.abc import Callable
from typing import Any

from feasopt.compiling.jit import Floats
from feasopt.core.values import as_values, refuse_hidden_booleans


def accepts(function: Callable[..., Any], count: int) -> bool:
    """Whether a function takes so many positional arguments. One without a signature passes."""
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
    """A function of `x` alone, which calls a user's `function(x, *args)`.

    `args` is one argument, unless it is a tuple, or a list whose length fits the function.
    """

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
        """Call the function, and return its values as a flat array."""
        return as_values(self(x), self.role)

    def simplified(self) -> Callable[[Floats], Any]:
        """Return the bare function if it has no `args`, so that a compiled one stays compiled."""
        return self if self.args else self.function
