"""The real DAG, small: what it reruns, and what it survives."""

import io
import re
import signal
from itertools import product

import pytest
from support import UNOPTIMISED, Lean, wait_until

from feasopt import minimize
from feasopt.analysis.runs.frames import read_csv
from feasopt.report import checksums

PAIR = {"algorithms": ["chde", "ses"], "problems": ["g06", "g08"]}
TABLE, EVERY_RUN = "tables/chde_table2.csv", "tables/statistics.csv"

pytestmark = pytest.mark.slow


def jobs(algorithms=("chde", "ses"), problems=("g06", "g08"), seeds=(1, 2)):
    return set(product(algorithms, problems, seeds))


def test_a_change_of_config_reruns_only_what_it_touches(tmp_path):
    project = Lean(tmp_path / "a path with spaces", **PAIR)
    assert project.rerun(TABLE) == jobs(["chde"])
    assert project.rerun() == jobs(["ses"])  # and none of the table's runs again
    assert "Nothing to be done" in project.snakemake(TABLE)

    project.configure(parameters={"ses": {"c": 0.9}})
    assert project.rerun() == jobs(["ses"])
    project.configure(seeds=3)
    assert project.rerun() == jobs(seeds=[3])

    project.edit("workflow/templates/table.md.j2", "**{{", "Edited **{{")
    assert project.rerun(TABLE) == set()
    assert project.text("tables/chde_table2.md").startswith("Edited")

    project.configure(seeds=1, problems=["g08"], parameters={})
    assert project.rerun(TABLE) == set()
    assert list(project.frame(TABLE).Problem) == ["g08"]
    project.snakemake("results/runs.csv", "tables/validation.csv")
    assert "g06" not in project.text("tables/validation.csv")
    runs = project.frame("results/runs.csv")
    stored = read_csv(io.StringIO(project.run("feasopt", "records", "results")))
    assert len(stored) == len(project.records())
    settings = stored.filter(regex="^(max_evaluations|parameter_.*)$").columns
    assert len(runs.merge(stored, on=list(stored.columns.drop(settings)))) == len(runs)
    assert list(runs.objective) == [
        minimize("g08", a, max_evaluations=600).fun for a in ("chde", "ses")
    ]


def test_a_change_of_source_reruns_only_its_users_with_fresh_code(tmp_path):
    project = Lean(tmp_path, own_source=True, **PAIR)
    project.env |= UNOPTIMISED
    project.rerun()

    def changes(file, old, new):
        before = project.frame("results/runs.csv").set_index(["algorithm", "problem", "seed"])
        project.edit(f"src/feasopt/{file}", old, new)
        rerun = project.rerun()
        after = project.frame("results/runs.csv").set_index(["algorithm", "problem", "seed"])
        assert set(after.index[after.objective != before.objective]) == rerun
        return rerun

    assert changes("problems/g06.py", "(x1 - 10) ** 3", "(x1 - 11) ** 3") == jobs(problems=["g06"])
    assert changes("algorithms/parts/donors.py", "r1, r2, r3\n", "r2, r1, r3\n") == jobs(["chde"])
    assert changes("algorithms/ses.py", "sigma * normal", "sigma * 0.5 * normal") == jobs(["ses"])
    assert changes("algorithms/parts/box.py", "], upper[j])", "], upper[j] - 1)") == jobs()


def test_after_sigkill_and_on_any_number_of_cores_the_tables_are_the_same(tmp_path):
    config = {**PAIR, "seeds": 40, "max_evaluations": 100_000}
    whole, broken = (Lean(tmp_path / name, **config) for name in ("whole", "broken"))
    whole.snakemake(EVERY_RUN, cores=1)

    child = broken.start("snakemake", EVERY_RUN, "--cores", "2")
    wait_until(lambda: len(list(broken.path.glob("results/runs/*/*/*/*.json"))) >= 10, child)
    child.kill()
    broken.finish(child, succeeds=False)
    assert child.exitcode == -signal.SIGKILL and len(broken.records()) < 160
    broken.snakemake("--unlock")
    broken.snakemake(EVERY_RUN, cores=16, workers=None)
    assert broken.tables() == whole.tables()


def test_a_damaged_record_is_named_and_never_averaged_in(tmp_path):
    project = Lean(tmp_path, **PAIR)
    project.rerun()
    good, (victim, other, *_) = project.text("results/runs.csv"), project.records()
    for content in (victim.read_text()[:50], other.read_text()):
        victim.write_text(content)
        assert str(victim.relative_to(tmp_path)) in project.snakemake(EVERY_RUN, succeeds=False)
        assert not (tmp_path / EVERY_RUN).exists()
    victim.unlink()
    assert len(project.rerun(EVERY_RUN)) == 1
    assert project.rerun() == set() and project.text("results/runs.csv") == good


@pytest.mark.parametrize(
    ("file", "target"),
    [
        ("results/gathered/runs/chde/g06.csv", TABLE),
        ("results/gathered/convergence/chde/g06.csv", "figures/convergence_g06.png"),
        ("results/cells/chde_table2.csv", TABLE),
    ],
)
def test_a_file_between_two_jobs_is_refused_by_name_if_it_is_cut_short(tmp_path, file, target):
    project = Lean(tmp_path, algorithms=["chde"], problems=["g06"], seeds=8)
    project.snakemake(target)
    whole, right = project.text(file), (tmp_path / target).read_bytes()
    for damaged in ("".join(whole.splitlines(keepends=True)[:6]), ""):
        (tmp_path / file).write_text(damaged)
        said = project.snakemake(target, succeeds=False)
        assert f"{file} is cut short" in said and "Traceback" not in said
    (tmp_path / file).unlink()
    assert project.rerun(target) == set() and (tmp_path / target).read_bytes() == right


