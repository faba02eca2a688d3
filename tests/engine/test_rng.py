import numba
import numpy as np
import pytest
from scipy import stats

from feasopt.algorithms.parts import coins
from feasopt.engine import rng as ours


def draws(draw, rng, count):
    return numba.njit(lambda rng: np.array([draw(rng) for _ in range(count)]))(rng)


def test_words_are_numpys(rng):
    assert (draws(ours.bits, rng, 1000) == np.random.SFC64(0).random_raw(1000)).all()


def test_uniforms_are_numpys(rng):
    expected = np.random.Generator(np.random.SFC64(0)).random(1000)
    assert (draws(ours.uniform, rng, 1000) == expected).all()


def test_normals_are_numpys_into_the_tails(rng):
    expected = np.random.Generator(np.random.SFC64(0)).standard_normal(200_000)
    assert abs(expected).max() > 4
    np.testing.assert_allclose(draws(ours.normal, rng, expected.size), expected, rtol=1e-10)


def test_below_is_unbiased_where_plain_scaling_is_not(rng):
    values = np.array([ours.below(rng, 3 * 2**30) for _ in range(6000)])
    assert stats.chisquare(np.bincount(values % 3)).pvalue > 0.001


@pytest.mark.parametrize("probability", [0.0, 0.003, 0.45, 0.5, 0.9, 1.0])
def test_bulk_coins_are_independent_with_the_stated_probability(rng, probability):
    tray = coins.coin_tray(640_000)
    coins.toss(rng, probability, tray)
    for events, chance in ((tray, probability), (tray[::2] & tray[1::2], probability**2)):
        assert stats.binomtest(int(events.sum()), events.size, chance).pvalue > 0.001


def test_each_part_of_a_runs_name_changes_its_stream():
    names = [
        ("de", "g01", 0),
        ("sr", "g01", 0),
        ("de", "g02", 0),
        ("de", "g01", 1),
        ("d", "eg01", 0),
    ]
    assert len({ours.bit_generator(*name).random_raw() for name in names}) == len(names)
