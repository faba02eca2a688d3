STUDIES = PLAN.study_config.studies


rule collect_studies:
    input:
        lambda _: PLAN.study_records(),
        compiled(PLAN.studies),
    output:
        RESULTS / "studies.csv",
    params:
        ANALYSIS,
        stamp(layout.locate(PLAN.config.studies)),
    run:
        steps().collect_batches(PLAN, PLAN.studies, output[0])


rule study_reports:
    input:
        rules.collect_studies.output,
    output:
        table_files(*(f"studies/{name}" for name in STUDIES)),
        table_files(*(f"studies/{name}_detail" for name in STUDIES), kinds=("csv", "md")),
        OUT / "tables/studies/numbers.csv",
        figure_files("studies/chde_f_cr"),
    params:
        REPORT,
    run:
        steps().write_studies(PLAN, input[0])


rule studies:
    input:
        rules.collect_studies.output,
        rules.study_reports.output,


rule collect_deep:
    input:
        lambda _: PLAN.records(PLAN.deep),
        compiled(PLAN.deep),
    output:
        RESULTS / "deep.csv",
    params:
        ANALYSIS,
    run:
        steps().collect_batches(PLAN, PLAN.deep, output[0])


rule deep_reports:
    input:
        rules.collect_deep.output,
        lambda _: PLAN.records(PLAN.controls),
        [PLAN.rho_record(problem, deep=True) for problem in PLAN.problems],
    output:
        expand(
            OUT / PLAN.config.reference / "{name}.csv",
            name=["runs", "controls", "rho", "false_alarms"],
        ),
        OUT / "tables/deep/validation.csv",
        table_files("deep/deep_outcome", "deep/calibration"),
    params:
        REPORT,
    run:
        steps().write_reference(PLAN, input[0])


rule deep:
    input:
        rules.collect_deep.output,
        rules.deep_reports.output,
