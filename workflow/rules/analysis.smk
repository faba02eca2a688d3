rule collect:
    input:
        lambda _: PLAN.records(PLAN.main + PLAN.comparison),
        compiled(PLAN.main),
        [PLAN.rho_record(problem) for problem in PLAN.problems],
    output:
        expand(RESULTS / "{name}.csv", name=["runs", "runs_on_equal_terms", "convergence", "rho"]),
    params:
        ANALYSIS,
    run:
        steps().collect_runs(PLAN)


rule verdicts:
    """Judges the published figures by the stored reference runs."""
    input:
        rules.collect.output,
        after("deep"),
    output:
        table_files("validation", "table_tests", kinds=["csv"]),
    priority: 1
    resources:
        workers=1,
    params:
        stamp(PLAN.reference_folder),
    run:
        shared_step("write_judgements", *output)


rule controls:
    """Holds each published table against runs that did not make it."""
    input:
        rules.collect.output,
        after("deep"),
    output:
        table_files("controls", kinds=["csv"]),
    priority: 1
    resources:
        workers=1,
    params:
        stamp(PLAN.reference_folder),
    run:
        shared_step("write_controls", output[0])
