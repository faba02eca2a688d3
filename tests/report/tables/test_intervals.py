"""How a prediction interval is worded."""

from types import SimpleNamespace

import numpy as np
import pytest

from feasopt.analysis.verdicts.judge import CONSISTENT, WORSE
from feasopt.report.wording import prediction_interval


@pytest.mark.parametrize(
    ("published", "low", "high", "verdict", "shown"),
    [
        ("-30665.539", -30665.53843, np.inf, WORSE, "-30665.538 or more"),
        ("680.6300", 680.630057, 680.630057, CONSISTENT, "680.63"),
        ("24.5", 24.312374, 80.753131, CONSISTENT, "24.31237 to 80.75313"),
    ],
)
def test_an_interval_has_the_digits_that_agree_with_its_verdict(
    published, low, high, verdict, shown
):
    cell = {"published": published, "low": low, "high": high, "verdict": verdict}
    assert prediction_interval(SimpleNamespace(statistic="mean", **cell)) == shown
