"""Which files belong to a user's code, and which of them it may import later.

An import inside a function happens only during a run, but the run's key is needed before. So such
imports are read from the source.
"""

import ast
import hashlib
import importlib.util
import os
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from feasopt.compiling.fingerprint import PACKAGE

_LIBRARIES = [PACKAGE, *(Path(sysconfig.get_path(n)).resolve() for n in ("stdlib", "platstdlib"))]


@cache
def is_local(path: str | Path) -> bool:
    """Whether a file or folder exists outside Python, feasopt and the installed libraries."""
    real = Path(os.path.realpath(path))
    is_installed = {"site-packages", "dist-packages"} & {*real.parts}
    return not is_installed and not any(map(real.is_relative_to, _LIBRARIES)) and real.exists()


def content_of(path: Path) -> bytes:
    """Return the source of a Python file, or only a checksum of a compiled module."""
    content = path.read_bytes()
    return content if path.suffix == ".py" else hashlib.sha256(content).digest()


def with_all_imports(contents: dict[Path, bytes]) -> dict[Path, bytes]:
    """Add the local files that these files' import statements name, at any depth.

    Names are looked up on the present `sys.path`. Nothing is imported.
    """
    contents, pending = dict(contents), list(contents)
    while pending:
        file = pending.pop()
        for imported in _imported_by(file, contents[file]):
            if imported not in contents and imported.is_file() and is_local(imported):
                contents[imported] = content_of(imported)
                pending.append(imported)
    return contents


def _imported_by(file: Path, source: bytes) -> Iterator[Path]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # a compiled module, or a file that fails if it is imported
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from files_along(alias.name)
        elif isinstance(node, ast.ImportFrom):
            start = [file.parents[min(node.level, len(file.parents)) - 1]] if node.level else None
            yield from (folder / "__init__.py" for folder in start or ())
            for alias in node.names:
                yield from files_along(f"{node.module or ''}.{alias.name}".lstrip("."), start)
        elif isinstance(node, ast.FunctionDef | ast.Lambda):
            for inner in ast.walk(node):
                if isinstance(inner, ast.Call):
                    yield from _imported_by_call(file, inner)


def _imported_by_call(file: Path, call: ast.Call) -> Iterable[Path]:
    """Return the files that a call of `import_module` or `__import__` may load.

    If the module's name is computed, it may be any in the file's folder or one level below.
    """
    function = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
    if function not in ("import_module", "__import__"):
        return ()
    match call.args:
        case [ast.Constant(str(name))] if not name.startswith("."):
            return files_along(name)
    return [*file.parent.glob("*.py"), *file.parent.glob("*/*.py")]


def files_along(name: str, start: list[Path] | None = None) -> Iterator[Path]:
    """Yield the files of `a`, `a.b` and `a.b.c`. A relative name is looked up in `start`."""
    folders = start
    for part in name.split("."):
        spec = None
        if part == "*":
            yield from (file for folder in folders or () for file in folder.glob("*.py"))
        elif folders is not None:
            spec = PathFinder.find_spec(part, [str(folder) for folder in folders])
        else:
            with suppress(ImportError, ValueError):
                spec = importlib.util.find_spec(part)
        if spec is None:
            return
        if spec.has_location and spec.origin:
            yield Path(spec.origin)
        folders = [Path(each) for each in spec.submodule_search_locations or () if is_local(each)]
