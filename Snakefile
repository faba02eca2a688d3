# `snakemake --cores 16` regenerates everything. docs/workflow.md lists the other targets.


include: "workflow/rules/setup.smk"
include: "workflow/rules/experiment.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/field.smk"


# It asks for results/, which is never committed, so a fresh clone really runs every job.
rule all:
    default_target: True
    input:
        rules.collect.output,
        rules.tables.output,
        rules.figures.input,
        rules.page.output,
        rules.readme.output,
        rules.article_pdf.output if HAS_LATEX else rules.article_source.output,


rule full:
    """Every generated file that is committed, each after those that it quotes."""
    input:
        rules.all.input,
        rules.deep.input,
        rules.studies.input,
        rules.field.input,
