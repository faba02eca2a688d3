# `snakemake --cores 16` regenerates everything. docs/architecture.md shows how it fits together.


include: "workflow/rules/setup.smk"
include: "workflow/rules/functions.smk"
include: "workflow/rules/experiment.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


# It asks for results/, which is never committed, so a fresh clone really runs every job.
rule all:
    default_target: True
    input:
        rules.collect.output,
        rules.collect_cells.output,
        rules.tables.input,
        rules.figures.input,
        rules.page.output,
        rules.readme.output,
        ARTICLE_AS_FAR_AS_POSSIBLE,


rule full:
    """Every generated file that is committed, each after those that it quotes."""
    input:
        rules.all.input,
        rules.deep.input,
        rules.studies.input,
        rules.field.input,


# A rule of the user's own may have the name of one of these, which is then renamed.
LAUNCH.give_way()
