"""Modules that have moved keep their released names."""

from importlib import import_module
from operator import attrgetter

import pytest

import feasopt
from feasopt.released import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_an_old_name_is_the_module_itself(old):
    new = import_module(MOVED[old])
    assert import_module(old) is new is attrgetter(old.removeprefix("feasopt."))(feasopt)
    assert new.__spec__.name == MOVED[old]


def test_a_module_that_came_with_the_package_needs_no_import_of_its_own(monkeypatch):
    monkeypatch.delitem(vars(feasopt), "checks", raising=False)
    assert feasopt.checks.InputError is import_module("feasopt.input_errors").InputError
    assert not hasattr(feasopt, "cheks")
