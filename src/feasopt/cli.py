"""The `feasopt` command."""

import argparse
import io
import shutil
import sys
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path

from feasopt import algorithms, problems
from feasopt.experiment import archive, records
from feasopt.experiment.catalogue import find_algorithm, find_problem
from feasopt.experiment.config import load_config
from feasopt.experiment.plan import Plan
from feasopt.input_errors import InputError
from feasopt.search_path import COPIES, PACKAGED, checksum

# What is the user's to edit. The rules and templates stay in the package, and are upgraded with it.
OWN_PARTS = ("config", "examples", "profiles", "workflow/slurm/config.yaml")


def _list(_: argparse.Namespace) -> int:
    """Print the built-in algorithms with their parameters, and the problems."""
    print("Algorithms")
    for algorithm in map(algorithms.get_algorithm, algorithms.NAMES):
        defaults = algorithm.defaults.model_dump(mode="json")
        details = " ".join(f"{name}={value}" for name, value in defaults.items())
        print(f"  {algorithm.name:14} {algorithm.summary}")
        print(textwrap.indent(textwrap.fill(details, 80), " " * 17))
    print("\nProblems")
    for problem in map(problems.get_problem, problems.ALL_NAMES):
        n, best = problem.lower.size, problem.best_known
        record = "no feasible point known" if best is None else f"best known {best:.10g}"
        print(f"  {problem.name}  {n:2} variables, {record}")
    return 0


def _run(arguments: argparse.Namespace) -> int:
    """Make one run as the workflow would, and print its result."""
    if bad := [text for text in arguments.set if "=" not in text]:
        raise InputError(f"--set takes NAME=VALUE, got {bad[0]!r}")
    given = {"max_evaluations": arguments.max_evaluations, "tolerance": arguments.tolerance}
    overrides = {key: value for key, value in given.items() if value is not None}
    plan = Plan(load_config({"file": arguments.config, "seeds": [arguments.seed], **overrides}))
    batch = plan.batch(
        plan.algorithms.get(arguments.algorithm) or find_algorithm(arguments.algorithm),
        plan.problems.get(arguments.problem) or find_problem(arguments.problem),
        dict(text.split("=", 1) for text in arguments.set),
    )
    record = records.perform(batch, batch.seeds[0])
    if arguments.json:
        print(record.model_dump_json())
        return 0
    fields = *records.MAIN_COLUMNS, "x"
    for name, value in [*((name, getattr(record, name)) for name in fields), *record.drawn.items()]:
        line = f"{name:16}{value}"
        if name == "objective" and getattr(batch.problem_entry.problem, "maximised", False):
            line += f"  (the papers maximise: {-record.objective})"
        elif name == "objective" and batch.problem in plan.negated:
            line += f"  (with its sign restored: {-record.objective})"
        print(line)
    return 0


def _validate(arguments: argparse.Namespace) -> int:
    """Check that finished results have not changed."""
    from feasopt.analysis.gate.rules import passes_gate  # pandas is slow to load

    return 0 if passes_gate(Plan(load_config({"file": arguments.config}))) else 1


def _check(arguments: argparse.Namespace) -> int:
    from feasopt.check import check_table, output  # pandas is slow to load

    for path in arguments.output:
        output.refuse_bad_path(path, filter(None, [arguments.table, arguments.against]))
    names = "against", "algorithm", "maximise", "ranking", "over", "lower_bound", "columns"
    options = {name: getattr(arguments, name) for name in (*names, "decimal", "encoding")}
    outcome = check_table(arguments.table, arguments.runs, **options)
    for path in arguments.output:
        output.write(outcome, path)
    with suppress(BrokenPipeError):  # the status stands, even if `head` took only the answer
        print(outcome, flush=True)
    notes = outcome.notes
    for note in (*notes[:4], f"and {len(notes) - 4:,} more") if notes[5:] else notes:
        print(f"note: {note}", file=sys.stderr)
    return 0 if outcome.sound else 1


def _records(arguments: argparse.Namespace) -> int:
    """Print every stored run as CSV."""
    faults: list[Exception] = []
    try:
        archive.write_csv(arguments.folder, sys.stdout, faults.append)
    finally:
        for fault in faults:
            print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


