import numba
import numpy as np
import pytest
from scipy import stats

from feasopt import Problem, get_problem, minimize
from feasopt.algorithms.hm import gray_genes
from feasopt.algorithms.hm.decoder import decode, decoder
from feasopt.engine.driver import Driver
from feasopt.engine.run import violation_at


@numba.njit
def decode_all(run, lower, upper, reference, genotypes):
    violation_at(run, reference)
    mapping, points = decoder(run, lower, upper, reference, 20), np.empty_like(genotypes)
    for k in range(len(points)):
        decode(run, mapping, genotypes[k], points[k])
    return points


def decoded(problem, reference, genotypes):
    driver = Driver(problem, np.random.SFC64(0), 1, 1e-4)
    return driver.execute(decode_all, np.array(reference, float), np.array(genotypes, float))


@pytest.mark.parametrize("name", ["g01", "g02", "g03", "g04", "g06", "g08", "g10", "g11", "g12"])
def test_every_decoded_point_is_feasible(name):
    problem = get_problem(name)
    reference = minimize(problem, "hm", max_evaluations=1).x
    genotypes = np.random.default_rng(0).uniform(-1, 1, (1500, reference.size))
    genotypes[::3] /= abs(genotypes[::3]).max(axis=1, keepdims=True)  # on the cube's surface
    points = decoded(problem, reference, genotypes)
    assert len(np.unique(points, axis=0)) > 1000
    for x in points:
        _, g, h = problem.evaluate(x)
        assert (g <= 0).all() and (abs(h) <= 1e-4).all()
        assert (problem.lower <= x).all() and (x <= problem.upper).all()


def test_feasible_intervals_are_laid_end_to_end():
    gap = Problem(lambda x: 0, [(-1, 10)], lambda x: (x[0] - 2.1) * (6.1 - x[0]))  # 6 long from 0
    points = decoded(gap, [0], [[0], [0.25], [0.5], [1], [-0.5]])
    assert points.ravel() == pytest.approx([0, 1.5, 7, 10, -0.5], abs=1e-7)


def test_a_band_thinner_than_a_piece_is_found():
    two_bands = Problem(lambda x: 0, [(0, 10)], equalities=lambda x: (x[0] - 1) * (x[0] - 7.77))
    assert decoded(two_bands, [1], [[1]]).item() == pytest.approx(7.77, abs=1e-4)


def test_root_finding_agrees_with_plain_bisection():
    def constraint(x):
        return np.exp(3 * x[0]) + x[1] ** 4 - 5

    directions = np.random.default_rng(0).uniform(-1, 1, (50, 2))
    directions[:, 0] = 1
    points = decoded(Problem(lambda x: 0, [(-4, 4)] * 2, constraint), [0, 0], directions)
    for direction, point in zip(directions, points, strict=True):
        good, bad = 0, 4
        for _ in range(60):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if constraint(middle * direction) <= 0 else (good, middle)
        assert point == pytest.approx(good * direction, abs=1e-8)


def test_remembering_genotypes_changes_nothing_but_the_constraint_calls():
    plain, quick = (minimize("g08", "hm", max_evaluations=9000, remembered=k) for k in (1, 2048))
    assert (plain.x == quick.x).all() and plain.trace == quick.trace
    assert quick.constraint_calls < plain.constraint_calls


def test_no_reference_point_is_an_outcome():
    result = minimize("g05", "hm", reference_samples=1000)
    assert (result.feasible, result.constraint_calls) == (False, 1000)
    assert result.drawn == {"reference_found": 0}


def test_gray_code_counts_across_the_cube():
    y, k = np.empty(2**17), np.arange(2**17)
    gray_genes.to_cube(k ^ (k >> 1), 17, y)
    np.testing.assert_allclose(y, np.linspace(-1, 1, k.size), atol=1e-15)


def test_crossover_cuts_inside_a_gene():
    ones, zeros = np.array([15, 15, 15]), np.array([0, 0, 0])
    gray_genes.cross_at(5, 4, ones, zeros)
    assert (ones.tolist(), zeros.tolist()) == ([15, 8, 0], [0, 7, 15])


def test_drawing_gaps_flips_each_bit_at_the_rate(rng):
    genes = np.zeros(40_000, np.int64)
    gray_genes.flip_bits(rng, 0.1, 5, genes)
    for bit in range(5):
        assert stats.binomtest(int((genes >> bit & 1).sum()), genes.size, 0.1).pvalue > 0.001
    assert genes.max() < 32


def test_the_wheel_is_proportional_to_scaled_fitness(rng):
    chance = np.empty(5)
    gray_genes.scale(np.array([1, 2, 4, 5, np.inf]), gray_genes.Scaling.WINDOW.value, 2.0, chance)
    counts = np.bincount([gray_genes.spin_wheel(rng, chance) for _ in range(8000)])
    assert stats.chisquare(counts, [4000, 3000, 1000]).pvalue > 0.001
