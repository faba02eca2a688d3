"""Helpers that cost little to compile, because only the kernel that calls them is finished.

numba gives every function a wrapper for Python, optimises it fully and makes machine code of it,
and does the last two again inside each caller. A `Helper` hands its caller LLVM code instead.

This builds on numba's internals and undocumented options, so it is only a short cut: `jit` takes it
on the versions in `jit.TESTED_ON`, and compiles through the public interface on any other.
"""

from typing import Any

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AbstractTemplate
from numba.extending import lower_builtin

KERNEL_OPTIONS = {"no_cfunc_wrapper": True}


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into other code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class Helper(CPUDispatcher):  # type: ignore[misc]
    """A function that is linked into compiled callers, and that Python calls like any `njit`."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        function = self.py_func
        self._unfinished: dict[tuple[Any, ...], Any] = {}

        def signature(_: Any, kinds: Any, named: Any) -> Any:
            pysig, kinds = self.fold_argument_types(kinds, named)
            return self._for_linking(tuple(kinds)).signature.replace(pysig=pysig)

        def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            code = self._for_linking(signature.args)
            context.add_linking_libs([code.library])
            return context.call_internal(builder, code.fndesc, signature, arguments)

        template = {"key": function, "generic": signature}
        self._as_callee = types.Function(type(function.__name__, (AbstractTemplate,), template))
        lower_builtin(function, types.VarArg(types.Any))(call)

    @property
    def _numba_type_(self) -> Any:
        return self._as_callee

    def _for_linking(self, kinds: tuple[Any, ...]) -> Any:
        """Compile the function for these types of arguments, but only as far as LLVM code."""
        if kinds not in self._unfinished:
            flags = compiler.Flags()
            self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            library = _Unfinished(self.targetctx.codegen(), self.__name__)
            self._unfinished[kinds] = compiler.compile_extra(
                self.typingctx, self.targetctx, self.py_func, kinds, None, flags, {}, library
            )
        return self._unfinished[kinds]


def helper(function: Any, options: dict[str, Any], allocates: bool) -> Helper:
    """Make a `Helper`. One that does not allocate is spared numba's counting of references."""
    return Helper(function, targetoptions={**options, **KERNEL_OPTIONS, "_nrt": allocates})
