# Names for groups of files. docs/workflow.md says what each is for.
WITHOUT_RIVALS = [table for table in papers.TABLES if len(papers.algorithms_in(table)) < 2]


rule papers:
    """The two papers' own algorithms, and no rival's or extension's run."""
    input:
        published_tables(WITHOUT_RIVALS),
        files_of(CONTENTS.shown_in(PAPERS)),
        [product.content.files for product in CONTENTS.shown_in(PAPERS)],
    localrule: True
    run:
        for file in (file for file in input if file.endswith(".md")):
            logger.info(f"See {file}")


rule tables:
    input:
        published_tables(),
        made_by("all", "tables"),
        rules.tables_index.output,


rule figures:
    input:
        expand(
            OUT / "figures/convergence_{problem}.{suffix}",
            problem=PLAN.problems,
            suffix=["pdf", "png"],
        ),
        made_by("all", "figures"),
        rules.index_of_figures.output,


rule compare:
    """The config's algorithms on equal terms, and nothing else.

    It also asks for the gathered runs, so that they are made anew once results/ is deleted.
    """
    input:
        files_of(CONTENTS.compared),
        [PLAN.compared_part("runs", problem) for problem in PLAN.problems],
    localrule: True
    run:
        logger.info(comparison_made(PLAN))


rule verdicts:
    input:
        rules.tables_validation_csv.output,
        rules.tables_table_tests_csv.output,


rule controls:
    input:
        rules.tables_controls_csv.output,


rule validate:
    """The gate. It has no output, so it always runs, and a failure deletes nothing."""
    input:
        rules.collect.output,
        rules.tables.input,
        rules.figures.input,
        rules.page.output,
        rules.readme.output,
        rules.article_source.output,
    localrule: True
    run:
        if not gate.passes_gate(PLAN, logger.info, verification.edited_by_hand(PLAN)):
            raise WorkflowError("the gate fails for the reasons above")


rule baseline:
    """Makes the current results those that the gate guards."""
    input:
        rules.collect.output,
    localrule: True
    run:
        gate.write_baseline(PLAN)


# These also ask for their runs, which are never committed. The second names are released ones.
for _target, _second_name, _runs in [
    ("studies", "study_reports", rules.collect_studies.output),
    ("deep", "deep_reports", rules.collect_deep.output),
    ("field", "field_reports", rules.tables_field_runs_csv.input),
]:
    for _name in (_target, _second_name):

        rule:
            name:
                _name
            input:
                _runs,
                files_of(CONTENTS.of[_target]),


# Where the jobs of each rule write, so that a module's `prefix:` cannot move them unnoticed.
PLACES = {name: product.files[0] for name, product in CONTENTS.products.items()}
PLACES |= {f"figures_convergence_{problem}": OUT / "figures" for problem in PLAN.problems}
PLACES |= {"optimise": RESULTS / "runs", "rho": RESULTS / "rho", "compile": RESULTS / "compiled"}
LAUNCH.adopt(rules, PLACES | {"gather_pair": GATHERED})
released.keep_outputs(rules)
