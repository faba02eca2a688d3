# What the rules call: to name their files, and for a job of more than one step.


def files_of(products):
    """All the files of these declared products."""
    return [file for product in products for file in product.files]


def made_by(target, folder=""):
    """The files of a target's declared products that lie in this folder of the output."""
    return [file for file in files_of(CONTENTS.of[target]) if file.is_relative_to(OUT / folder)]


def published_tables(tables=papers.TABLES):
    """Every format of these published tables."""
    return [file for table in tables for file in six.formats(PLAN, table).values()]


def first_use(_):
    """A file that is newer than all committed ones, so that a fresh clone makes those anew.

    It is a function, so that the file is made after any `workdir:` has taken effect.
    """
    return local(LAUNCH.first_use)


def after_targets(*targets):
    """An input that waits for those of these targets that this same call has asked for."""
    return lambda _: files_of(p for t in targets if LAUNCH.asks_for(t) for p in CONTENTS.of[t])


def compile_jobs(batches):
    """The outputs of the jobs that compile these batches' code. They never outdate a run."""
    return [*map(ancient, LAUNCH.compiled(batches)), first_use(None)]


def batches_of_pair(pairs, wildcards):
    """The batch that the wildcards name, with any others that define its problem's optimum."""
    return pairs[wildcards.algorithm, wildcards.problem].batches_defining_optimum(pairs.values())


def compared_on(wildcards):
    """The batches that the target `compare` runs on the problem which the wildcards name."""
    return [batch for batch in PLAN.for_compare if batch.problem == wildcards.problem]


def variant_of(wildcards):
    """The batch of a study that the wildcards name."""
    return PLAN.study(wildcards.study)[int(wildcards.number)]


def batches_of_variant(wildcards):
    """That batch, with any others of its study that define its problem's optimum."""
    return variant_of(wildcards).batches_defining_optimum(PLAN.study(wildcards.study))


def variants_of_study(wildcards):
    """The gathered runs of each batch of a study."""
    PLAN.study_records(wildcards.study)  # refuses a seed whose runs are reported
    numbers = range(len(PLAN.study(wildcards.study)))
    return [GATHERED / f"variants/{wildcards.study}/{number}.csv" for number in numbers]


def in_report(file):
    """Flag a table's CSV or a figure's PNG for `snakemake --report`, with its caption."""
    folder = {".csv": "tables", ".png": "figures"}.get(file.suffix)
    if not folder or not file.is_relative_to(OUT / folder):
        return str(file)
    name = str(file.relative_to(OUT / folder).with_suffix(""))
    captions = search_path.PACKAGED / "workflow/captions" / folder
    fitting = (caption for caption in sorted(captions.iterdir()) if name.startswith(caption.stem))
    caption = next(fitting, captions.with_suffix(".rst"))
    return report(str(file), str(caption), category=folder.title(), labels={"name": name})


def draw_convergence(problem, curves, files):
    """Draw one problem's convergence plot, and take the checksums of its files."""
    LAUNCH.share(convergence.write_plot, problem, curves, files)
    checksums.record(OUT, files)


def try_to_typeset(source, attempt):
    """Build the PDF and take its checksum, or else say why there is none."""
    if failure := TYPESETTING.make(source, attempt):
        logger.warning(failure)
    else:
        checksums.record(OUT, [TYPESETTING.pdf])
