import itertools

import numpy as np
import pytest
from scipy import stats
from support import Spy

from feasopt import Problem, minimize


@pytest.mark.parametrize(
    ("every", "sigma"), [(1, 4 / 0.5**3), (5, 4.0), (10**6, 4 * 0.5**3)], ids=["all", "1/5", "none"]
)
def test_one_fifth_rule_every_n_generations(every, sigma):
    calls = itertools.count()
    problem = Problem(lambda x: -float(next(calls) // every), [(-1, 1)] * 5)
    assert minimize(problem, "ses", max_evaluations=16, c=0.5).drawn["final_sigma"] == sigma


def test_the_whole_run_window_remembers_early_successes():
    def final_sigma(window):
        calls = itertools.count()
        problem = Problem(lambda x: -float(min(next(calls), 5)), [(-1, 1)] * 5)
        return minimize(problem, "ses", max_evaluations=16, c=0.5, window=window).drawn[
            "final_sigma"
        ]

    assert (final_sigma("last_n"), final_sigma("whole_run")) == (2, 32)


def test_one_step_is_distributed_as_the_papers_combination_of_mutants():
    spy = Spy(lambda x: 0.0, [(-1e6, 1e6)] * 3)
    minimize(spy.problem, "ses", max_evaluations=2001, c=1)
    steps, rng = spy.points[1:] - spy.points[0], np.random.default_rng(0)
    mutants = 4 * rng.standard_normal((2000, 5, 3))
    combined = np.take_along_axis(mutants, rng.integers(5, size=(2000, 1, 3)), axis=1)[:, 0]
    assert stats.ks_2samp(*(np.linalg.norm(s, axis=1) for s in (steps, combined))).pvalue > 0.001
