# The further tables and figures, the page and the article: a rule for each product that
# src/feasopt/report/contents.py lists.


for _product in CONTENTS.products.values():

    rule:
        name:
            _product.rule
        input:
            _product.content.files,
            after_targets(*sorted(filter(None, set(_product.content.stored.values())))),
            first_use,
        output:
            list(map(in_report, _product.files)),
        # What the article or the page shows goes first.
        priority: 3 if _product.rule.startswith("figures_") and not _product.shown_in else 4
        localrule: True
        resources:
            workers=1,
        params:
            REPORT,
            [stamp(path) for path in _product.content.stored],
            product=_product.rule,  # `use rule` may have renamed this rule
        run:
            LAUNCH.share(make_product, params.product)
            checksums.record(OUT, output)


rule article_attempt:
    """Builds the PDF if LaTeX can, and else says why. What it shows comes first, so that LaTeX runs
    while the other figures are drawn.
    """
    input:
        rules.article_source.output,
        published_tables(),
        files_of(CONTENTS.shown_in(ARTICLE)),
        first_use,
    output:
        update(TYPESETTING.note),
    log:
        RESULTS / "paper/paper.log",
    priority: 4
    localrule: True
    params:
        attempt=TYPESETTING.due(),
    run:
        try_to_typeset(Path(input[0]), params.attempt)


rule article_pdf:
    """Fails if the attempt has. `update` keeps Snakemake from deleting the old PDF."""
    input:
        TYPESETTING.note,
    output:
        update(TYPESETTING.pdf),
    localrule: True
    run:
        if failure := TYPESETTING.failure():
            raise WorkflowError(failure)


# The default target does without a PDF, except in CI where LaTeX is installed.
if not HAS_LATEX:
    ARTICLE_AS_FAR_AS_POSSIBLE = rules.article_source.output
elif os.environ.get("CI", "").lower() in ("", "0", "false"):
    ARTICLE_AS_FAR_AS_POSSIBLE = TYPESETTING.note
else:
    ARTICLE_AS_FAR_AS_POSSIBLE = TYPESETTING.pdf
