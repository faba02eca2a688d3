"""The optimisers of scipy and pymoo, plugged in by the lines of `docs/extending.md`."""

import re
import runpy

import numpy as np
import pytest
from support import ROOT, Spy

from feasopt import get_problem, minimize


def documented_search(library):
    page = (ROOT / "docs/extending.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)
    (code,) = (block for block in blocks if "def search" in block and f"from {library}" in block)
    namespace = {"minimize": minimize}
    exec(code, namespace)
    return namespace["search"]


@pytest.mark.slow
@pytest.mark.parametrize("library", ["scipy", "pymoo"])
def test_it_solves_a_problem_repeatably_and_pays_once_for_each_point(library):
    search = documented_search(library)
    spy = Spy(lambda x: x @ x, [(-2, 2)] * 3, lambda x: [1 - x[0]])
    result = minimize(spy.problem, search, max_evaluations=1_234)
    assert result.nfev == len(spy.points) == len(np.unique(spy.points, axis=0)) == 1_234
    assert result.feasible and result.fun == pytest.approx(1, abs=0.05)

    again, other = (minimize(spy.problem, search, max_evaluations=1_234, seed=s) for s in (1, 2))
    assert again.fun == result.fun != other.fun


@pytest.mark.parametrize("name", ["tank", "g06", "g11"])
def test_the_example_that_weighs_each_constraint_finds_the_optimum(name):
    search = runpy.run_path(ROOT / "examples/weights.py")["search"]
    tank = runpy.run_path(ROOT / "examples/tank.py")["problem"]
    problem = tank if name == "tank" else get_problem(name)
    result = minimize(problem, search, max_evaluations=20_000)
    assert result.feasible and result.fun == pytest.approx(problem.best_known, abs=1e-4)
