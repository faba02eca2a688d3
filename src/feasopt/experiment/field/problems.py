"""The problems of the field benchmark, as others implemented them."""

from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from feasopt.compiling.jit import Floats
from feasopt.experiment.field.design import INSTANCE

CEC_PRECISION, COCO_PRECISION = 1e-4, 1e-6
_NONE = np.empty(0)


@dataclass(frozen=True)
class FieldProblem:
    """A problem that counts as solved by a feasible point whose objective is at most `target`."""

    name: str
    lower: Floats
    upper: Floats
    evaluate: Callable[[Floats], tuple[float, Floats, Floats]]  # objective, g <= 0, h = 0
    target: float


def cec2006(number: int) -> FieldProblem:
    """Return one of g01 to g24, as pygmo implements it."""
    import pygmo

    definition = pygmo.cec2006(number)
    problem = pygmo.problem(definition)
    first = 1 + problem.get_nec()

    def evaluate(x: Floats) -> tuple[float, Floats, Floats]:
        values = problem.fitness(x)
        return values[0], values[first:], values[1:first]

    lower, upper = problem.get_bounds()
    best = evaluate(definition.best_known())[0]
    return FieldProblem(f"g{number:02}", lower, upper, evaluate, best + CEC_PRECISION)


def coco(number: int, variables: int, instance: int = INSTANCE) -> FieldProblem:
    """Return one of COCO's `bbob-constrained` problems.

    This changes the working directory for a moment, so no other thread may be running.
    """
    import cocoex

    options = f"dimensions: {variables} function_indices: {number}"
    suite = cocoex.Suite("bbob-constrained", f"instances: {instance}", options)
    problem = suite.get_problem(0)
    with TemporaryDirectory() as folder, chdir(folder):
        problem._best_parameter("print")  # COCO gives its optimum away only as a file
        best = problem(np.loadtxt(next(Path(folder).iterdir())))

    def evaluate(x: Floats) -> tuple[float, Floats, Floats]:
        return problem(x), problem.constraint(x), _NONE

    lower, upper = problem.lower_bounds, problem.upper_bounds
    return FieldProblem(f"f{number:02}", lower, upper, evaluate, best + COCO_PRECISION)
