# Gathering: from a file per run to a table per pair of algorithm and problem, or per study.
# A pair takes a moment, which is not worth waiting for, or a submission to a cluster.
GATHERED = RESULTS / "gathered"
DEEP_PAIRS = {(batch.algorithm, batch.problem): batch for batch in PLAN.deep}


rule gather_pair:
    input:
        runs_of_pair(PLAN.pairs),
    output:
        GATHERED / "runs/{algorithm}/{problem}.csv",
        GATHERED / "convergence/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        gathering.gather_pair(PLAN, PLAN.pairs[wildcards.algorithm, wildcards.problem])


rule gather_equal_terms:
    input:
        runs_of_pair(PLAN.equal_pairs),
    output:
        GATHERED / "runs_on_equal_terms/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batch = PLAN.equal_pairs[wildcards.algorithm, wildcards.problem]
        gathering.gather_on_equal_terms(PLAN, batch)


rule gather_deep:
    """Snakemake's time for a job grows with the square of its inputs, so this is a step too."""
    input:
        runs_of_pair(DEEP_PAIRS),
    output:
        GATHERED / "deep/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batch = DEEP_PAIRS[wildcards.algorithm, wildcards.problem]
        frames.write_csv(gathering.runs(PLAN, [batch]), output[0])


rule gather_variant:
    """One variant of a study on one problem. A job of a whole study's runs would be as slow."""
    input:
        runs_of_variant,
    output:
        GATHERED / "variants/{study}/{number}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
        stamp(search_path.locate(PLAN.config.studies)),
    run:
        frames.write_csv(gathering.runs(PLAN, *variant_of(wildcards)), output[0])


rule gather_study:
    input:
        variants_of_study,
    output:
        GATHERED / "studies/{study}.csv",
    priority: 2
    localrule: True
    run:
        frames.write_csv(gathering.joined(map(Path, input)), output[0])


rule collect:
    """The long tables of all runs, for people. No table or figure waits for them."""
    input:
        [PLAN.part(name, batch) for name in gathering.TABLES for batch in PLAN.main],
        [PLAN.rho_record(problem) for problem in PLAN.problems],
    output:
        expand(RESULTS / "{name}.csv", name=[*gathering.TABLES, "rho"]),
    params:
        ANALYSIS,
    run:
        gathering.collect(PLAN)


rule collect_studies:
    input:
        [PLAN.study_part(name) for name in PLAN.study_config.studies],
    output:
        RESULTS / "studies.csv",
    run:
        frames.write_csv(gathering.joined(map(Path, input)), output[0])


rule collect_deep:
    input:
        [PLAN.part("deep", batch) for batch in PLAN.deep],
    output:
        RESULTS / "deep.csv",
    run:
        frames.write_csv(gathering.joined(map(Path, input)), output[0])