def test_an_edit_of_the_source_remakes_the_tables_unless_it_cannot_change_them(tmp_path):
    project = Lean(tmp_path, own_source=True, algorithms=["chde"], problems=["g08"])
    audit = "tables/audit.md"
    project.snakemake(audit)
    with (tmp_path / "src/feasopt/experiment/launch/progress.py").open("a") as progress:
        progress.write("# edited\n")
    assert "Nothing to be done" in project.snakemake(audit)

    project.edit("src/feasopt/problems/g04.py", "-30665.538671783317", "-30665.0")
    project.snakemake(audit)
    assert "better than the best known value, -30665" in project.text(audit)
    project.edit("src/feasopt/algorithms/chde.py", '"CHDE"', '"Renamed"')
    project.snakemake(audit)
    assert "| Renamed | g04 |" in project.text(audit)


def test_four_processes_on_an_empty_compile_cache_give_the_serial_numbers(tmp_path):
    """A user's algorithm leaves the least to compile: the engine's kernel and the problems."""
    project, problems = Lean(tmp_path), ["g06", "g08", "g06", "g11"]
    commands = [("feasopt", "run", "examples/hill_climber.py", name, "--json") for name in problems]
    serial = [project.run(*command) for command in commands]
    project.env["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")
    children = [project.start(*command) for command in commands]
    assert list(map(project.finish, children)) == serial and list(tmp_path.rglob("*.nbc"))
    assert project.run(*commands[-1]) == serial[-1]


def test_a_configfile_with_one_algorithm_runs_only_that_one(tmp_path):
    project = Lean(tmp_path, **PAIR)
    (tmp_path / "one.yaml").write_bytes(
        "algorithms: [SES]\r\nmax_evaluations: 5e2\r\n".encode("utf-8-sig")
    )
    output = project.snakemake(TABLE, "results/runs.csv", "--configfile", "one.yaml")
    runs = project.frame("results/runs.csv")
    assert set(runs.algorithm) == {"ses"} and set(runs.evaluations) == {500}
    assert set(project.frame(TABLE).Best) == {"not run"}

    (log,) = tmp_path.glob(".snakemake/log/*.log")
    assert "wildcards:" not in output and "wildcards:" in log.read_text()
    assert re.search(r"\b(\d+) of \1 jobs", output)
    assert "run snakemake" in project.run("feasopt", "validate", succeeds=False)  # another config


def test_a_bad_config_stops_before_any_job(tmp_path):
    project = Lean(tmp_path, algorithms=["chd"])
    lines = project.snakemake(succeeds=False).splitlines()
    assert lines[-1] == "error: unknown algorithm 'chd'; did you mean 'chde'?" and len(lines) <= 2
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("target", ["studies", "deep"])
def test_the_targets_outside_the_default(tmp_path, target):
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], deep_seeds=90)
    variants = "{a: , b: {population: 9}}"
    study = f"{{title: T, algorithm: chde, seeds: 3, problems: g08, variants: {variants}}}"
    (tmp_path / "config/studies.yaml").write_text(f"studies: {{mine: {study}}}")
    if target == "studies":
        assert {seed for *_, seed in project.rerun(target)} == {1001, 1002, 1003}
        assert list(project.frame("tables/studies/mine.csv").Variant) == ["a", "b"]
    else:
        assert len(project.rerun(target)) == 90
        assert set(project.frame("tables/deep/validation.csv").runs) == {90}
    assert not list(checksums.edited(tmp_path, target))
    victim = min(tmp_path.glob(f"tables/{target}/*.md"))
    victim.write_text(victim.read_text().replace("0", "1"))
    project.snakemake(target, "--forcerun", f"tables_{target}_checksums_csv")
    (said,) = checksums.edited(tmp_path, target)
    assert said.startswith(f"{victim} is not as `snakemake {target}` left it")


def test_deep_stores_the_same_bytes_after_an_edit_that_changes_no_number(tmp_path):
    project = Lean(tmp_path, own_source=True, algorithms=["de"], problems=["g08"])
    project.env |= UNOPTIMISED

    def stored():
        project.snakemake("deep")
        return {path.name: path.read_bytes() for path in tmp_path.glob("reference/*")}

    before = stored()
    project.edit("src/feasopt/problems/g08.py", '"""g08', '"""The problem g08')
    assert stored() == before and len(before) == 5
    assert len(list(tmp_path.glob("results/rho/g08/*.json"))) == 2  # it did sample again


def test_full_makes_the_article_after_all_that_it_quotes(tmp_path):
    for peer in ("cma", "cocoex", "pygmo"):
        pytest.importorskip(peer)
    project = Lean(tmp_path, algorithms=["ses"], problems=["g08"], deep_seeds=60)
    (tmp_path / "config/studies.yaml").write_text(
        "studies: {mine: {title: T, algorithm: ses, seeds: 1, problems: g08, variants: {a: }}}"
    )
    order = re.findall(r"^(?:local)?rule (\w+):", project.snakemake("full", "--dry-run"), re.M)
    before = set(order[: order.index("article_source")])
    assert {"reference_runs", "tables_studies_mine", "figures_field_ecdf"} <= before
    assert "baseline" not in order
