import numpy as np
import pytest
from scipy import stats
from support import Spy

from feasopt import Problem, get_problem, minimize
from feasopt.algorithms.hm import algorithm, gray_genes, short_cuts
from feasopt.algorithms.hm.decoder import decode
from feasopt.algorithms.hm.ray import ray_from
from feasopt.compiling.jit import kernel
from feasopt.engine.driver import Driver
from feasopt.engine.run import violation_at

pytestmark = pytest.mark.slow


@kernel
def decode_all(run, lower, upper, reference, genotypes, pieces, sweep):
    violation_at(run, reference)
    ray, points = ray_from(run, lower, upper, reference, pieces, sweep), np.zeros(genotypes.shape)
    intervals = np.zeros((pieces, 2))
    for k in range(len(points)):
        decode(run, ray, intervals, genotypes[k], points[k])
    return points, run.constraint_calls


def decoding(problem, reference, genotypes, pieces=20, sweep=0):
    driver = Driver(problem, np.random.SFC64(0), 1, 1e-4)
    given = np.array(reference, float), np.array(genotypes, float)
    return driver.execute(decode_all, *given, pieces, sweep)


def decoded(*arguments):
    return decoding(*arguments)[0]


@pytest.mark.parametrize("name", ["g01", "g02", "g03", "g04", "g06", "g08", "g10", "g11", "g12"])
def test_every_decoded_point_is_feasible_and_the_same_with_a_sweep(name):
    problem = get_problem(name)
    reference = minimize(problem, "hm", max_evaluations=1).x
    genotypes = np.random.default_rng(0).uniform(-1, 1, (1500, reference.size))
    genotypes[::3] /= abs(genotypes[::3]).max(axis=1, keepdims=True)  # on the cube's surface
    points, calls = decoding(problem, reference, genotypes)
    sweep = short_cuts.address(short_cuts.sweep, problem, 21)
    swept, calls_swept = decoding(problem, reference, genotypes, 20, sweep)
    assert sweep and (swept == points).all() and calls_swept == calls
    assert len(np.unique(points, axis=0)) > 1000
    for x in points:
        _, g, h = problem.evaluate(x)
        assert (g <= 0).all() and (abs(h) <= 1e-4).all()
        assert (problem.lower <= x).all() and (x <= problem.upper).all()


@pytest.mark.parametrize("name", ["g03", "g05", "g11", "g13"])
def test_screening_by_the_first_equality_changes_no_run(name, monkeypatch):
    def run():
        result = minimize(name, "hm", max_evaluations=100, reference_samples=200_000)
        return result.x.tolist(), result.violation, result.maxcv, result.constraint_calls

    assert short_cuts.address(short_cuts.first_equality, get_problem(name))
    screened = run()
    monkeypatch.setattr(algorithm, "address", lambda *_: 0)
    assert run() == screened


@pytest.mark.parametrize("pieces", [3, 7, 8, 9, 16, 20, 70])
def test_feasible_intervals_are_laid_end_to_end(pieces):
    gap = Problem(lambda x: 0, [(-1, 10)], lambda x: (x[0] - 2.1) * (6.1 - x[0]))  # 6 long from 0
    points = decoded(gap, [0], [[0], [0.25], [0.5], [1], [-0.5]], pieces)
    assert points.ravel() == pytest.approx([0, 1.5, 7, 10, -0.5], abs=1e-7)


def test_a_band_thinner_than_a_piece_is_found():
    two_bands = Problem(lambda x: 0, [(0, 10)], equalities=lambda x: (x[0] - 1) * (x[0] - 7.77))
    assert decoded(two_bands, [1], [[1]]).item() == pytest.approx(7.77, abs=1e-4)


@pytest.mark.parametrize("pieces", [1, 2, 20])
@pytest.mark.parametrize(
    "constraints",
    [
        lambda x: [np.exp(3 * x[0]) + x[1] ** 4 - 5],
        lambda x: [x[0] + 0.01 * k * x[1] - 1.03 for k in range(-5, 6)],
        lambda x: [max(x @ x - 1.1, 0)],
        lambda x: [(x[0] - 1.07) ** 9],
        lambda x: [np.nan if x[0] > 1.07 else -1],
    ],
    ids=["curved", "many in one piece", "zero where met", "flat at the root", "undefined"],
)
def test_root_finding_agrees_with_plain_bisection(constraints, pieces):
    directions = np.random.default_rng(0).uniform(-1, 1, (20, 2))
    directions[:, 0] = 1
    points = decoded(Problem(lambda x: 0, [(-4, 4)] * 2, constraints), [0, 0], directions, pieces)
    for direction, point in zip(directions, points, strict=True):
        good, bad = 0, 4
        for _ in range(60):
            middle = (good + bad) / 2
            met = all(value <= 0 for value in constraints(middle * direction))
            good, bad = (middle, bad) if met else (good, middle)
        assert point == pytest.approx(good * direction, abs=1e-8)


