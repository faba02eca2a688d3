from pathlib import Path

import pytest
from support import ROOT

from feasopt.analysis.runs import samples
from feasopt.experiment.config import Config, load_config
from feasopt.experiment.launch.notices import overwrite_warning
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError

TYPED = """algorithms: CHDE, ses
problems: [G06]
max_evaluations: 5e5
tolerance: 1e-4
labels: {ses: μ+1}
"""


@pytest.fixture
def plan_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def plan_from(text, encoding="utf-8"):
        (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
        return Plan(load_config({"file": "mine.yaml"}))

    return plan_from


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_config_as_people_type_and_save_it(plan_from, encoding, newline):
    plan = plan_from(TYPED.replace("\n", newline), encoding)
    assert [(b.algorithm, b.problem) for b in plan.main] == [("chde", "g06"), ("ses", "g06")]
    assert (plan.main[0].settings.max_evaluations, plan.main[0].settings.tolerance) == (
        500_000,
        1e-4,
    )
    assert plan.label("ses") == "μ+1"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("algoritms: [chde]", "unknown key 'algoritms'; did you mean 'algorithms'"),
        ("negated: [g06]", "g06 is built in"),
        ("negated: beam", "unknown problem under `negated` 'beam'"),
        ("algorithms: [ashea]", "did you mean 'aschea'"),
        ("variants: {chde: {algorithm: chde}}", "the name chde is taken"),
        ("variants: {a b: {algorithm: chde}}", "letters, digits and underscores"),
        ("variants: {small: {algorithm: chd}}", "small: .*did you mean 'chde'"),
        ("variants: {small: {population: 20}}", "algorithm"),
        ("variants: {small: {algorithm: chde, parameters: {size: 2}}}", "small: .*'size'"),
        ("labels: {g01: A, g02: A}", "the label A is listed 2 times"),
        ("algorithms: []", "algorithms.*at least 1"),
        ("problems: [g25]", "unknown problem 'g25'"),
        ("problems: [g01, G01]", "problem g01 is listed 2 times"),
        ("problems: [nowhere.py]", "there is no file nowhere.py"),
        ("seeds: [1, 2, 1]", "seed 1 is listed 2 times"),
        ("seeds: [1, -2]", "seeds.*-2"),
        ("seeds: 0", "seeds.*greater than or equal to 1, got 0"),
        ("seeds: yes", "seeds.*expected a number"),
        ("seeds: 1e9", "seeds.*100000"),
        ("seeds: 1e5", "runs; the limit is 1,000,000"),
        ("seeds: 1\nseeds: 2", "line 2: 'seeds' is given twice"),
        ("max_evaluations: -5", "max_evaluations.*got -5"),
        ("max_evaluations: 1e30", "max_evaluations"),
        ("max_evaluations: 348,000", "max_evaluations.*348,000"),
        ("parameters: {chde: {popsize: 4}}", "unknown parameter of chde 'popsize'"),
        ("algorithms: [ses]\nparameters: {chde: {population: 1}}", "chde: population"),
        ("labels: {chde: SES}", "the label SES is listed 2 times"),
        ("- chde", "expected lines of the form"),
        ('{\n\t"seeds": 1,\n\t"seeds": 2\n}', "line 3: 'seeds' is given twice"),
        ("output: 1.10", "output: expected a path, got 1.1; put it in quotes"),
        ("output:", "expected a path, got nothing"),
        ("seeds: 1\nbase_seed:\xa02\ntolerance: 1", "no-break spaces"),
        ("output: a{b}", "as a wildcard"),
        ("output: ~nobody_at_all/x", "no such home folder"),
        ("seeds: [1", "mine.yaml, line 1"),
    ],
)
def test_a_bad_config_is_refused_in_one_line(plan_from, text, message):
    with pytest.raises(InputError, match=message) as caught:
        plan_from(text)
    assert "\n" not in str(caught.value)


def test_names_and_paths_as_people_type_them(plan_from, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "mine.py").write_bytes((ROOT / "examples/hill_climber.py").read_bytes())
    plan = plan_from("output: ~/x\nalgorithms: [~/mine.py]\nlabels: {mine: 2024}")
    assert (plan.results, plan.label("mine")) == (tmp_path / "x/results", "2024")
    for name in ("2024", "2024-05-01"):
        assert plan_from(f"output: {name}").config.output == Path(name)
    assert plan_from('{\n\t"seeds": 3\n}').config.seeds == 3


