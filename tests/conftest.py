import gc
import shutil

import numpy as np
import pytest

from feasopt.engine.rng import STATE

COMPILING = {"algorithms", "compiling", "core", "engine", "problems"}

gc.set_threshold(50_000)  # importing and compiling make many objects that live long


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The slow tests of the workflow go first, so that no core is left waiting for the last one.

    One process takes a whole file in `COMPILING`, so that what its tests compile is compiled once.
    """
    items.sort(key=lambda item: item.path.parent.name not in ("workflow", "tests"))
    for item in items:
        if item.path.parent.name in COMPILING:
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def rng_record(seed=0):
    record = np.zeros(1, STATE)
    record[0] = tuple(np.random.SFC64(seed).state["state"]["state"])
    return record[0]


@pytest.fixture
def rng():
    """The generator of compiled code, in the state of numpy's SFC64(0)."""
    return rng_record()


@pytest.fixture
def browser():
    """Headless Chromium. It opens only our own page, and needs no sandbox for that: neither root
    nor a user of Ubuntu 24.04, which restricts user namespaces, could start one."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("google-chrome") or shutil.which("chromium") or ""
    flags = "headless no-sandbox disable-gpu disable-quic no-first-run disable-sync"
    flags += " disable-background-networking disable-component-update disable-dev-shm-usage"
    for flag in flags.split():
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver
