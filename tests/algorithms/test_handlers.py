import math

import numpy as np
import pytest

from feasopt import Problem, minimize
from feasopt.algorithms import get_algorithm
from feasopt.algorithms.handlers import first_epsilon, survives
from feasopt.engine.driver import Driver
from feasopt.input_errors import InputError

HANDLERS = ["rules", "static", "dynamic", "death", "stochastic", "epsilon"]


def share_surviving(child, parent, progress=0.0, epsilon=0.0, trials=1, **changes):
    """How often the child replaces its parent. Each is an objective and a violation."""
    run = Driver(Problem(sum, [(0, 1)]), np.random.SFC64(1), 3000, 0.0).run
    run["evaluations"] = round(3000 * progress)
    p = get_algorithm("chde").parameters(changes).as_record()
    points = map(float, (*child, *parent))
    arguments = run, *points, p, float(epsilon)
    return np.mean([survives(*arguments) for _ in range(trials)])


@pytest.mark.parametrize(
    ("changes", "child", "parent", "expected"),
    [
        ({"handler": "rules"}, (0, 0.001), (9, 0), False),
        ({"handler": "rules"}, (9, 1), (0, 2), True),
        ({"handler": "static", "penalty": 10}, (0, 0.4), (5, 0), True),
        ({"handler": "static", "penalty": 10}, (0, 0.6), (5, 0), False),
        ({"handler": "static", "penalty": 10}, (0, 0.5), (5, 0), False),
        ({"handler": "static", "penalty": 10, "accept_ties": True}, (0, 0.5), (5, 0), True),
        ({"handler": "static", "penalty": 10}, (20, 1), (0, 2), False),
        ({"handler": "static"}, (math.inf, math.inf), (9, 9), False),
        ({"handler": "death"}, (1, 0), (2, 0), True),
        ({"handler": "death"}, (3, 0), (2, 0), False),
        ({"handler": "death"}, (0, 1e-9), (2, 0), False),
        ({"handler": "death"}, (9, 9), (1, 1), True),
    ],
)
def test_hand_made_pairs(changes, child, parent, expected):
    assert share_surviving(child, parent, **changes) == expected


@pytest.mark.parametrize(("progress", "penalty"), [(0, 1), (0.5, 10), (1, 100)])
def test_the_dynamic_penalty_grows_geometrically(progress, penalty):
    schedule = {"handler": "dynamic", "first_penalty": 1, "last_penalty": 100}
    assert share_surviving((0, 1), (1.01 * penalty, 0), progress, **schedule)
    assert not share_surviving((0, 1), (0.99 * penalty, 0), progress, **schedule)


@pytest.mark.parametrize(
    ("progress", "Sr"), [(0, 0.55), (1 / 6, 0.2875), (1 / 3, 0.025), (1, 0.025)]
)
def test_the_objective_decides_with_a_falling_probability(progress, Sr):
    def share(child, parent):
        return share_surviving(child, parent, progress, trials=4000, handler="stochastic")

    error = 4 * math.sqrt(Sr * (1 - Sr) / 4000)
    assert share((0, 1), (1, 0)) == pytest.approx(Sr, abs=error)
    assert share((1, 0), (0, 1)) == pytest.approx(1 - Sr, abs=error)
    assert share((0, 0), (1, 1)) == 1


@pytest.mark.parametrize(("progress", "level"), [(0, 32), (0.1, 1), (0.2, 0), (0.9, 0)])
def test_a_violation_up_to_epsilon_counts_as_none(progress, level):
    def wins(violation):
        return share_surviving((0, violation), (1, 0), progress, epsilon=32, handler="epsilon")

    assert wins(0.99 * level) and not wins(1.01 * level + 1e-300)


def test_epsilon_starts_at_a_fifth_of_the_population():
    assert first_epsilon(np.random.default_rng(0).permutation(np.arange(1.0, 61))) == 12
    assert first_epsilon(np.array([5.0, 0, 0, 7, 9, 9, 9, 9, 9, 9])) == 0


def last_points(algorithm, scale=1.0, **changes):
    """Minimise x² where x ≥ 1, whose multiplier is 2. Return the result and the last points."""
    points = []

    def inequalities(x):
        points.append(x[0])
        return 1 - x[0]

    problem = Problem(lambda x: scale * x[0] ** 2, [(-5, 5)], inequalities=inequalities)
    own = {"c": 0.95} if algorithm == "ses" else {"population": 20, "f_min": 0.8}
    return minimize(problem, algorithm, seed=1, max_evaluations=6000, **own, **changes), points[
        -200:
    ]


@pytest.mark.parametrize("algorithm", ["chde", "de", "ses"])
@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"handler": "static", "penalty": 1}, 0.5),  # the minimum of x² + R·(1 − x) is at R / 2
        ({"handler": "dynamic", "first_penalty": 1, "last_penalty": 1}, 0.5),
        ({"handler": "static", "penalty": 3}, 1),
        *(({"handler": handler}, 1) for handler in HANDLERS if handler != "stochastic"),
        ({"handler": "stochastic", "last_sr": 0}, 1),
    ],
)
def test_the_search_ends_outside_only_under_a_penalty_below_the_multiplier(
    algorithm, changes, limit
):
    result, points = last_points(algorithm, **changes)
    assert np.median(points) == pytest.approx(limit, abs=1e-3)
    assert result.feasible and result.x[0] >= 1  # the rules still choose what is reported


def test_the_scale_of_the_objective_moves_a_penalty_and_not_the_rules():
    def points(scale, **changes):
        return last_points("chde", scale, **changes)[1]

    assert points(1024) == points(1)
    plain = points(1, handler="static", penalty=4)
    assert points(1024, handler="static", penalty=4096) == plain
    assert points(1024, handler="static", penalty=4) != plain


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"handler": "statik"}, "handler: .*did you mean 'static'"),
        ({"handler": "static", "penalty": 0}, "penalty: should be greater than 0"),
        ({"handler": "static", "penalty": -1}, "penalty: should be greater than 0"),
        ({"penalty": 1e6}, "penalty: only the handler static uses it, and the handler is rules"),
        ({"handler": "dynamic", "penalty": 5}, "static uses it, and the handler is dynamic"),
        ({"handler": "death", "last_sr": 0}, "last_sr: only the handler stochastic"),
        ({"handler": "dynamic", "last_penalty": 5}, "first_penalty = 10000 exceeds last_penalty"),
    ],
)
@pytest.mark.parametrize("algorithm", ["chde", "ses"])
def test_a_wrong_setting_is_named(algorithm, changes, message):
    with pytest.raises(InputError, match=message):
        minimize("g06", algorithm, **changes)
