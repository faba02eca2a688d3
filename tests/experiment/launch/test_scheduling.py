from collections import namedtuple
from types import SimpleNamespace

import pytest

from feasopt.experiment.launch.scheduling import Queue
from feasopt.experiment.launch.workers import Workers
from feasopt.input_errors import InputError


class Job(namedtuple("Job", "name priority jobid", defaults=[0])):
    def is_group(self):
        return False

    @property
    def rule(self):
        return SimpleNamespace(resources=["workers"] * self.name.startswith("figure"))


def test_the_queue_offers_each_rules_most_urgent_jobs_and_holds_back_those_that_wait():
    runs, compiling, done = [Job("run", k) for k in range(9)], Job("compile", 0), set()
    ready = {*runs, compiling}
    queue = Queue(ready, lambda job: [compiling] * (job == runs[8]), done.__contains__)
    assert set(queue.first(2, 0)) == {compiling, runs[7], runs[6]}
    ready -= {compiling, runs[6]}
    assert queue.first(2, 0) == [runs[7], runs[5]]
    done.add(compiling)
    assert queue.first(1, 0) == [runs[8]]
    ready.remove(runs[8])
    ready.add(late := Job("run", 99))
    assert queue.first(1, 0) == [late]


def test_the_queue_offers_no_more_figures_than_there_are_free_workers():
    figures = [Job(f"figure {k}", 0, k) for k in range(9)]
    queue = Queue({*figures}, lambda _: (), lambda _: True)
    assert [queue.first(16, 0), queue.first(16, 2)] == [[], figures[:2]]


def test_the_queue_offers_no_job_that_a_checkpoint_has_replaced():
    ready = {Job("run", k) for k in range(3)}
    queue = Queue(ready, lambda _: (), lambda _: True)
    assert queue.first(1, 0) == [Job("run", 2)]
    ready ^= {Job("run", 1), Job("new", 1)}
    assert set(queue.first(3, 0)) == ready


def test_a_workers_warning_and_its_failure_reach_the_caller(caplog):
    workers = Workers()
    workers.call("feasopt.experiment.launch.insides:LOG.warning", "mind")
    assert caplog.messages == ["mind"]
    with pytest.raises(InputError, match="unknown problem 'g99'"):
        workers.call("feasopt.problems:get_problem", "g99")
    with pytest.raises(RuntimeError, match="ValueError: invalid literal"):
        workers.call("builtins:int", "x")
    with pytest.raises(RuntimeError, match="ended with status 3"):
        workers.call("os:_exit", 3)
