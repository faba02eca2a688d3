"""The test of SES's table without the allowance for single precision."""

from types import SimpleNamespace

import numpy as np
import pytest

from feasopt.analysis.published import papers
from feasopt.analysis.verdicts import table_test
from feasopt.analysis.verdicts.allowance import WithoutAllowance, without_allowance
from feasopt.report.text.findings import needs_allowance


def test_runs_at_the_true_optimum_give_the_printed_float_only_with_the_allowance():
    """The paper prints -6961.813965 throughout, which is the float nearest to the optimum."""
    pool = np.full(300, -6961.81387558)
    row = table_test.judge_row(pool, papers.row(papers.figures(), "ses", "g06"), "g06", False)
    assert table_test.judge_table([row]).p_value == 1
    assert max(without_allowance({("ses", "g06"): pool})) < table_test.LEVEL
    assert without_allowance({("ses", "g06"): np.full(300, -6961.813965)}) == (1, 1)


@pytest.mark.parametrize(
    ("widened", "strict", "said"),
    [((0.6, 0.07), (0.02, 0), True), ((0.6, 0.07), (0.3, 0), False), ((0.6, 0), (0.02, 0), False)],
)
def test_both_verdicts_are_said_to_rest_on_it_only_if_it_turns_both(widened, strict, said):
    test = SimpleNamespace(best_p_value=widened[0], typical_p_value=widened[1])
    assert needs_allowance(test, WithoutAllowance(*strict)) is said
