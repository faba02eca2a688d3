import logging

import pytest

from feasopt.experiment.config import Config
from feasopt.experiment.launch.forecast import Forecast, expected_seconds, minutes_to_ask
from feasopt.experiment.launch.progress import Compact, describe
from feasopt.experiment.plan import Plan


def test_the_line():
    line = "1,000 of 4,000 jobs (25 %), 0:50 elapsed"
    assert describe(1000, 4000, 50, 150) == f"{line}, about 2:30 left"
    assert describe(1000, 4000, 50, None) == line


@pytest.mark.parametrize(
    ("done", "elapsed", "left"),
    [
        (0, 0, 506),  # by the expected costs alone
        (4, 12, 615),  # four slow jobs at the start; by their count it would be 50 minutes
        (504, 750, 713),  # a machine that takes three times as long
    ],
)
def test_the_time_left_follows_the_costs_at_first_and_then_the_pace(done, elapsed, left):
    forecast = Forecast({job: 3 if job < 4 else 1 for job in range(1004)}, cores=2)
    for job in range(done):
        forecast.finish(job)
    assert forecast.seconds_left(1004 - done, elapsed) == pytest.approx(left, rel=0.03)


def test_jobs_that_a_checkpoint_adds_count_in_the_time_left():
    forecast = Forecast({0: 1}, cores=1)
    assert forecast.seconds_left(11, 0) > forecast.seconds_left(1, 0) == 1


@pytest.mark.parametrize("event", ["progress", "job_finished"])
def test_a_message_without_the_expected_fields_is_shown_as_it_is(event):
    assert Compact(Forecast({}, 1)).filter(logging.makeLogRecord({"event": event}))


def test_a_run_is_expected_to_cost_by_its_budget_and_algorithm():
    plan = Plan(Config(algorithms=["chde", "sr", "hm"], problems=["g01"]))
    chde, sr, hm = (expected_seconds(plan, "optimise", batch) for batch in plan.main)
    assert 2 * chde < sr < hm / 4


@pytest.mark.parametrize(
    ("config", "minutes"),
    [
        ({"algorithms": ["hm"]}, 30),
        ({"algorithms": ["chde_sqp"]}, 202),
        ({"algorithms": ["sr"], "parameters": {"sr": {"children": 1000}}}, 202),
    ],
)
def test_the_time_limit_of_200_runs_is_short_only_where_their_cost_is_known(config, minutes):
    plan = Plan(Config(problems=["g01"], **config))
    assert minutes_to_ask(plan, plan.main * 200) == pytest.approx(minutes, abs=1)
