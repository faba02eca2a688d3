import numpy as np
import pytest

from feasopt.engine.rng import STATE


def rng_record(seed=0):
    record = np.zeros(1, STATE)
    record[0] = tuple(np.random.SFC64(seed).state["state"]["state"])
    return record[0]


@pytest.fixture
def rng():
    """The generator of compiled code, in the state of numpy's SFC64(0)."""
    return rng_record()
