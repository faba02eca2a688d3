EVIDENCE = rules.collect.output + rules.verdicts.output + rules.controls.output
ARTICLE_FIGURES = ["overview", "validation", "ecdf"]
FIGURES = [*ARTICLE_FIGURES, *(f"convergence_{problem}" for problem in PLAN.problems)]

# The reports show whatever the other targets have left, without asking for them to run.
OTHERS = ("studies", "deep", "field")
EXTRAS = stamp(*(OUT / kind / name for kind in ("tables", "figures") for name in OTHERS))
AFTER_EXTRAS = [after(name) for name in OTHERS]


rule tables:
    input:
        EVIDENCE,
        *AFTER_EXTRAS,
    output:
        table_files(
            *(f"chde_table{k}" for k in range(1, 6)),
            *("ses_table1", "ses_five_way"),
            *(f"versus_{name}" for name in ("problems", "chde", "ses", "sr", "hm", "aschea")),
            *("outcome", "audit", "audit_deviations", "claims"),
            *("success", "running_time", "pairwise", "replacement", "chde_plus"),
            *("answers", "table_tests", "controls", "outside", "robustness"),
            *("statistics", "ledger", "parameters"),
        ),
        OUT / "tables/README.md",
    priority: 1
    resources:
        workers=1,
    params:
        REPORT,
        EXTRAS,
    run:
        shared_step("write_tables")


rule figure:
    """Those that the article shows come first, so that LaTeX runs while the rest are drawn."""
    input:
        lambda wildcards: rules.collect.output if "convergence_" in wildcards.name else EVIDENCE,
    output:
        figure_files("{name}"),
    wildcard_constraints:
        name="|".join(FIGURES),
    priority: lambda wildcards: int(wildcards.name in ARTICLE_FIGURES)
    resources:
        workers=1,
    params:
        REPORT,
    run:
        shared_step("write_figures", list(output))


rule figures:
    input:
        figure_files(*FIGURES),


rule page:
    input:
        EVIDENCE,
        *AFTER_EXTRAS,
        figure_files("overview", "validation"),
    output:
        RESULTS / "report.html",
    resources:
        workers=1,
    params:
        REPORT,
        EXTRAS,
    run:
        shared_step("write_page", output[0])


rule readme:
    """Refreshes the generated lines. README.md is no output: Snakemake would delete it first."""
    input:
        EVIDENCE,
        *AFTER_EXTRAS,
    output:
        RESULTS / "outcome.md",
    params:
        REPORT,
        EXTRAS,
    run:
        steps().write_outcome(PLAN, output[0])


rule article_source:
    input:
        EVIDENCE,
        *AFTER_EXTRAS,
    output:
        RESULTS / "paper/paper.tex",
        RESULTS / "paper/macros.tex",
    priority: 1
    resources:
        workers=1,
    params:
        REPORT,
        EXTRAS,
        stamp(*ARTICLE),
    run:
        shared_step("write_article", *output)


rule article_pdf:
    input:
        rules.article_source.output,
        rules.tables.output,
        figure_files(*ARTICLE_FIGURES),
    output:
        OUT / "paper/paper.pdf",
    log:
        RESULTS / "paper/paper.log",
    priority: 1
    run:
        steps().compile_article(input[0], output[0])


rule validate:
    """The gate. It has no output, so it always runs, and a failure deletes nothing."""
    input:
        EVIDENCE,
        rules.tables.output,
        rules.figures.input,
        rules.page.output,
    run:
        if not steps().passes_gate(PLAN):
            raise WorkflowError("the gate fails for the reasons above")


rule baseline:
    """Makes the current results those that the gate guards."""
    input:
        rules.collect.output,
    run:
        steps().write_baseline(PLAN)
