"""Modules that have moved keep their released names."""

from importlib import import_module
from operator import attrgetter

import pytest

import feasopt
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.released import MOVED

# Written out, and not imported from the package, so that a name which is dropped there fails here.
RELEASED = {
    "feasopt.checks": "feasopt.input_errors",
    "feasopt.files": "feasopt.file_io",
    "feasopt.layout": "feasopt.search_path",
    "feasopt.jit": "feasopt.compiling.jit",
    "feasopt.linking": "feasopt.compiling.linking",
    "feasopt.disk_cache": "feasopt.compiling.disk_cache",
    "feasopt.fingerprint": "feasopt.compiling.fingerprint",
    "feasopt.core.fingerprint": "feasopt.compiling.fingerprint",
    "feasopt.experiment.progress": "feasopt.experiment.launch.progress",
    "feasopt.experiment.scheduling": "feasopt.experiment.launch.first_release",
    "feasopt.report.steps": "feasopt.released.steps",
}


@pytest.mark.parametrize("old", RELEASED)
def test_an_old_name_is_the_module_itself(old):
    new = import_module(RELEASED[old])
    assert import_module(old) is new is attrgetter(old.removeprefix("feasopt."))(feasopt)
    assert new.__spec__.name == RELEASED[old]


def test_every_moved_name_is_written_out_here():
    assert MOVED == RELEASED


def test_a_module_that_came_with_the_package_needs_no_import_of_its_own(monkeypatch):
    monkeypatch.delitem(vars(feasopt), "checks", raising=False)
    assert feasopt.checks.InputError is import_module("feasopt.input_errors").InputError
    assert not hasattr(feasopt, "cheks")


def test_the_plans_lists_of_batches_keep_their_released_names():
    plan = Plan(load_config({"algorithms": "chde", "problems": "g06"}))
    assert plan.comparison is plan.on_equal_terms and plan.compared is plan.for_compare
