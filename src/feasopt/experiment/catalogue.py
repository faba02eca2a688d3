"""Finding a problem or an algorithm: built in by its name, or a user's by its Python file."""

import re
import sys
import traceback
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from feasopt import algorithms, problems
from feasopt.algorithms import custom
from feasopt.algorithms.base import Algorithm
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
from feasopt.core.problem import Problem
from feasopt.file_io import expand_home
from feasopt.input_errors import InputError
from feasopt.search_path import locate


@dataclass(frozen=True)
class ProblemEntry:
    problem: Problem
    argument: str  # what names it on a command line
    source_digest: str


@dataclass(frozen=True)
class AlgorithmEntry:
    algorithm: Algorithm
    argument: str
    source_digest: str


def _load(file: str, attribute: str, taken: tuple[str, ...]) -> tuple[str, Any]:
    """The name that a user's file goes by, and the object that it defines."""
    path = Path(file)
    if not path.is_file():
        raise InputError(f"there is no file {file}")
    if not re.fullmatch(r"[A-Za-z]\w*", path.stem, flags=re.ASCII):
        raise InputError(f"{file}: name the file with letters, digits and underscores only")
    if path.stem.lower() in taken:
        raise InputError(f"{file}: the name {path.stem} is taken by a built-in; rename the file")
    if str(path.resolve().parent) not in sys.path:  # it may import the files beside it
        sys.path.append(str(path.resolve().parent))
    # Not imported: Python's bytecode cache can miss an edit made within the same second.
    module = sys.modules[f"feasopt_user_{path.stem}"] = ModuleType(f"feasopt_user_{path.stem}")
    module.__file__, namespace = file, vars(module)
    try:
        exec(compile(path.read_bytes(), file, "exec"), namespace)
    except (Exception, SystemExit) as error:
        lines = [
            at.lineno for at in traceback.extract_tb(error.__traceback__) if at.filename == file
        ]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    if attribute not in namespace:
        raise InputError(f"{file} does not define `{attribute}`")
    return path.stem, namespace[attribute]


def find_problem(argument: str) -> ProblemEntry:
    if not argument.endswith(".py"):
        problem = problems.get_problem(argument)
        source = PACKAGE / "problems" / f"{problem.name}.py"
        return ProblemEntry(problem, problem.name, source_digest(source))
    file = str(locate(expand_home(argument)))
    name, own = _load(file, "problem", problems.NAMES)
    if not isinstance(own, Problem):
        raise InputError(f"{argument}: `problem` must be a feasopt.Problem")
    own = copy(own)
    own.name = name
    return ProblemEntry(own, argument, source_digest(file))


def find_algorithm(argument: str) -> AlgorithmEntry:
    if not argument.endswith(".py"):
        algorithm = algorithms.get_algorithm(argument)
        return AlgorithmEntry(algorithm, algorithm.name, source_digest(algorithm.source))
    file = str(locate(expand_home(argument)))
    name, search = _load(file, "search", (*algorithms.NAMES, "problem"))
    sources = digest(source_digest(file), source_digest(custom.__file__))
    return AlgorithmEntry(custom.from_function(search, name), argument, sources)
