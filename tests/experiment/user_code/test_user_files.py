"""Users' files, planned and run through real workers: their imports, keys and random numbers."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from feasopt import minimize
from feasopt.cli import main
from feasopt.experiment import records
from feasopt.experiment.catalogue import find_problem
from feasopt.experiment.config import Config
from feasopt.experiment.plan import Plan
from feasopt.experiment.workers import POOL
from feasopt.input_errors import InputError

pytestmark = pytest.mark.slow  # each starts several processes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    POOL.close()


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def problem(value, top="", inside="pass"):
    """The source of a problem whose objective is this expression."""
    return f"""from feasopt import Problem
{top}
def objective(x):
    {inside}
    return {value}
problem = Problem(objective, [(0, 1)])
"""


def plan_of(problems, algorithms="de"):
    small = {"max_evaluations": 20, "rho_samples": 200, "studies": "none.yaml"}
    return Plan(Config(algorithms=algorithms, problems=problems, **small))


def objectives(plan):
    return [records.perform(batch, 1).objective for batch in plan.main]


def test_files_share_neither_modules_nor_their_process(monkeypatch):
    monkeypatch.delenv("SURCHARGE", raising=False)
    top = "import os, rates\nos.environ.setdefault('SURCHARGE', str(rates.RATE))"
    source = problem("rates.RATE + float(os.environ['SURCHARGE'])", top)
    write({"a/east.py": source, "a/rates.py": "RATE = 3", "rates.py": "RATE = 1000"})
    write({"b/west.py": source, "b/rates.py": "RATE = 40"})
    assert objectives(plan_of("a/east.py, b/west.py")) == [6, 80]
    assert "rates" not in sys.modules and "SURCHARGE" not in os.environ


def test_an_algorithm_and_a_problem_in_one_run_each_import_their_own_data():
    search = """import importlib, pickle
from data import X

def search(run):
    for _ in range(3):
        import late
        assert importlib.import_module("data").X == X
        run.evaluate([pickle.loads(pickle.dumps(late.Point())).x + X])
"""
    write({"a/mine.py": search, "a/data.py": "X = 0.5", "a/late.py": "class Point: x = 0.25"})
    write({"b/data.py": "X = 100", "b/late.py": "Y = 2000"})
    write({"b/cost.py": problem("x[0] + data.X + late.Y", "import data", "import late")})
    assert objectives(plan_of("b/cost.py", "a/mine.py")) == [2100.75]


def test_numba_compiles_a_problem_with_its_own_modules_beside_a_users_algorithm():
    write({"a/mine.py": "import data\ndef search(run): run.evaluate([data.X])"})
    write({"a/data.py": "X = 0.5"})
    write({"b/data.py": "import numba\nX = 7\nf = numba.njit(lambda x: X + x[0])"})
    write({"b/cost.py": "import data, feasopt\nproblem = feasopt.Problem(data.f, [(0, 1)])"})
    assert objectives(plan_of("b/cost.py", "a/mine.py")) == [7.5]


# The top of `site/cost.py`, a line of its objective, and the files besides `site/parts/price.py`.
BY_PATH = "runpy.run_path('site/parts/price.py')['PRICE']"
WAYS_TO_IMPORT = {
    "a package by its full names": (
        "from parts.total import PRICE",
        "pass",
        {"site/parts/__init__.py": "", "site/parts/total.py": "from parts.price import PRICE"},
    ),
    "a package that names its modules in a function": (
        "import parts",
        "PRICE = parts.get()",
        {"site/parts/__init__.py": "def get():\n from . import price\n return price.PRICE"},
    ),
    "a namespace package in a function": ("", "from parts.price import PRICE", {}),
    "relative": ("from .parts.price import PRICE", "pass", {}),
    "relative, upwards and in a function": ("", "from ..site.parts.price import PRICE", {}),
    "its own sys.path": (
        "import sys; sys.path.append('site/parts')",
        "from price import PRICE",
        {},
    ),
    "a computed name": (
        "from importlib import import_module",
        "PRICE = import_module('parts.' + 'price').PRICE",
        {},
    ),
    "a path": (f"import runpy; PRICE = {BY_PATH}", "pass", {}),
}


@pytest.mark.parametrize("way", WAYS_TO_IMPORT)
def test_an_edit_of_an_imported_file_changes_the_keys_and_the_result(way):
    top, inside, others = WAYS_TO_IMPORT[way]
    price = Path("site/parts/price.py")
    write({"site/cost.py": problem("PRICE", top, inside), price: "PRICE = 1", **others})
    before, date = plan_of("site/cost.py"), price.stat().st_mtime_ns
    assert objectives(before) == [1]
    price.write_text("PRICE = 5")
    os.utime(price, ns=(date, date))  # Python's bytecode cache would miss this edit
    after = plan_of("site/cost.py")
    assert objectives(after) == [5]
    assert after.main[0].key != before.main[0].key
    assert after.rho_record("cost") != before.rho_record("cost")


def test_a_key_ignores_the_folder_line_endings_and_other_files_but_not_which_file_holds_what():
    write({"a/cost.py": problem("p.X - q.X", "import p, q"), "a/p.py": "X = 1\n"})
    write({"a/q.py": "X = 2\n"})
    shutil.copytree("a", "b")
    write({"b/unused.py": "", "b/p.py": "X = 1\r\n"})
    original = find_problem("a/cost.py").source_digest
    assert find_problem("b/cost.py").source_digest == original
    write({"b/p.py": "X = 2\n", "b/q.py": "X = 1\n"})
    assert find_problem("b/cost.py").source_digest != original


def test_an_edit_after_planning_does_not_reach_the_planned_runs():
    write({"cost.py": problem("late.X + 1", inside="import late"), "late.py": "X = 10"})
    plan = plan_of("cost.py")
    POOL.close()
    write({"cost.py": problem("0"), "late.py": "X = 500"})
    assert objectives(plan) == [11]


def test_a_run_that_loads_a_file_outside_its_key_fails_and_says_what_to_do():
    write({"cost.py": problem(BY_PATH, "import runpy"), "site/parts/price.py": "PRICE = 1"})
    with pytest.raises(InputError, match=r"cost.py loaded \S+/price.py .* import it at the top"):
        objectives(plan_of("cost.py"))


def test_code_that_is_generated_in_a_temporary_folder_is_no_part_of_the_key():
    top = """import pathlib, sys, tempfile
