HEAT = RESULTS / "field/{group}/{solver}.json"
HEATS = expand(HEAT, group=field_design.GROUPS, solver=list(field_design.LABELS))


rule field_heat:
    """One solver on one group of problems. The peers hold the GIL, so it runs in a process."""
    output:
        HEAT,
    priority: lambda wildcards: field_design.GROUPS.index(wildcards.group)  # the longest first
    resources:
        workers=1,
    params:
        lambda wildcards: digest(field_heat(wildcards)),
        source_digest(PACKAGE / "experiment/field/runs.py"),
    run:
        LAUNCH.workers.call(
            "feasopt.experiment.field.runs:write_heat", field_heat(wildcards), output[0]
        )


rule field_reports:
    input:
        field_heats,
    output:
        table_files("field/summary"),
        table_files("field/runs", "field/peer_wins", kinds=("csv",)),
        figure_files("field/ecdf"),
    params:
        REPORT,
    run:
        importlib.import_module("feasopt.report.field").write_reports(input, OUT)


rule field:
    """`chde_sqp` against other solvers. It asks for the heats too, which are never committed."""
    input:
        HEATS,
        rules.field_reports.output,
