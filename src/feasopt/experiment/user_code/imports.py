"""Giving each user's file imports of its own, and noting which local files it executes.

One run may join an algorithm and a problem that each import another `data.py`. So each file has its
own `sys.path` and its own entries in `sys.modules`, which are put in place whenever its code runs.
This changes Python's import system for good, and is therefore for workers only.
"""

import inspect
import os
import re
import sys
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

from feasopt.experiment.user_code import generators
from feasopt.experiment.user_code.local_files import content_of, files_along, is_local

ROOT_PACKAGE = "feasopt_user"  # stands in for the package of a file that `import` cannot reach

_WORKERS_PATH = list(sys.path)
_temporary: list[str] = []  # the files and folders that `tempfile` has made in this process


class Imports:
    """The search path and the modules of one user's file.

    Args:
        role: Tells this file's random generators from those of the run's other file.
        folders: Where its imports are looked for, after the installed libraries.
        planned: Each file's content when the runs were planned. It is executed in place of what is
            on the disk, so that an edit during a long workflow cannot change a run's result
            without changing the key under which it is stored.
    """

    def __init__(self, role: str, folders: Sequence[str], planned: dict[Path, bytes]) -> None:
        self._path = list(dict.fromkeys([*_WORKERS_PATH, *folders]))
        self._planned = planned
        self._executed: dict[Path, bytes] = {}
        self._modules: dict[str, ModuleType] = {}
        self._module_count = 0  # of `sys.modules`, when `_modules` was last up to date
        self._file = Path()
        self.generators = generators.Generators(role)

    def activate(self) -> "Imports":
        """Put these imports in place, and return those that were in place before."""
        global _active
        previous = _active
        if previous is not self:
            previous._path = sys.path
            for name in previous._own_modules():
                sys.modules.pop(name, None)
            sys.modules.update(self._modules)
            sys.path, self._module_count, _active = self._path, len(sys.modules), self
        return previous

    def around(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap a function, so that these imports are in place during each call of it."""

        def wrapped(*arguments: Any, **keywords: Any) -> Any:
            previous = self.activate()
            try:
                return function(*arguments, **keywords)
            finally:
                previous.activate()

        return wrapped

    def load(self, file: Path) -> ModuleType:
        """Execute the user's file, under a name that other processes can import if it has one."""
        _watch_imports()
        self.activate()
        generators.seed_globals(generators.IMPORTING)
        self._file, alias = file, f"{ROOT_PACKAGE}_{file.stem}"  # old caches of numba hold this
        if name := _importable_name(file, self._source_of(file)):
            module = sys.modules[alias] = import_module(name)
            return module
        root = _root_of_package(file)
        package = sys.modules[ROOT_PACKAGE] = ModuleType(ROOT_PACKAGE)
        package.__path__ = [str(root)]
        module = sys.modules[alias] = ModuleType(alias)
        module.__file__ = str(file)
        module.__package__ = ".".join([ROOT_PACKAGE, *file.parent.relative_to(root).parts])
        self.execute(file, module)
        return module

    def unload(self) -> None:
        """Forget every module that was executed for this file, even one on `PYTHONPATH`."""
        self.activate()
        for name, module in sys.modules.copy().items():
            if (file := _file_of(module) or "").endswith(".py") and Path(file) in self._executed:
                del sys.modules[name]

    def files_used(self, beside: Path) -> dict[Path, bytes]:
        """Return the content of each local file that has been executed, except generated ones."""
        self.activate()
        for module in self._own_modules().values():  # compiled modules show only here
            if file := _file_of(module):
                self.note(Path(file))
        used = self._executed.items()
        return {file: content for file, content in used if not _is_generated(file, beside)}

    def _source_of(self, file: Path) -> bytes:
        return self._planned[file] if file in self._planned else file.read_bytes()

    def note(self, file: Path) -> None:
        """Note a file that was executed by other means than an import statement."""
        if file not in self._executed and file.is_file():
            self._executed[file] = content_of(file)

    def execute(self, file: Path, module: ModuleType) -> None:
        """Execute a module from its source, since Python's bytecode cache can miss an edit."""
        source = self._executed[file] = self._source_of(file)
        name = f"{ROOT_PACKAGE}_{file.stem}" if file == self._file else module.__name__
        with self.generators.importing():
            exec(compile(source, file, "exec", dont_inherit=True), vars(module))
            self.generators.name_variables(module, name)

    def _own_modules(self) -> dict[str, ModuleType]:
        """Return the modules that belong to this file alone. These imports must be in place."""
        if len(sys.modules) != self._module_count:
            modules = sys.modules.copy().items()
            self._modules = {name: module for name, module in modules if _is_own(name, module)}
            self._module_count = len(sys.modules)
        return self._modules


_active = Imports("", [], {})  # until a file is loaded, the worker's own


def _file_of(module: object) -> str | None:
    return inspect.getattr_static(module, "__file__", None)  # this wakes no lazy module


def _is_own(name: str, module: object) -> bool:
    """Whether a module is local, and not one that every file finds alike, as on `PYTHONPATH`."""
    file = _file_of(module)
    if not any(map(is_local, [file] if file else inspect.getattr_static(module, "__path__", ()))):
        return False
    top = name.partition(".")[0]
    common = PathFinder.find_spec(top, _WORKERS_PATH)
    return not (common and common.origin and common.origin == _file_of(sys.modules.get(top)))


def is_temporary(file: Path) -> bool:
    """Whether this process has made the file, or a folder above it, with `tempfile`."""
    return any(map(file.is_relative_to, _temporary))


def _is_generated(file: Path, beside: Path) -> bool:
    """Whether a file is in a temporary or hidden folder, where libraries put generated code."""
    way = Path(os.path.relpath(file, beside)).parts
    is_hidden = any(part.startswith(".") and part != ".." for part in way)
    return is_hidden or is_temporary(file)


def _importable_name(file: Path, source: bytes) -> str | None:
    """Return the name by which `import` finds the file, in its package if it lies in one.

    It has none if a library has taken that name, or if it imports from above its package.
    """
    folders = [folder for folder in file.parents if not Path.cwd().is_relative_to(folder)]
    packages = [*takewhile(lambda folder: (folder / "__init__.py").exists(), folders)]
    sys.path.append(str(file.parents[len(packages)]))
    name = ".".join([*(package.name for package in reversed(packages)), file.stem])
    reaches_above = re.search(rb"\bfrom\s*\.{%d}[\w. ]*import\b" % (len(packages) + 1), source)
    return name if is_local(file) and file in files_along(name) and not reaches_above else None


def _root_of_package(file: Path) -> Path:
    """Return the highest folder that a relative import in this file can reach."""
    root = file.parent
    while root != root.parent and "." not in root.name:
        if not ((root / "__init__.py").exists() or Path.cwd() in root.parents):
            break
        root = root.parent
    return root


class _LocalLoader(SourceFileLoader):
    """Loads a user's module from the content that it had when the runs were planned."""

    def exec_module(self, module: ModuleType) -> None:
        _active.execute(Path(self.path), module)


class _LocalFinder:
    """Finds modules as Python does, and has the local ones loaded through the active imports."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec and isinstance(spec.loader, SourceFileLoader) and is_local(spec.loader.path):
            spec.loader = _LocalLoader(name, spec.loader.path)
        return spec


def _on_audit_event(event: str, arguments: tuple[Any, ...]) -> None:
    """Note each temporary file, and each file that is run by its path, as with `runpy`."""
    if event == "exec":
        file = getattr(arguments[0], "co_filename", "")
        if file.endswith(".py") and is_local(file):
            _active.note(Path(file).absolute())
    elif event in ("tempfile.mkdtemp", "tempfile.mkstemp"):
        _temporary.append(os.fsdecode(arguments[0]))


@cache
def _watch_imports() -> None:
    """Hook into Python's imports, so that no local file is executed without being in the key."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _LocalFinder())
    sys.addaudithook(_on_audit_event)
