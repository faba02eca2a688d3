"""The threads of the linear algebra libraries."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest
import scipy.linalg  # noqa: F401 (it has a BLAS of its own, which must be loaded to be limited)
from threadpoolctl import ThreadpoolController

from feasopt import minimize


@pytest.fixture
def blas():
    """The libraries, set to two threads."""
    libraries = ThreadpoolController().select(user_api="blas")
    if not libraries.info():
        pytest.skip("threadpoolctl cannot limit this BLAS")
    with libraries.limit(limits=2):
        yield libraries


def threads(blas):
    return {library["num_threads"] for library in blas.info()}


def test_the_bits_do_not_depend_on_them(blas):
    data = np.random.default_rng(0).normal(size=50_000)  # long enough for a sum to be shared out

    def solve():
        return minimize(lambda x: (data - x) @ (data - x), [(-1, 1)], max_evaluations=40)

    with blas.limit(limits=1):
        alone = solve()
    assert (alone.x.tolist(), alone.trace) == ((result := solve()).x.tolist(), result.trace)


@pytest.mark.parametrize(("options", "during"), [({}, 1), ({"limit_threads": False}, 2)])
def test_an_objective_can_keep_them_and_they_come_back_after_an_error(blas, options, during):
    def objective(x):
        raise KeyError(threads(blas))

    with pytest.raises(KeyError) as caught:
        minimize(objective, [(0, 1)], **options)
    assert caught.value.args == ({during},) and threads(blas) == {2}


def test_overlapping_runs_hold_the_limit_until_the_last_has_ended(blas):
    first_began, second_began, seen = Event(), Event(), []

    def first(x):
        first_began.set()
        return float(second_began.wait(60))

    def second(x):
        second_began.set()
        earlier.result()
        seen.append(threads(blas))
        return 0.0

    with ThreadPoolExecutor(1) as pool:
        earlier = pool.submit(minimize, first, [(0, 1)], max_evaluations=1)
        first_began.wait(60)
        minimize(second, [(0, 1)], max_evaluations=1)
    assert seen == [{1}] and threads(blas) == {2}
