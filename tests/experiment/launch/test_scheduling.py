from collections import namedtuple
from types import SimpleNamespace

from feasopt.experiment.launch.scheduling import Queue


class Job(namedtuple("Job", "name priority jobid", defaults=[0])):
    def is_group(self):
        return False

    @property
    def rule(self):
        return SimpleNamespace(resources=["workers"] if self.name.startswith("figure") else [])


def test_the_queue_offers_each_rules_most_urgent_jobs_and_holds_back_those_that_wait():
    runs, compiling, done = [Job("run", k) for k in range(9)], Job("compile", 0), set()
    ready = {*runs, compiling}
    queue = Queue(ready, lambda job: [compiling] if job == runs[8] else [], done.__contains__)
    assert set(queue.most_urgent(2, 0)) == {compiling, runs[7], runs[6]}
    ready -= {compiling, runs[6]}
    assert queue.most_urgent(2, 0) == [runs[7], runs[5]]
    done.add(compiling)
    assert queue.most_urgent(1, 0) == [runs[8]]
    ready.remove(runs[8])
    ready.add(late := Job("run", 99))
    assert queue.most_urgent(1, 0) == [late]


def test_the_queue_offers_no_more_figures_than_there_are_free_workers():
    figures = [Job(f"figure {k}", 0, k) for k in range(9)]
    queue = Queue({*figures}, lambda _: (), lambda _: True)
    assert [queue.most_urgent(16, 0), queue.most_urgent(16, 2)] == [[], figures[:2]]


def test_the_queue_offers_no_job_that_a_checkpoint_has_replaced():
    ready = {Job("run", k) for k in range(3)}
    queue = Queue(ready, lambda _: (), lambda _: True)
    assert queue.most_urgent(1, 0) == [Job("run", 2)]
    ready ^= {Job("run", 1), Job("new", 1)}
    assert set(queue.most_urgent(3, 0)) == ready
