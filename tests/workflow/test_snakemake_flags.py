"""Snakemake's own flags keep their meaning."""

import json
import re

import pytest
from support import ROOT, Lean

pytestmark = pytest.mark.slow

ONE = {"algorithms": ["ses"], "problems": ["g08"]}
TABLE = "tables/ses_table1.md"


def test_another_folder_gets_the_workflows_config_and_templates_unless_it_has_its_own(tmp_path):
    project = Lean(tmp_path / "workflow", **ONE)
    project.edit("workflow/templates/table.md.j2", "**{{", "Workflow's **{{")
    (there := tmp_path / "there").mkdir()
    project.snakemake(TABLE, "--directory", there)
    assert (there / TABLE).read_text().startswith("Workflow's")
    assert len(list(there.glob("results/runs/ses/g08/*/*.json"))) == 2

    own = {
        "config/config.yaml": json.dumps(project.config | {"seeds": 3}),
        "workflow/templates/table.md.j2": "Mine",
    }
    for name, text in own.items():
        (there / name).parent.mkdir(parents=True)
        (there / name).write_text(text)
    project.snakemake(TABLE, "--snakefile", "../workflow/Snakefile", cwd=there)
    assert (there / TABLE).read_text() == "Mine"
    assert len(list(there.glob("results/runs/*/*/*/*.json"))) == 3
    assert not (project.path / "results").exists() and not (project.path / "tables").exists()


def test_prioritize_and_a_rate_limit_are_honoured(tmp_path):
    project = Lean(tmp_path, seeds=60, **ONE)
    planned = project.snakemake("results/runs.csv", "--dry-run")
    urgent = re.findall(r"output: (results/runs/\S+)", planned)[::20]
    project.snakemake("results/runs.csv", "--prioritize", *urgent, cores=1)
    written = project.records()
    assert set(sorted(written, key=written.get)[:3]) == {tmp_path / name for name in urgent}

    limit = "--max-jobs-per-timespan", "1/1s"
    assert "rate limit reached" in project.snakemake(*urgent[:2], "--force", *limit)


def test_overrides_merge_with_each_other_and_then_replace_the_configs_keys_whole(tmp_path):
    project = Lean(tmp_path, seeds=1, parameters={"ses": {"accept_ties": True}}, **ONE)
    (tmp_path / "mine.json").write_text('{\n\t"parameters": {"ses": {"c": 0.9}}\n}')
    changes = "parameters={ses: {initial_sigma: 2}}", "output=1.10"
    project.snakemake("collect", "--configfile", "mine.json", "--config", *changes)
    (record,) = tmp_path.glob("1.10/results/runs/*/*/*/*.json")
    used = json.loads(record.read_text())["parameters"]
    assert (used["c"], used["initial_sigma"], used["accept_ties"]) == (0.9, 2, False)


def test_a_smaller_config_in_a_checkout_is_warned_of_before_any_job(tmp_path):
    project = Lean(tmp_path, **ONE)
    (tmp_path / "README.md").write_bytes((ROOT / "README.md").read_bytes())
    (tmp_path / "tables").mkdir()
    warning, _ = project.snakemake("--dry-run").split("Building DAG")
    assert "will overwrite" in warning and "output=" in warning and "git restore" in warning
    assert "will overwrite" in project.snakemake("compare", "tables/ses_table1.md", "--dry-run")
    assert "will overwrite" not in project.snakemake("compare", "compare/tests.md", "--dry-run")


def test_the_linter_asks_only_for_logs(tmp_path):
    """docs/workflow.md says why the rules have none."""
    found = Lean(tmp_path, **ONE).snakemake("--lint", succeeds=False)
    assert set(re.findall(r"^ +\* (.*):", found, flags=re.MULTILINE)) == {
        "No log directive defined"
    }
    assert "rule optimise" in found and "rule article_attempt" not in found


def test_quiet_silences_our_lines_too(tmp_path):
    project = Lean(tmp_path, **ONE)
    (tmp_path / "README.md").touch()
    (tmp_path / "tables").mkdir()  # so the config is warned of, as well as edited
    arguments = "tables/versus_ses.md", "--workflow-profile", "none", "--force-use-threads"
    assert project.snakemake(*arguments, "--quiet", "all") == ""
    assert "rest on" in project.text("tables/versus_ses.md")
