# What the rules call to name their files.


def files_of(listed):
    return [file for entry in listed for file in entry.files]


def first_use(_):
    """A function, so that the file is made after any `workdir:` has taken effect."""
    return local(LAUNCH.first_use)


def heat_of(wildcards):
    """Snakemake calls this only for a target that needs a heat, so others need no peer."""
    field_design.require_peers()
    return field_design.heat(PLAN.config, wildcards.solver, wildcards.group)


def runs_behind(batches, paths):
    """These records. It also has their code compiled side by side."""
    return [*paths, *map(ancient, LAUNCH.compiled(batches)), first_use(None)]


def runs_of_pair(pairs):
    def files(wildcards):
        batches = pairs[wildcards.algorithm, wildcards.problem].yardsticks(pairs.values())
        return runs_behind(batches, PLAN.records(batches))

    return files


def variant_of(wildcards):
    """Its one batch, and all of its study's."""
    study = PLAN.study(wildcards.study)
    return [study[int(wildcards.number)]], study


def runs_of_variant(wildcards):
    (batch,), study = variant_of(wildcards)
    batches = batch.yardsticks(study)
    return runs_behind(batches, PLAN.records(batches))


def variants_of_study(wildcards):
    PLAN.study_records(wildcards.study)  # refuses a seed whose runs are reported
    numbers = range(len(PLAN.study(wildcards.study)))
    return [GATHERED / f"variants/{wildcards.study}/{number}.csv" for number in numbers]


def outputs_of(entry):
    """A table's CSV and a figure's PNG are also the entries of `snakemake --report`."""
    for file in entry.files:
        folder = {".csv": "tables", ".png": "figures"}.get(file.suffix)
        if folder and file.is_relative_to(OUT / folder):
            captions = search_path.PACKAGED / "workflow/captions" / folder
            fitting = (c for c in sorted(captions.iterdir()) if entry.name.startswith(c.stem))
            caption = str(next(fitting, captions.with_suffix(".rst")))
            yield report(str(file), caption, category=folder.title(), labels={"name": entry.name})
        else:
            yield str(file)


def remade_first(entry):
    """It shows what other targets have stored, and waits for those that this call makes anew."""
    targets = sorted(filter(None, set(entry.content.stored.values())))
    return lambda _: files_of(e for t in targets if LAUNCH.asks_for(t) for e in CONTENTS.of[t])


def made_by(target, folder=""):
    return [file for file in files_of(CONTENTS.of[target]) if file.is_relative_to(OUT / folder)]