folder = tempfile.TemporaryDirectory()
pathlib.Path(folder.name, "made.py").write_text("X = 4")
sys.path.append(folder.name)
import made"""
    write({"cost.py": problem("made.X", top)})
    first, second = plan_of("cost.py"), plan_of("cost.py")
    POOL.close()
    assert first.main[0].key == second.main[0].key and objectives(first) == [4]


NOISY_IN_NUMBA = """import numba, numpy, random
from feasopt import Problem
problem = Problem(numba.njit(lambda x: numpy.random.random() + random.random()), [(0, 1)])
"""
NOISY = {
    "numpy": problem("numpy.random.random()", "import numpy"),
    "random": problem("random.random()", "import random"),
    "numba": NOISY_IN_NUMBA,
    "a module's generator": problem("g.random()", "import numpy; g = numpy.random.default_rng()"),
    "at import": problem("x[0] + SHIFT", "import numpy; SHIFT = numpy.random.random()"),
    "at a late import": problem(
        "late.SHIFT + late.own.random() + random.random()", "import random", "import late"
    ),
    "the order of a set": problem("x[0] + hash('text') % 1000"),
}


@pytest.mark.parametrize("kind", NOISY)
def test_a_seed_gives_the_same_run_whatever_its_worker_did_before(kind, monkeypatch):
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)
    late = "import random; SHIFT = random.random(); own = random.Random()"
    write({"noisy.py": NOISY[kind], "late.py": late})
    (batch,) = plan_of("noisy.py").main
    first, second = (records.perform(batch, seed) for seed in (1, 2))
    POOL.close()
    assert records.perform(batch, 2) == second and first.objective != second.objective


def cached(draw, top=""):
    """The top of a file whose function `shift` draws its value when it is first called."""
    return f"import functools, random, numpy\n{top}\nshift = functools.cache(lambda: {draw})"


SEEDED = np.random.default_rng(42).random()
# The top of a problem's file, its objective, and the value that a fresh import gives that.
INSTANCES = {
    "at first use": (cached("g.random()", "g = numpy.random.default_rng(42)"), "shift()", SEEDED),
    "from the global generator": (
        cached("numpy.random.random()", "numpy.random.seed(42)"),
        "shift()",
        np.random.RandomState(42).random(),
    ),
    "at first use, without a seed": (cached("g.random()", "g = random.Random()"), "shift()", None),
    "at import, without a seed": (
        "import numpy, random\n"
        "SHIFT = numpy.random.default_rng().random() + random.Random().random()",
        "SHIFT",
        None,
    ),
}


@pytest.mark.parametrize("kind", INSTANCES)
def test_all_algorithms_seeds_and_workers_share_a_drawn_instance(kind):
    top, value, expected = INSTANCES[kind]
    write({"drawn.py": problem(value, top)})
    write({"mine.py": "import numpy\ndef search(run): run.evaluate(numpy.random.random(1))"})
    plan = plan_of("drawn.py", "de, mine.py")
    (found,) = {records.perform(batch, seed).objective for batch in plan.main for seed in (1, 2)}
    assert expected in (None, found)


def test_a_problems_seeded_generator_starts_each_run_as_after_a_fresh_import():
    top = cached("held[0].random()", "held = [numpy.random.default_rng(42)]")
    source = problem("held[0].random() + (shift() if x[0] < 0.5 else 9)", top)
    write({"noisy.py": source})
    (batch,) = plan_of("noisy.py").main
    for seed in (1, 2, 3):
        exec(source, namespace := {})
        namespace["problem"].name = "noisy"
        fresh = minimize(namespace["problem"], "de", seed=seed, max_evaluations=20)
        assert records.perform(batch, seed).objective == fresh.fun


def test_a_file_whose_runs_draw_nothing_is_imported_once_and_called_once_a_point():
    top = "import numpy; SHIFT = numpy.random.default_rng(1).random(); open('log', 'a').write('I')"
    inside = "import tempfile; tempfile.NamedTemporaryFile(); open('log', 'a').write('x')"
    write({"cost.py": problem("SHIFT", top, inside)})
    (batch,) = plan_of("cost.py").main
    assert [records.perform(batch, seed).evaluations for seed in (1, 2)] == [20, 20]
    assert Path("log").read_text() == "I" + 40 * "x"


def test_what_an_algorithm_and_noise_draw_has_the_bits_of_release_1_3():
    search = """import numpy, random
