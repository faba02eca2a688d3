import logging
from types import SimpleNamespace

import pytest

from feasopt.experiment.config import Config
from feasopt.experiment.launch.forecast import Cost, Forecast, expected_cost, minutes_to_ask
from feasopt.experiment.launch.progress import Compact, describe
from feasopt.experiment.plan import Plan


def test_the_line():
    line = "1,000 of 4,000 jobs (25 %), 0:50 elapsed"
    assert describe(1000, 4000, 50, 150) == f"{line}, about 2:30 left"
    assert describe(1000, 4000, 50, None) == line


def test_a_few_slow_jobs_at_the_start_do_not_inflate_the_time_left():
    costs = {k: Cost(f"compile {k}", 3) if k < 4 else Cost("run", 0.1) for k in range(1004)}
    forecast = Forecast(costs, threads=2, cores=2)
    forecast.start(range(4), 0)
    for job in range(4):
        forecast.finish(job, 15)
    assert forecast.seconds_left(1000) == pytest.approx(50)  # by their count it would be an hour


@pytest.mark.parametrize(("threads", "lasts"), [(2, 0.4), (16, 3.2)])
def test_a_timed_job_corrects_its_kind_however_many_threads_share_the_cores(threads, lasts):
    forecast = Forecast(dict.fromkeys(range(101), Cost("run", 0.1)), threads, cores=2)
    forecast.start([0], 10)
    forecast.finish(0, 10 + lasts)
    assert forecast.seconds_left(100) == pytest.approx(20)


def test_jobs_that_a_checkpoint_adds_count_in_the_time_left():
    forecast = Forecast({0: Cost("run", 1)}, threads=1, cores=1)
    forecast.start([7], 0)
    forecast.finish(7, 3)
    assert forecast.seconds_left(11) == pytest.approx(1 + 10 * 3)


@pytest.mark.parametrize("event", ["progress", "job_started", "job_finished"])
def test_a_message_without_the_expected_fields_is_shown_as_it_is(event):
    assert Compact(Forecast({}, 1, 1)).filter(logging.makeLogRecord({"event": event}))


def test_a_run_is_expected_to_cost_by_its_budget_and_algorithm():
    plan = Plan(Config(algorithms=["chde", "sr", "hm"], problems=["g01"]))
    chde, sr, hm = (expected_cost(plan, "optimise", SimpleNamespace(key=b.key)) for b in plan.main)
    assert 2 * chde.seconds < sr.seconds < hm.seconds / 4


@pytest.mark.parametrize(
    ("config", "minutes"),
    [
        ({"algorithms": ["hm"]}, 30),
        ({"algorithms": ["chde_sqp"]}, 200),
        ({"algorithms": ["sr"], "parameters": {"sr": {"children": 5000}}}, 200),
    ],
)
def test_the_time_limit_of_200_runs_is_short_only_where_their_cost_is_known(config, minutes):
    plan = Plan(Config(problems=["g01"], **config))
    assert minutes_to_ask(plan, plan.main * 200) == pytest.approx(minutes, abs=1)
