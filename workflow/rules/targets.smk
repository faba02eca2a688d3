# Names for groups of files. docs/workflow.md says what each is for.


rule papers:
    """The two papers' own algorithms, and no rival's or extension's run."""
    input:
        files_of(CONTENTS.shown_in(entries.PAPERS)),
        [entry.content.files for entry in CONTENTS.shown_in(entries.PAPERS)],
    run:
        for entry in CONTENTS.shown_in(entries.PAPERS):
            logger.info(f"See {entry.files[-1]}")


rule tables:
    input:
        made_by("all", "tables"),
        rules.tables_index.output,


rule figures:
    input:
        made_by("all", "figures"),


rule verdicts:
    input:
        rules.tables_validation_csv.output,
        rules.tables_table_tests_csv.output,


rule controls:
    input:
        rules.tables_controls_csv.output,


rule validate:
    """The gate. It has no output, so it always runs, and a failure deletes nothing."""
    input:
        rules.collect.output,
        rules.tables.input,
        rules.figures.input,
        rules.page.output,
    run:
        if not gate.passes_gate(PLAN, logger.info):
            raise WorkflowError("the gate fails for the reasons above")


rule baseline:
    """Makes the current results those that the gate guards."""
    input:
        rules.collect.output,
    run:
        gate.write_baseline(PLAN)


# These also ask for their runs, which are never committed. The second names are released ones.
for _target, _second_name, _runs in [
    ("studies", "study_reports", rules.collect_studies.output),
    ("deep", "deep_reports", rules.collect_deep.output),
    ("field", "field_reports", rules.tables_field_runs_csv.input),
]:
    for _name in (_target, _second_name):

        rule:
            name:
                _name
            input:
                _runs,
                files_of(CONTENTS.of[_target]),


PLACES = {name: entry.files[0] for name, entry in CONTENTS.entries.items()}
PLACES |= {"optimise": RESULTS / "runs", "rho": RESULTS / "rho", "compile": RESULTS / "compiled"}
LAUNCH.adopt(rules, PLACES | {"gather_pair": GATHERED})
released.keep_outputs(rules)
