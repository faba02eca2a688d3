"""Finding a problem or an algorithm: a built-in by its name, or a user's by its Python file."""

import re
from dataclasses import dataclass
from pathlib import Path

from feasopt import algorithms, problems
from feasopt.algorithms import custom
from feasopt.algorithms.base import Algorithm
from feasopt.compiling.fingerprint import PACKAGE, digest, source_digest
from feasopt.core.problem import Problem
from feasopt.experiment.user_code import files
from feasopt.experiment.user_code.in_worker import UserFile, only_in_worker
from feasopt.file_io import expand_home
from feasopt.input_errors import InputError
from feasopt.search_path import locate


@dataclass(frozen=True)
class ProblemEntry:
    """A problem, and where it comes from.

    Attributes:
        problem: If it is a user's, it has its bounds and other data here, but not its functions.
        argument: What names it in a config or on a command line.
        source_digest: A digest of all the source that its results depend on.
        file: The user's file, from which a worker loads it. None for a built-in.
    """

    problem: Problem
    argument: str
    source_digest: str
    file: UserFile | None = None


@dataclass(frozen=True)
class AlgorithmEntry:
    """An algorithm, and where it comes from, with the attributes of a `ProblemEntry`.

    Attributes:
        variant: The name of a second setting of the algorithm, from the config's `variants`. It
            draws the same random numbers as the algorithm, so `feasopt run --set` repeats its runs.
    """

    algorithm: Algorithm
    argument: str
    source_digest: str
    file: UserFile | None = None
    variant: str = ""

    @property
    def name(self) -> str:
        """The name under which its runs are stored and reported."""
        return self.variant or self.algorithm.name


def is_plain_name(name: str) -> bool:
    """Whether a name starts with a letter, and has only letters, digits and underscores."""
    return re.fullmatch(r"[A-Za-z]\w*", name, flags=re.ASCII) is not None


def _checked_path(argument: str, taken_names: tuple[str, ...]) -> Path:
    """Find a user's file, and refuse it unless its name can be that of a problem or algorithm."""
    path = locate(expand_home(argument))
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if not is_plain_name(path.stem):
        raise InputError(f"{path}: name the file with letters, digits and underscores only")
    if path.stem.lower() in taken_names:
        raise InputError(f"{path}: the name {path.stem} is taken by a built-in; rename the file")
    return path


def find_problem(argument: str) -> ProblemEntry:
    """Return the built-in problem of this name, or the `problem` of this Python file."""
    if not argument.endswith(".py"):
        problem = problems.get_problem(argument)
        source = PACKAGE / "problems" / f"{problem.name}.py"
        return ProblemEntry(problem, problem.name, source_digest(source))
    # The names g14 to g24 stay free, as users had files of those names before they were built in.
    file, problem = files.describe(str(_checked_path(argument, problems.NAMES)), "problem")
    return ProblemEntry(problem, argument, file.digest, file)


def find_algorithm(argument: str) -> AlgorithmEntry:
    """Return the built-in algorithm of this name, or the `search` of this Python file."""
    if not argument.endswith(".py"):
        algorithm = algorithms.get_algorithm(argument)
        return AlgorithmEntry(algorithm, algorithm.name, source_digest(algorithm.source))
    path = _checked_path(argument, (*algorithms.NAMES, "problem"))
    file, outline = files.describe(str(path), "search")
    algorithm = custom.from_defaults(only_in_worker, path.stem, outline.summary, outline.defaults)
    sources = digest(file.digest, source_digest(custom.__file__))
    return AlgorithmEntry(algorithm, argument, sources, file)
