rule compile:
    """Fills numba's cache for one source file. No run has it as input, so it outdates none.

    The problems go first: they are quick, and no run can start without one.
    """
    output:
        touch(RESULTS / "compiled/{unit}"),
    priority: lambda wildcards: 6 if wildcards.unit.split("-")[0] in PLAN.problems else 5
    localrule: True
    resources:
        workers=1,
    run:
        LAUNCH.compile(wildcards.unit)


rule optimise:
    """One run. `key` is a digest of its settings and of the source that it depends on.

    A run of built-in code stays in this thread. A run of a user's code goes to a worker process.
    """
    output:
        RESULTS / "runs/{algorithm}/{problem}/{key}/{seed,[0-9]+}.json",
    priority: 1
    localrule: LAUNCH.is_remote  # a cluster's job makes its runs in its own process
    run:
        record = records.perform(PLAN.by_key[wildcards.key], int(wildcards.seed))
        records.write(record, output[0])


rule rho:
    """The feasible share of one problem's box."""
    output:
        RESULTS / "rho/{problem}/{key}.json",
    priority: 1
    localrule: LAUNCH.is_remote
    run:
        records.write(records.measure_rho(PLAN, wildcards.problem, wildcards.key), output[0])


rule field_heat:
    """One solver on one group of problems. Solvers in Python hold the GIL, so a worker runs it."""
    output:
        RESULTS / "field/{group}/{solver}.json",
    priority: lambda wildcards: field_design.GROUPS.index(wildcards.group)  # the longest first
    resources:
        workers=1,
    params:
        lambda wildcards: digest(field_design.benchmark_job(PLAN.config, **wildcards)),
        source_digest(PACKAGE / "experiment/field/runs.py"),
    run:
        job = field_design.benchmark_job(PLAN.config, **wildcards)
        # By name, so that only the worker loads the other solvers.
        LAUNCH.workers.call("feasopt.experiment.field.runs:write_results", job, output[0])
