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
    input:
        rules.collect.output,
    output:
        OUT / "tables/validation.csv",
    priority: 1
    resources:
        workers=1,
    run:
        shared_step("write_verdicts", output[0])