own, old = numpy.random.default_rng(5), numpy.random.RandomState(5)
def search(run):
    for draw in (own.random, old.random, random.random, numpy.random.random, run.rng.random):
        run.evaluate([draw()])
"""
    top = "import numpy; g = numpy.random.default_rng()"
    write(
        {"mine.py": search, "noisy.py": problem("x[0] + g.random() + numpy.random.random()", top)}
    )
    (batch,) = plan_of("noisy.py", "mine.py").main
    released = [0.5960953869642547, 1.0927711591222222, 0.928550316470939, 0.48515707939020014]
    assert [records.perform(batch, seed).objective for seed in (1, 2, 3, 4)] == released


IN_A_NEW_PROCESS = """import multiprocessing, numba, feasopt
{top}

@numba.njit(cache=True)
def double(v):
    return (2 * v).sum()

def half(v):
    return v / 2

def objective(x):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return double(x) + pool.apply_async(half, [SIX]).get(timeout=120)

problem = feasopt.Problem(objective, [(1, 1)])
"""


@pytest.mark.parametrize(
    ("file", "top"), [("cost.py", "SIX = 6"), ("plant/cost.py", "from . import SIX")]
)
def test_other_processes_and_numbas_cache_can_import_a_users_file(file, top):
    write({file: IN_A_NEW_PROCESS.format(top=top), "plant/__init__.py": "SIX = 6"})
    write({"once.py": "def search(run): run.evaluate([1])"})
    assert objectives(plan_of(file, "once.py")) == [5]
    module = file.removesuffix(".py").replace("/", ".")
    script = f"from {module} import *; double(problem.lower + 0); assert double.stats.cache_hits"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_relative_import_outside_a_package_may_follow_a_byte_order_mark():
    write({"price.py": "PRICE = 4"})
    Path("cost.py").write_text("from .price import PRICE\n" + problem("PRICE"), "utf-8-sig")
    assert objectives(plan_of("cost.py")) == [4]


def test_a_file_that_is_named_like_a_library_can_still_import_that_library():
    write({"statistics.py": problem("statistics.mean([2, 4])", "import statistics")})
    assert objectives(plan_of("statistics.py")) == [3]


def test_rho_of_a_noisy_constraint_is_repeatable():
    source = "import random, feasopt\nnoise = lambda x: random.random() - 0.25\n"
    write({"noisy.py": source + "problem = feasopt.Problem(sum, [(0, 1)], noise)"})
    plan = plan_of("noisy.py")
    (count,) = {records.measure_rho(plan, "noisy").feasible for _ in range(3)}
    assert 25 < count < 75


def test_minimize_leaves_the_global_generators_alone():
    np.random.seed(5)
    expected = np.random.random()
    np.random.seed(5)
    minimize(sum, [(0, 1)], lambda run: run.evaluate([0]))
    assert np.random.random() == expected


SEARCH = """import enum, numpy
class Way(enum.Enum):
    UP = 1

