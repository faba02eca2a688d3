"""What a worker does with a user's file: describe what it defines, make a run, or sample ρ."""

import os
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NoReturn
from uuid import UUID, uuid4

import numba
import numpy as np
from numba.extending import is_jitted
from pydantic_core import to_jsonable_python

from feasopt import algorithms, problems
from feasopt.algorithms import custom
from feasopt.algorithms.base import Settings
from feasopt.compiling.fingerprint import PACKAGE, digest, files_digest, source_digest, source_files
from feasopt.core.problem import Problem
from feasopt.core.result import Result
from feasopt.experiment import rho
from feasopt.experiment.user_code import generators, local_files
from feasopt.experiment.user_code.imports import Imports, is_temporary
from feasopt.input_errors import InputError
from feasopt.problems.benchmark import Benchmark


@dataclass(frozen=True)
class UserFile:
    """All that a worker needs to load a user's file.

    Attributes:
        shown: The path as messages give it.
        defines: The name to take from the file, `problem` or `search`.
        folders: Where its imports are looked for, after the installed libraries.
        contents: The content of the file, and of each local file that it may import.
        digest: A digest of those contents, and of the parts of feasopt that they import.
        identity: New each time that the file is looked up, so that a later plan gets no worker
            which has loaded an earlier version of it, or of its data.
    """

    path: Path
    shown: str
    defines: str
    folders: tuple[str, ...]
    contents: dict[Path, bytes] = field(default_factory=dict, repr=False, compare=False)
    digest: str = field(default="", compare=False)
    identity: UUID = field(default_factory=uuid4)


@dataclass(frozen=True)
class SearchOutline:
    """What planning needs to know of a user's `search`. Its defaults are in JSON's types."""

    summary: str
    defaults: dict[str, Any]


_loaded: dict[tuple[Path, str], tuple[Imports, Any]] = {}


def _load(file: UserFile) -> tuple[Imports, Any]:
    """Return the file's imports, and its `Problem` or its `Algorithm`, executing it if need be."""
    if (file.path, file.defines) not in _loaded:
        imports = Imports(file.defines, file.folders, file.contents)
        try:
            module = imports.load(file.path)
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(file.path)]
            place = f"{file.shown}, line {lines[-1]}" if lines else file.shown
            raise InputError(f"{place}: {type(error).__name__}: {error}") from error
        _loaded[file.path, file.defines] = imports, _definition(file, vars(module), imports)
        _limit_numbas_threads()
    return _loaded[file.path, file.defines]


def _limit_numbas_threads() -> None:
    """Give numba as many threads as OpenMP has, unless the user has chosen a number.

    Setting `NUMBA_NUM_THREADS` would make a file's own `set_num_threads(2)` an error.
    """
    most = numba.config.NUMBA_NUM_THREADS
    if "NUMBA_NUM_THREADS" not in os.environ and numba.get_num_threads() == most:
        wanted = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0]
        numba.set_num_threads(min(int(wanted or 1), most))


def _definition(file: UserFile, namespace: dict[str, Any], imports: Imports) -> Any:
    if file.defines not in namespace:
        raise InputError(f"{file.shown} does not define `{file.defines}`")
    defined = namespace[file.defines]
    if file.defines == "search":
        if not callable(defined):
            raise InputError(f"{file.shown}: `search` must be a function")
        return custom.from_function(defined, Path(file.shown).stem)
    if not isinstance(defined, Problem):
        raise InputError(f"{file.shown}: `problem` must be a feasopt.Problem")
    problem = copy(defined)
    problem.name = Path(file.shown).stem
    return _wrapping(problem, imports.generators.first_call_as_import)


def _wrapping(problem: Problem, wrap: Callable[[Any], Any]) -> Problem:
    """Return the problem with its plain functions wrapped. Compiled ones import nothing."""
    functions: Any = tuple(
        function if function is None or is_jitted(function) else wrap(function)
        for function in problem.functions
    )
    problem = copy(problem)
    problem.functions = functions
    return problem


# Describing a file.


def describe(file: UserFile) -> tuple[UserFile, Problem | SearchOutline]:
    """Return the file with its contents and digest, and an outline of what it defines."""
    imports, defined = _load(file)
    found = local_files.with_all_imports(imports.files_used(file.path.parent))
    contents = {path: content for path, content in found.items() if not is_temporary(path)}
    described = replace(file, contents=contents, digest=_digest(contents, file.path.parent))
    if isinstance(defined, Problem):
        return described, _without_functions(defined)
    defaults = {name: _as_json(value) for name, value in defined.defaults}
    return described, SearchOutline(defined.summary, defaults)


def _digest(contents: dict[Path, bytes], folder: Path) -> str:
    """Return a digest that survives moving the files together, or changing their line endings."""
    named = {
        (os.path.relpath(file, folder), content.replace(b"\r\n", b"\n"))
        for file, content in contents.items()
    }
    imported = {other for file in contents if file.suffix == ".py" for other in source_files(file)}
    of_feasopt = files_digest(file for file in imported if file.is_relative_to(PACKAGE))
    return digest(sorted(named), of_feasopt, source_digest(generators.__file__))


