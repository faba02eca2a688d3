# Gathering: from a file per run to a table per pair of algorithm and problem, or per study.
# A pair takes a moment, which is not worth waiting for, or a submission to a cluster.
DEEP_PAIRS = {(batch.algorithm, batch.problem): batch for batch in PLAN.deep}


rule gather_pair:
    """A row per run of one algorithm on one problem, and the quartiles of its error over time."""
    input:
        lambda wildcards: compile_jobs(batches_of_pair(PLAN.pairs, wildcards)),
        records=lambda wildcards: PLAN.records(batches_of_pair(PLAN.pairs, wildcards)),
    output:
        runs=GATHERED / "runs/{algorithm}/{problem}.csv",
        curve=GATHERED / "convergence/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batch = PLAN.pairs[wildcards.algorithm, wildcards.problem]
        gathering.gather_pair(batch, input.records, output.runs, output.curve)


rule gather_equal_terms:
    """The same pair at the common tolerance, with each run as it stood at the common budget."""
    input:
        lambda wildcards: compile_jobs(batches_of_pair(PLAN.equal_pairs, wildcards)),
        records=lambda wildcards: PLAN.records(batches_of_pair(PLAN.equal_pairs, wildcards)),
    output:
        runs=GATHERED / "runs_on_equal_terms/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batch = PLAN.equal_pairs[wildcards.algorithm, wildcards.problem]
        gathering.gather_on_equal_terms(batch, PLAN.common_budget, input.records, output.runs)


rule gather_comparison:
    """For the target `compare`: every algorithm's runs on one problem, and their curves."""
    input:
        lambda wildcards: compile_jobs(compared_on(wildcards)),
        records=lambda wildcards: PLAN.records(compared_on(wildcards)),
    output:
        runs=GATHERED / "compare/runs/{problem}.csv",
        curves=GATHERED / "compare/curves/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batches = compared_on(wildcards)
        gathering.gather_comparison(batches, input.records, output.runs, output.curves)


# Snakemake's time for a job grows with the square of its inputs. So the many reference runs, and
# those of the studies, are gathered a batch at a time too.
rule gather_deep:
    """A row per reference run of one algorithm on one problem."""
    input:
        lambda wildcards: compile_jobs(batches_of_pair(DEEP_PAIRS, wildcards)),
        records=lambda wildcards: PLAN.records(batches_of_pair(DEEP_PAIRS, wildcards)),
    output:
        runs=GATHERED / "deep/{algorithm}/{problem}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
    run:
        batch = DEEP_PAIRS[wildcards.algorithm, wildcards.problem]
        frames.write_part(gathering.runs([batch], input.records), output.runs)


rule gather_variant:
    """A row per run of one variant of a study on one problem."""
    input:
        lambda wildcards: compile_jobs(batches_of_variant(wildcards)),
        records=lambda wildcards: PLAN.records(batches_of_variant(wildcards)),
    output:
        runs=GATHERED / "variants/{study}/{number}.csv",
    priority: 2
    localrule: True
    params:
        ANALYSIS,
        stamp(search_path.locate(PLAN.config.studies)),
    run:
        frames.write_part(gathering.runs([variant_of(wildcards)], input.records), output.runs)


rule gather_study:
    input:
        variants_of_study,
    output:
        runs=GATHERED / "studies/{study}.csv",
    priority: 2
    localrule: True
    run:
        frames.write_part(gathering.joined(input), output.runs)


rule collect:
    """The long tables of all runs, for people and for the gate. No table waits for them."""
    input:
        runs=[PLAN.part("runs", batch) for batch in PLAN.main],
        equal=[PLAN.part("runs_on_equal_terms", batch) for batch in PLAN.main],
        curves=[PLAN.part("convergence", batch) for batch in PLAN.main],
        rho=[PLAN.rho_record(problem) for problem in PLAN.problems],
    output:
        runs=RESULTS / "runs.csv",
        equal=RESULTS / "runs_on_equal_terms.csv",
        curves=RESULTS / "convergence.csv",
        rho=RESULTS / "rho.csv",
    localrule: True
    params:
        ANALYSIS,
    run:
        gathering.collect(dict(input.items()), dict(output.items()))


rule collect_studies:
    input:
        [PLAN.study_part(name) for name in PLAN.study_config.studies],
    output:
        RESULTS / "studies.csv",
    localrule: True
    run:
        frames.write_csv(gathering.joined(input), output[0])


rule collect_deep:
    input:
        [PLAN.part("deep", batch) for batch in PLAN.deep],
    output:
        RESULTS / "deep.csv",
    localrule: True
    run:
        frames.write_csv(gathering.joined(input), output[0])
