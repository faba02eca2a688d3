"""From hand-made records to what the convergence plots and the figure of final errors draw."""

import json
import math

import numpy as np
import pytest
from hand_made import INFEASIBLE, made
from support import ROOT

from feasopt import get_problem
from feasopt.analysis.runs import gathering
from feasopt.file_io import write_text
from feasopt.report.figures import convergence, ecdf, final_errors

OLD_RECORD = json.loads((ROOT / "tests/data/run_format_1.json").read_text())
BEST = get_problem("g06").best_known
BUDGET = 50_000


@pytest.fixture
def gathered(tmp_path):
    def gathered(histories, old=False):
        """Each run's history has, by evaluations, its error or else minus its violation."""
        sizes = {name: [0] * len(own) for name, own in histories.items()}
        plan, _ = made(sizes, output=tmp_path, max_evaluations=BUDGET)
        for batch in plan.for_compare:
            for seed, history in enumerate(histories[batch.algorithm], 1):
                trace = {at: BEST + v if v > 0 else math.inf for at, v in history.items()}
                violations = {at: max(-v, 0) for at, v in history.items()}
                record = OLD_RECORD | {"algorithm": batch.algorithm, "key": batch.key, "seed": seed}
                record |= {"trace": trace, "violation": violations[max(history)]}
                record |= {"objective": trace[max(history)], "feasible": not record["violation"]}
                record |= {} if old else {"violation_trace": violations}
                write_text(plan.record(batch, seed), json.dumps(record))
        parts = tmp_path / "runs.csv", tmp_path / "curves.csv"
        gathering.gather_comparison(plan.for_compare, plan.records(plan.for_compare), *parts)
        return plan, *(gathering.joined([part]) for part in parts)

    return gathered


def ticks(axes):
    """The height of each label of the vertical axis. Those of violations start with a v."""
    return {
        ("" if label.get_color() == "black" else "v") + label.get_text(): label.get_position()[1]
        for label in axes.get_yticklabels()
    }


def test_the_band_is_between_the_quartiles(gathered):
    plan, _, curves = gathered({"de": [{100: -k, BUDGET: 10.0**k} for k in range(1, 12)]})
    start, end = curves[curves.evaluations.isin([100, BUDGET])].itertuples()
    assert (start.violation_lower, start.violation_median, start.violation_upper) == (3, 6, 9)
    assert (end.lower, end.median, end.upper) == pytest.approx((1e3, 1e6, 1e9))
    (band,) = convergence.for_a_thesis(plan, "g06", curves).axes[0].collections
    x, y = band.get_paths()[0].vertices.T
    assert sorted({*y[x == x.max()].round(6)}) == [3, 9]


def test_the_violation_falls_and_then_the_error_with_every_run_counted(gathered):
    late, stuck = {100: -100, 1000: -1, 10_000: 10, BUDGET: 0.1}, {100: -100, BUDGET: -10}
    plan, _, curves = gathered({"de": [late, late, stuck], "sr": [late, stuck, stuck]})
    (axes,) = convergence.for_a_thesis(plan, "g06", curves).axes
    height = ticks(axes)
    de, sr = (np.interp([2, 3, 4, 5], *line.get_data()) for line in axes.lines)
    assert de == pytest.approx([height["v10²"], height["v1"], 1, -1])
    assert sr[-1] == pytest.approx(height["v10¹"]) and height["v1"] > 1
    assert axes.lines[1].get_label() == "SR (1 of 3 feasible)"


def test_old_records_are_drawn_in_a_strip_and_by_the_runs_that_end_feasible(gathered):
    late, stuck = {100: -100, 10_000: 10, BUDGET: 0.1}, {100: -100, BUDGET: -10}
    plan, _, curves = gathered({"sr": [late, stuck, stuck]}, old=True)
    figure = convergence.convergence(plan, "g06", curves)
    heights = figure.axes[0].lines[0].get_ydata()
    assert [heights[0], heights[-1]] == pytest.approx([ticks(figure.axes[0])["infeasible"], -1])
    assert "runs that end feasible" in figure.get_suptitle()


def test_a_plot_has_a_tick_at_each_decade(gathered):
    plan, _, curves = gathered({"de": [{100: 40, BUDGET: 3e-3}]})
    figure = convergence.for_a_thesis(plan, "g06", curves)
    (axes,) = figure.axes
    assert list(axes.get_yticks()) == [-3, -2, -1, 0, 1, 2] and axes.get_ylim() == (-3, 2)
    assert sorted(axes.get_xticks()) == [2, 3, 4] and figure.get_suptitle() == "g06"


def test_an_algorithm_has_one_look_in_all_figures_which_differs_without_colour(gathered):
    names = ["chde", "ses", "de", "aschea", "es_plus"]  # two pairs of these usually share dashes
    plan, runs, curves = gathered(dict.fromkeys(names, ({100: 1},)))
    figures = [
        convergence.for_a_thesis(plan, "g06", curves),
        convergence.convergence(plan, "g06", curves),
        convergence.overview(plan, names, curves),
        ecdf.for_a_thesis(plan, runs),
    ]
    first, *others = (
        {
            line.get_label(): (line.get_color(), str(line._unscaled_dash_pattern))
            for line in figure.axes[0].lines
        }
        for figure in figures
    )
    assert others == [first] * 3 and len({dashes for _, dashes in first.values()}) == len(names)


def test_every_run_has_a_mark_among_the_final_errors(gathered):
    plan, runs, _ = gathered({"de": [{100: 10}, {100: 0.1}, {100: -1000}]})
    (axes,) = final_errors.final_errors(plan, runs).axes
    marks, median = (line.get_ydata() for line in axes.lines)
    assert [*marks, median[0]] == pytest.approx([1, -1, ticks(axes)["v10³"], 1])


def test_a_run_that_ends_early_is_drawn_up_to_the_budget(gathered):
    plan, _, _ = gathered({"hm": [{5: 73.5}]})
    (errors,) = gathering.errors(plan.for_compare[0], plan.records(plan.for_compare)).to_dict(
        "records"
    )
    assert errors[1] == INFEASIBLE and errors[100] == errors[BUDGET] == pytest.approx(73.5)