def only_in_worker(*_: object, **__: object) -> NoReturn:
    """Stands in for a user's function in the process that plans the runs."""
    raise RuntimeError("a user's functions are loaded only in workers; use records.perform")


def _without_functions(problem: Problem) -> Problem:
    """Return a problem that has the same data, and that unpickles without the user's modules."""
    kind: type[Problem] = Benchmark if isinstance(problem, Benchmark) else Problem
    outline = kind(only_in_worker, np.transpose(problem._box_as_given))
    for name in vars(outline).keys() - {"functions", "_labels"}:
        setattr(outline, name, getattr(problem, name))
    _, g, h = (None if function is None else only_in_worker for function in problem.functions)
    outline.functions = only_in_worker, g, h
    return outline


def _as_json(default: Any) -> Any:
    """Return a parameter's default as a record states it. A function is stated by its name."""

    def other(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        return getattr(value, "__name__", type(value).__name__)

    return to_jsonable_python(default, fallback=other)


# Running it.


def solve(
    algorithm_source: UserFile | str,
    algorithm_name: str,
    problem_source: UserFile | str,
    settings: Settings,
    seed: int,
) -> Result:
    """Make one run. A source is a user's file, or the name of a built-in.

    `algorithm_name` is the name that the algorithm goes by, which decides its random numbers.
    `settings.parameters` is a dict.
    """
    problem, values = _problem(problem_source), settings.parameters
    if isinstance(algorithm_source, str):
        algorithm = algorithms.get_algorithm(algorithm_source)
    else:
        imports, algorithm = _load(algorithm_source)
        # A default that the config leaves alone arrives as itself, and not in its JSON form.
        defaults = {name: _as_json(value) for name, value in algorithm.defaults}
        values = {name: value for name, value in values.items() if value != defaults[name]}
        if isinstance(problem_source, UserFile):
            algorithm = replace(algorithm, search=imports.around(algorithm.search))
            problem = _wrapping(problem, _load(problem_source)[0].around)
    algorithm = replace(algorithm, name=algorithm_name)
    settings = replace(settings, parameters=algorithm.parameters(values))
    with _running((algorithm_name, problem.name, seed), algorithm_source, problem_source):
        return algorithm.solve(problem, settings, seed)


def count_feasible(file: UserFile, samples: int, tolerance: float, seed: int) -> int:
    """Sample ρ for a user's problem."""
    problem = _problem(file)
    with _running(("rho", problem.name, seed), file):
        return rho.count_feasible(problem, samples, tolerance, seed)


def constraints_at(file: UserFile, x: list[float], seed: int) -> list[list[float]]:
    """Return the inequalities and the equalities of a user's problem at one point."""
    problem = _problem(file)
    with _running(("constraints", problem.name, seed), file):
        return [problem._call(which, np.array(x)).tolist() for which in (1, 2)]


def _problem(source: UserFile | str) -> Problem:
    return problems.get_problem(source) if isinstance(source, str) else _load(source)[1]


@contextmanager
def _running(run: generators.RunName, *sources: UserFile | str) -> Iterator[None]:
    """Seed the generators before a run, and check afterwards that its key covers its imports.

    The last file's imports are left in place, since numba needs a problem's to compile it. A file
    whose own generator the run has drawn from is unloaded, so that the next run imports it afresh.
    """
    files = [source for source in sources if isinstance(source, UserFile)]
    for file in files:
        imports, _ = _load(file)
        imports.activate()
        imports.generators.seed_for(run)
    generators.seed_globals(run)
    try:
        yield
    except BaseException as error:
        raise InputError(_explain(error)) from None
    else:
        for file in files:
            _refuse_imports_outside_the_key(file)
    finally:
        for file in files:
            if _load(file)[0].generators.need_fresh_import():
                _loaded.pop((file.path, file.defines))[0].unload()


def _explain(error: BaseException) -> str:
    """Say what went wrong in a run, with the part of the traceback that is not feasopt's own."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        return f"a function called sys.exit({error.code!r})"
    report = traceback.TracebackException.from_exception(error)
    frames = report.stack
    while frames and not local_files.is_local(frames[0].filename):
        del frames[0]
    report.__notes__ = [note for note in report.__notes__ or () if "best_so_far" not in note]
    return f"a function raised {type(error).__name__}\n{''.join(report.format()).rstrip()}"


def _refuse_imports_outside_the_key(file: UserFile) -> None:
    imports, _ = _load(file)
    for path, content in imports.files_used(file.path.parent).items():
        if path not in file.contents:
            raise InputError(
                f"{file.shown} loaded {path} in a way that cannot be read from its source, so an "
                f"edit of that file would go unnoticed; import it at the top of {file.shown}"
            )
        if content != file.contents[path]:
            raise InputError(f"{path} has changed since this command began; run the command again")
