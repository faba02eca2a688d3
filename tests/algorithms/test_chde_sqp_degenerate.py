"""The default solver at minima where more constraints are active than there are variables."""

import runpy
import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
from support import ROOT

from feasopt import minimize
from feasopt.algorithms.chde_sqp import slsqp

BENCHMARK = ROOT / "benchmarks/degenerate.py"
KINDS = runpy.run_path(str(BENCHMARK))["KINDS"]


@pytest.mark.slow
def test_random_convex_problems_are_solved_and_python_survives():
    """A child process solves them, so that an abort fails this test and no other."""
    sizes = ["8", "40", "100"]
    command = [sys.executable, BENCHMARK, "--seeds", "1", "--sizes", *sizes]
    child = subprocess.run(command, capture_output=True, text=True)
    assert child.returncode == 0, child.stdout + child.stderr
    assert child.stdout.count("solved:") == len(KINDS) * len(sizes)


@pytest.fixture
def equality_counts(monkeypatch):
    """For each call of SLSQP, the number of equalities. Too many fail before they can do harm."""
    counts = []

    def checked(objective, start, *, constraints, **options):
        counts.append(sum(each["fun"](start).size for each in constraints if each["type"] == "eq"))
        assert counts[-1] <= start.size
        return scipy.optimize.minimize(objective, start, constraints=constraints, **options)

    monkeypatch.setattr(slsqp, "minimize", checked)
    return counts


@pytest.mark.parametrize(("equalities", "held"), [(9, 0), (0, 9), (3, 3), (4, 4), (9, 9)])
def test_slsqp_gets_no_more_equalities_than_variables(equality_counts, equalities, held):
    slopes = np.random.default_rng(1).normal(size=(1 + equalities + held, 4))
    rows = np.arange(len(slopes))
    slsqp.run_slsqp(
        slopes.dot,
        lambda u: slopes,
        weights=np.ones(rows.size),
        equalities=rows[1 : 1 + equalities],
        inequalities=rows[1 + equalities :],
        room=np.outer([-1, 1], np.ones(4)),
    )
    assert equality_counts == [4]


@pytest.mark.slow
def test_a_chain_of_equalities_on_active_inequalities(equality_counts):
    result = minimize(
        lambda x: 3 + 2 * x[1:].sum() + (x[0] - 0.5) ** 2,
        [(-3, 3)] * 40,
        equalities=lambda x: x[2:] - x[1:-1],
        inequalities=lambda x: -x[1:],
        max_evaluations=4000,
    )
    assert result.success and result.fun == pytest.approx(3)
    assert max(equality_counts) >= 38


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_equalities_are_met_where_all_their_variables_end_at_zero(equality_counts, seed):
    result = minimize(
        lambda x: 3 + x[1:].sum() + (x[0] + 2) ** 4,
        [(-3, 3)] * 70,
        equalities=lambda x: x[2:] - x[1],
        inequalities=lambda x: -x[1:],
        max_evaluations=2000,
        seed=seed,
    )
    assert result.success and result.fun == pytest.approx(3) and result.maxcv < 1e-15


CONTRADICTIONS = {
    "two levels": lambda x, gap: [x[1] - gap, x[1] - 2 * gap, x.sum() - 1],
    "a negative total": lambda x, gap: [x[1] + x[2] + gap, x.sum() - 1],
    "a cycle with a leak": lambda x, gap: [x[1] - x[2], x[2] - x[3], x[3] - x[1] - gap],
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
@pytest.mark.parametrize(("size", "gap"), [(1, 1e-9), (1, 1e-13), (1e-20, 1e-30)])
def test_a_tiny_contradiction_among_variables_near_zero_stays_infeasible(name, size, gap):
    result = minimize(
        lambda x: x[1:].sum() / size,
        [(-4 * size, 4 * size)] * 4,
        equalities=lambda x: size * np.array(CONTRADICTIONS[name](x / size, gap / size)),
        inequalities=lambda x: -x[1:],
        max_evaluations=600,
    )
    assert not result.feasible
