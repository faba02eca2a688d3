localrules:
    compile,


rule compile:
    """Fills numba's cache for one source file. No run has it as input, so it outdates none.

    The problems go first: they are quick, and no run can start without one.
    """
    output:
        touch(RESULTS / "compiled/{unit}"),
    priority: lambda wildcards: 3 if wildcards.unit.split("-")[0] in PLAN.problems else 2
    resources:
        workers=1,
    run:
        LAUNCH.compile(wildcards.unit)


rule optimise:
    """One run. `key` is a digest of its settings and of the source that it depends on."""
    output:
        RESULTS / "runs/{algorithm}/{problem}/{key}/{seed,[0-9]+}.json",
    run:
        record = records.perform(PLAN.by_key[wildcards.key], int(wildcards.seed))
        records.write(record, output[0])


rule rho:
    """The feasible share of one problem's box."""
    output:
        RESULTS / "rho/{problem}/{key}.json",
    run:
        records.write(records.measure_rho(PLAN, wildcards.problem, wildcards.key), output[0])


# Inside a cluster's group job, run these in its own process, not in a new one each.
if workflow.remote_exec:

    localrules:
        optimise,
        rho,