def search(run, size=3, span=(0, 1), way=Way.UP, draw=numpy.copy, weights=numpy.ones(2)):
    assert span == (0, 1) and way is Way.UP and draw is numpy.copy and weights.sum() == 2
    run.evaluate(run.rng.uniform(run.lower, run.upper, (size, 2)))
"""


@pytest.mark.parametrize("algorithm", ["mine.py", "de"])
def test_an_algorithm_under_another_name_runs_as_minimize_would_run_it_under_that_name(algorithm):
    write({"mine.py": SEARCH})
    write({"bowl.py": "import feasopt\nproblem = feasopt.Problem(sum, [(0, 1)] * 2)"})
    plan = plan_of("bowl.py", algorithm)
    (entry,) = plan.algorithms.values()
    renamed = replace(entry, algorithm=replace(entry.algorithm, name="small"))
    changes = {"size": "7"} if entry.file else {"population": 5}
    batch = plan.batch(renamed, plan.problems["bowl"], changes)
    record = records.perform(batch, 4)

    namespace = {}
    exec(SEARCH + Path("bowl.py").read_text(), namespace)
    here = namespace["problem"]
    here.name, namespace["search"].__name__ = "bowl", "small"
    if entry.file:
        expected = minimize(here, namespace["search"], seed=4, size=7)
    else:
        expected = renamed.algorithm.solve(here, batch.settings, 4)
    assert record.algorithm == "small"
    assert (record.x, record.evaluations) == (expected.x.tolist(), expected.nfev)


def test_a_copy_of_a_built_in_problem_keeps_what_the_reports_need():
    write({"twin.py": "import feasopt\nproblem = feasopt.get_problem('g03')"})
    twin, g03 = find_problem("twin.py").problem, find_problem("g03").problem
    assert (twin.name, twin.maximised, twin.upper.tolist()) == ("twin", True, g03.upper.tolist())
    assert twin._best_known_at(1e-3) == g03._best_known_at(1e-3) != twin.best_known


KILL = "os.kill(os.getpid(), 9)"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (f"import os; {KILL}", "error: cost.py: the process that loaded it was killed by SIGKILL"),
        (
            problem(KILL, "import os"),
            "error: de on cost, seed 1: the process that ran cost.py was killed by SIGKILL",
        ),
        (problem("1 / 0"), 'cost.py", line 5, in objective'),
        (problem("input()"), "error: de on cost, seed 1: a function raised EOFError"),
        (problem("[1, 2]"), "error: de on cost, seed 1: objective must return one number"),
        ("import feasopt\nproblem = feasopt.Problem(sum, [(0, None)])", "bounds[0] = (0, None)"),
    ],
)
def test_feasopt_run_names_what_went_wrong_without_its_own_traceback(source, message, capsys):
    write({"cost.py": source})
    assert main(["run", "de", "cost.py"]) == 2
    printed = capsys.readouterr().err
    assert message in printed and "feasopt/" not in printed


@pytest.mark.skipif(os.cpu_count() < 2, reason="numba takes no more threads than there are cores")
@pytest.mark.parametrize(
    ("variable", "inside", "threads"),
    [
        (None, "pass", 1),
        ("OMP_NUM_THREADS", "pass", 2),
        ("NUMBA_NUM_THREADS", "pass", 2),
        (None, "numba.set_num_threads(2)", 2),
    ],
)
def test_numba_has_one_thread_unless_the_user_asks_for_more(monkeypatch, variable, inside, threads):
    others = {key: value for key, value in os.environ.items() if "_THREADS" not in key}
    monkeypatch.setattr(os, "environ", others | ({variable: "2"} if variable else {}))
    write({"cost.py": problem("numba.get_num_threads()", "import numba", inside)})
    assert records.perform(plan_of("cost.py").main[0], 1).objective == threads
