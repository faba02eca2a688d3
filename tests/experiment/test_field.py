"""The field benchmark counts every solver's evaluations alike."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from feasopt.analysis.runs import field
from feasopt.experiment.field import design, problems
from feasopt.experiment.field.counting import CountedProblem, SolverStopped
from feasopt.experiment.field.runs import evaluations_to_solve


def problem(target, calls):
    """The least x0 + x1 with x0 >= 0.25 and x1 = 0.5 is 0.7499, at the tolerance."""

    def evaluate(x):
        calls.append(x)
        return x.sum(), np.array([0.25 - x[0]]), np.array([x[1] - 0.5])

    return problems.FieldProblem("line", np.zeros(2), np.ones(2), evaluate, target)


def test_only_a_feasible_point_solves_and_a_recent_one_is_free():
    counted = CountedProblem(problem(0.76, []), 10)
    for x in ([0.2, 0.5], [0.2, 0.5], [0.25, 0.4], [0.3, 0.5]):
        counted(np.array(x))
    assert (counted.evaluations, counted.solved) == (3, False)
    with pytest.raises(SolverStopped):
        counted(np.array([0.25, 0.5]))
    assert (counted.evaluations, counted.solved) == (4, True)


@pytest.mark.slow
@pytest.mark.parametrize("solver", design.LABELS)
def test_each_solver_can_win_and_is_held_to_its_budget(solver):
    assert 0 < evaluations_to_solve(solver, problem(0.8, []), 5000, seed=1) <= 5000
    calls = []
    assert evaluations_to_solve(solver, problem(0.7, calls), 60, seed=1) is None
    # Ours look once for equalities, and count a point that they meet again, which others get free.
    assert 55 <= len(calls) <= 61 if solver.startswith("chde") else len(calls) == 60


def test_the_targets_are_the_known_optima():
    pytest.importorskip("pygmo")
    assert problems.cec2006(6).target == pytest.approx(-6961.813876 + 1e-4, abs=1e-6)
    pytest.importorskip("cocoex")
    sphere = problems.coco(1, 2, instance=1)
    assert evaluations_to_solve("slsqp", sphere, 500, seed=1)
    beyond = problems.FieldProblem(**vars(sphere) | {"target": sphere.target - 2e-6})
    assert evaluations_to_solve("slsqp", beyond, 500, seed=1) is None


def test_the_third_for_slow_solvers_is_balanced():
    assert set(Counter((k - 1) // 6 for k in design.THIRD).values()) == {2}
    assert set(Counter((k - 1) % 6 for k in design.THIRD).values()) == {3}


def test_a_peer_is_compared_within_its_own_budget_and_its_wins_are_named():
    rows = [
        ("a", "chde_sqp", 1000, 400), ("b", "chde_sqp", 1000, 100), ("c", "chde_sqp", 1000, None),
        ("a", "slsqp", 200, None), ("b", "slsqp", 200, 40), ("c", "slsqp", 200, 160),
    ]  # fmt: skip
    runs = pd.DataFrame(rows, columns=["problem", "solver", "budget", "evaluations"])
    runs = runs.assign(group="g", seed=1, solved=runs.evaluations.notna())
    summary = field.summary(runs).set_index("solver")[["solved", "ours_solved", "evaluations"]]
    assert summary.T.to_dict("list") == {"chde_sqp": [2, 2, 200], "slsqp": [2, 1, 80]}
    wins = field.peer_wins(runs)
    assert dict(zip(wins.problem, wins.how, strict=True)) == {"b": "sooner", "c": "solves more"}
