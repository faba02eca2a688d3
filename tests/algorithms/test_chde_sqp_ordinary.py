"""The default solver on the quick ones of the benchmark's ordinary problems, without a budget."""

import runpy

import pytest
from support import ROOT

from feasopt import minimize

ORDINARY = runpy.run_path(str(ROOT / "benchmarks/ordinary.py"))["ORDINARY"]
SLOW = (
    "hs26",
    "hs63",
    "hs71",
    "hs77",
    "hs78",
    "decay",
    "least deviations",
    "valley",
    "200 variables",
)
# Those whose searches end at different values or take many evaluations each, as they do where an
# equality has no slope at its root. The counts vary with the linear algebra library.
LONGER = "hs39", "hs40", "pooling (Haverly)", "30 variables"
LONGER += "absolute value", "square", "norm", "sum of squares"

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if name in LONGER else [])
        for name in ORDINARY
        if name not in SLOW
    ],
)
def test_it_is_solved_and_the_run_stops_soon(name):
    case, most = ORDINARY[name], 20_000 if name in LONGER else 6000
    result = case.solve(minimize, callback=lambda best: best.nfev > most)
    assert result.success and result.nfev < most
    assert case.is_right(result.fun, 2e-4 if case.rough else 1e-7)
    assert result.maxcv <= (1e-4 if case.rough else 1e-12)
    assert ("could not be met exactly" in result.message) == (result.maxcv > 1e-12)
