"""Snakemake's language, in the rules that a user adds to a folder from `feasopt init`."""

import re

import pytest
from support import Project

from feasopt.cli import main

pytestmark = pytest.mark.slow

# The runs, their compile jobs and the pipe enter the DAG only after the checkpoint.
RULES = """
import os, time

checkpoint choose:
    output: directory("chosen")
    message: "Choosing."
    shell: "mkdir {output}; touch {output}/a {output}/b"

def chosen(_):
    names = sorted(n for n in os.listdir(checkpoints.choose.get().output[0]) if n[0] != ".")
    return [*expand("{name}.count", name=names), "piped", "served"]

rule copy:
    input: "results/runs.csv"
    output: temp("{name}.copy")
    group: "counting"
    shell: "cp {input} {output}"

rule count:
    input: "{name}.copy"
    output: protected("{name}.count")
    group: "counting"
    retries: 1
    resources: attempt=lambda _, attempt: attempt
    shell: "test {resources.attempt} = 2; wc -l < {input} > {output}"

rule pour:
    output: pipe("stream")
    shell: "echo poured > {output}"

rule drink:
    input: "stream"
    output: "piped"
    shell: "cat {input} > {output}"

rule serve:
    output: service("socket")
    shell: "echo up > {output}; exec sleep 600"

rule ask:
    input: "socket"
    output: "served"
    shell: "cat {input} > {output}"

rule mine:
    input: chosen
    output: "mine.txt"
    shell: "cat {input} > {output}"

rule shadowed:
    output: "shadowed"
    shadow: "minimal"
    params: home=os.getcwd()
    shell: "touch litter {output}; cd {params.home:q}; touch entered; "
           "until test -e stayed; do sleep 0.05; done"

rule beside:
    output: "stayed"
    params: home=os.getcwd()
    run:
        while not Path(params.home, "entered").exists():
            time.sleep(0.05)
        Path(params.home, "stayed").write_text(os.getcwd())
"""


def folder_with_rules(path):
    assert main(["init", str(path)]) == 0
    project = Project.existing(path, algorithms=["ses"], problems=["g08"])
    (path / "config/studies.yaml").write_text("studies: {}")
    (path / "Snakefile").write_text(project.text("Snakefile") + RULES)
    return project


def test_a_checkpoint_adds_runs_temporary_files_groups_a_pipe_and_a_service(tmp_path):
    project = folder_with_rules(tmp_path)
    output = project.snakemake("mine", cores=4)
    assert project.text("mine.txt").split() == ["3", "3", "poured", "up"]
    assert not list(tmp_path.glob("*.copy"))
    assert "Choosing." in output
    (total,) = re.findall(r"\b(\d+) of \1 jobs", output)
    assert int(total) > 15 > int(re.search(r"^total +(\d+)", output, flags=re.M)[1])


def test_a_shadow_rule_leaves_the_other_jobs_in_their_folder(tmp_path):
    project = folder_with_rules(tmp_path)
    project.snakemake("shadowed", "beside")
    assert project.text("stayed") == str(tmp_path) and not (tmp_path / "litter").exists()


NAMESAKES = """
rule compare:
    output: touch("compared")

rule gather_comparison:
    input: rules.compare.output
    output: touch("gathered")
"""
AFTER_BOTH = """
rule last:
    input: rules.gather_comparison.output
    run:
        assert "feasopt_compare" in workflow._localrules and "compare" not in workflow._localrules
"""


@pytest.mark.parametrize("layout", ["{ours}{own}", "{own}{ours}"])
def test_a_users_rule_wins_its_name_and_ours_still_makes_its_files(tmp_path, layout):
    assert main(["init", str(tmp_path)]) == 0
    project = Project.existing(tmp_path, algorithms=["ses"], problems=["g08"])
    (tmp_path / "config/studies.yaml").write_text("studies: {}")
    both = layout.format(ours=project.text("Snakefile"), own=NAMESAKES)
    (tmp_path / "Snakefile").write_text(both + AFTER_BOTH)
    project.snakemake("compare", "last")
    assert (tmp_path / "gathered").exists() and not project.records()
    project.snakemake("feasopt_compare")
    assert "g08" in project.text("compare/statistics.md")