def test_a_quadratic_boundary_costs_two_calls():
    _, calls = decoding(
        Problem(lambda x: 0, [(-4, 4)] * 2, lambda x: x @ x - 2), [0, 1], [[0.9, 0.3]]
    )
    assert calls == 2 + 20 + 2 + 1  # the reference, the pieces, the boundary, the decoded point


def test_a_gap_hidden_within_a_piece_is_retreated_from():
    gap = Problem(lambda x: 0, [(0, 20)], lambda x: (x[0] - 10.2) * (10.6 - x[0]))
    assert decoded(gap, [0], [[0.52]]).item() == pytest.approx(10.2, abs=1e-7)


def test_remembering_genotypes_changes_nothing_but_the_constraint_calls():
    plain, quick = (minimize("g08", "hm", max_evaluations=9000, remembered=k) for k in (1, 2048))
    assert (plain.x == quick.x).all() and plain.trace == quick.trace
    assert quick.constraint_calls < plain.constraint_calls


def test_no_reference_point_is_an_outcome():
    result = minimize("g05", "hm", reference_samples=1000)
    assert (result.feasible, result.constraint_calls) == (False, 1000 + 1)
    assert result.drawn == {"reference_found": 0}


def test_on_a_users_problem_the_budget_bounds_the_search_for_a_reference():
    nowhere = Problem(lambda x: 0, [(0, 1)], lambda x: 1 + x[0])
    bounded = minimize(nowhere, "hm", max_evaluations=100)
    assert bounded.constraint_calls == 100 + 1 and "the budget bounds" in bounded.message
    longer = minimize(nowhere, "hm", max_evaluations=100, reference_samples=300)
    assert longer.constraint_calls == 300 + 1 and "in 300 samples." in longer.message


def test_a_feasible_x0_is_the_reference():
    speck = Problem(lambda x: x[0], [(-1, 1)] * 3, lambda x: x @ x - 1e-6)
    assert not minimize(speck, "hm", max_evaluations=300).feasible
    result = minimize(speck, "hm", max_evaluations=300, x0=[0, 0, 0])
    assert result.feasible and result.fun < -5e-4


def test_gray_code_counts_across_the_cube():
    y, k = np.empty(2**17), np.arange(2**17)
    gray_genes.to_cube(k ^ (k >> 1), 17, y)
    np.testing.assert_allclose(y, np.linspace(-1, 1, k.size), atol=1e-15)


def test_crossover_cuts_inside_a_gene():
    first, second = np.empty((2, 3), np.int64)
    gray_genes.cross_at(5, 4, np.full(3, 15), np.full(3, 0), first, second)
    assert (first.tolist(), second.tolist()) == ([15, 8, 0], [0, 7, 15])


def test_drawing_gaps_flips_each_bit_at_the_rate(rng):
    genes = np.zeros(40_000, np.int64)
    gray_genes.flip_bits(rng, 0.1, 5, genes)
    for bit in range(5):
        assert stats.binomtest(int((genes >> bit & 1).sum()), genes.size, 0.1).pvalue > 0.001
    assert genes.max() < 32


def test_the_wheel_is_proportional_to_scaled_fitness(rng):
    chance = np.empty(5)
    gray_genes.scale(
        np.array([1, 2, 4, 5, np.inf]), gray_genes.Scaling.WINDOW.value, 2.0, 2.0, chance
    )
    counts = np.bincount([gray_genes.spin_wheel(rng, chance) for _ in range(8000)])
    assert stats.chisquare(counts, [4000, 3000, 1000]).pvalue > 0.001


def test_linear_scaling_gives_the_best_its_multiple_of_the_mean_share():
    chance = np.empty(4)
    gray_genes.scale(np.array([1.0, 2, 4, 5]), gray_genes.Scaling.LINEAR.value, 2.0, 1.5, chance)
    assert chance[0] / chance.mean() == pytest.approx(1.5) and (np.diff(chance) < 0).all()


def test_a_narrowed_box_holds_every_point():
    spy = Spy(lambda x: -x.sum(), [(2, 100), (0, 1)])
    result = minimize(spy.problem, "hm", max_evaluations=700, widest_range=3)
    assert spy.points[:, 0].max() <= 5 and result.x == pytest.approx([5, 1], abs=0.3)