def test_only_a_smaller_config_that_writes_over_a_checkout_is_warned_of(tmp_path):
    assert overwrite_warning(Config(output=ROOT)) is None
    assert overwrite_warning(Config(output=tmp_path, seeds=3)) is None
    assert "changes seeds" in overwrite_warning(Config(output=ROOT, seeds=3))


def test_a_legacy_code_page_is_refused_not_guessed(plan_from):
    with pytest.raises(InputError, match="save it as UTF-8"):
        plan_from("labels: {de: é}", "cp1252")


@pytest.mark.parametrize("overrides", [{}, {"negated": []}, {"negated": None}])
def test_a_config_that_changes_nothing_is_not_warned_of(monkeypatch, overrides):
    monkeypatch.chdir(ROOT)
    assert overwrite_warning(load_config(overrides)) is None


def test_the_default_is_the_papers_protocol(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert load_config({}) == Config()
    batches = {b.algorithm: b for b in Plan(Config()).main if b.problem == "g03"}
    protocol = {n: (len(b.seeds), b.settings.max_evaluations) for n, b in batches.items()}
    assert protocol["chde"] == (30, 348_000) and protocol["ses"] == protocol["sr"] == (30, 350_000)
    assert protocol["hm"] == (20, 1_400_000) and protocol["aschea"] == (31, 1_500_000)
    assert (batches["chde"].settings.tolerance, batches["ses"].settings.tolerance) == (1e-3, 1e-4)


def test_the_comparison_reruns_only_what_it_cannot_read_off(plan_from):
    plan = plan_from("")
    extra = {(b.algorithm, b.problem) for b in plan.on_equal_terms if b not in plan.main}
    loose = {(name, problem) for name in ("chde", "de") for problem in ("g03", "g11", "g13")}
    assert extra == loose | {("sr", "g12")} | {("hm", problem) for problem in plan.problems}


def test_a_study_may_not_use_a_reported_seed(monkeypatch):
    monkeypatch.chdir(ROOT)
    with pytest.raises(InputError, match="seed 1001 is also a reported seed"):
        Plan(Config(base_seed=1000)).study_records()


def test_a_variant_may_have_problems_of_its_own(tmp_path):
    study = "title: T, algorithm: hm, seeds: 1, problems: [g01, g04], variants: {a: , b: }"
    (path := tmp_path / "studies.yaml").write_text(
        f"studies: {{s: {{{study}, only_on: {{b: g01}}}}}}"
    )
    pairs = [(batch.variant, batch.problem) for batch in Plan(Config(studies=path)).studies]
    assert pairs == [("a", "g01"), ("a", "g04"), ("b", "g01")]
    path.write_text(path.read_text().replace("{b: g01}", "{c: g01}"))
    with pytest.raises(InputError, match="only_on: 'c' is not one of the variants"):
        Plan(Config(studies=path))


def test_hm_keeps_the_settings_of_its_stored_runs_unless_a_later_parameter_is_changed():
    stored = samples.read(ROOT / "config/baseline.csv", "")["hm", "g01"].settings
    for changes, same in [({}, True), ({"best_share": 2}, True), ({"widest_range": 10}, False)]:
        (batch,) = Plan(
            Config(algorithms=["hm"], problems=["g01"], parameters={"hm": changes})
        ).main
        assert (samples.settings_digest(batch) == stored) == same


def test_a_variant_builds_on_its_algorithm_and_leaves_the_replication_alone(plan_from):
    variant = "variants: {small: {algorithm: chde, parameters: {population: 20}}}\n"
    plan = plan_from(f"{variant}algorithms: [ses, chde]")
    assert list(plan.algorithms) == ["ses", "chde", "small"] and plan.at_papers_settings
    plan = plan_from(f"{variant}algorithms: [small, chde]\nparameters: {{chde: {{f_min: 0.5}}}}")
    assert list(plan.algorithms) == ["small", "chde"]
    assert plan.changed_parameters("small") == {"population": 20, "f_min": 0.5}
    assert plan.changed_parameters("chde") == {"f_min": 0.5}