def _init(arguments: argparse.Namespace) -> int:
    """Lay out a folder in which the installed workflow runs."""
    files = {PACKAGED / "workflow/starter.smk": arguments.folder / "Snakefile"} | {
        file: arguments.folder / file.relative_to(PACKAGED)
        for part in OWN_PARTS
        for file in [PACKAGED / part, *(PACKAGED / part).rglob("*")]
        if file.is_file() and "__pycache__" not in file.parts
    }
    if taken := [path for path in (*files.values(), arguments.folder / COPIES) if path.exists()]:
        raise InputError(f"{taken[0]} exists already; nothing was written")
    for file, path in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, path)  # not its mode: the install may be read-only
    (arguments.folder / COPIES).write_text("".join(f"{checksum(file)}\n" for file in files))
    print(f"The workflow is in {arguments.folder}. Run `snakemake --cores all` there.")
    return 0


def _declare_check(check: argparse.ArgumentParser) -> None:
    check.set_defaults(action=_check)
    check.description = (
        "Finds the figures of a table that no N numbers can give, and tests it against runs. "
        "The status is 0 if it is sound, 1 if it is not, and 2 on bad input."
    )
    check.epilog = "A table may have up to 1 MB and 5,000 rows, and a file of runs up to 50 MB."
    add = check.add_argument
    add("table", type=Path, help="best, median, mean, worst or deviation, a row per problem")
    add("--runs", type=int, required=True, metavar="N", help="how many runs each row summarises")
    add(
        "--against",
        metavar="RUNS",
        help="a file with `problem` and `objective`, a folder with a file per problem, "
        "or an algorithm with reference runs, as chde",
    )
    add(
        "--algorithm", metavar="NAME", help="the one to take, if the runs or the table hold several"
    )
    way = partial(check.add_mutually_exclusive_group().add_argument, dest="maximise", default=None)
    way("--maximise", "--maximize", action="store_true", help="larger is better in every row")
    way("--minimise", "--minimize", action="store_false", help="smaller is better in every row")
    way("--maximise-only", nargs="+", metavar="PROBLEM", help="larger is better in these rows only")
    add("--ranking", choices=["objective", "feasible-first"], help="of the best, median and worst")
    add("--over", choices=["all", "feasible", "successful"], help="the runs that a row summarises")
    add("--lower-bound", type=float, metavar="X", help="no feasible run is below it; 0 for errors")
    add(
        "--columns",
        metavar="LIST",
        help="what each column is, as in problem,best,-,mean,std; a - skips one "
        "(write --columns=-,... if it is the first)",
    )
    add("--decimal", choices=["point", "comma"], help="the decimal mark, where 1,234 is ambiguous")
    add("--encoding", metavar="NAME", help="of the table and the runs, as cp1251")
    add(
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="write the cells (.csv) or the figure of ranges (.png, .pdf, .svg); may be repeated",
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("feasopt", description="A replication of SES and CHDE.")
    parser.add_argument("--version", action="version", version=version("feasopt"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("list", help="the algorithms and problems").set_defaults(action=_list)

    run = commands.add_parser("run", help="repeat one job of the workflow, bit for bit")
    run.set_defaults(action=_run)
    run.add_argument("algorithm", help="a name, or a Python file")
    run.add_argument("problem", help="a name, or a Python file")
    run.add_argument("--seed", default=1, metavar="N")
    run.add_argument("--max-evaluations", metavar="N")
    run.add_argument("--tolerance", metavar="T")
    run.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter")
    run.add_argument("--json", action="store_true", help="print the whole record")

    validate = commands.add_parser("validate", help="check that finished results have not changed")
    validate.set_defaults(action=_validate)
    for command in (run, validate):
        command.add_argument("--config", metavar="FILE", help="as snakemake's --configfile")

    _declare_check(commands.add_parser("check", help="test anyone's table of results"))

    stored = commands.add_parser("records", help="print every stored run as CSV")
    stored.set_defaults(action=_records)
    stored.add_argument("folder", type=Path, help="a `results` folder, of any release")

    init = commands.add_parser("init", help="lay out the workflow in a folder")
    init.set_defaults(action=_init)
    init.add_argument("folder", type=Path)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Exits with 1 if the gate or a check fails or a record is damaged, and 2 on bad input."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console has μ and λ
        sys.stdout.reconfigure(errors="replace")
    try:
        return arguments.action(arguments)
    except BrokenPipeError:  # piped into `head`
        return 0
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
