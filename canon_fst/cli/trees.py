"""What the commands share that take whole trees of files."""

import argparse
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from canon_fst.cli import options
from canon_fst.errors import CanonError
from canon_fst.jobs.listing import is_tree, list_inputs, local_files, locate

if TYPE_CHECKING:
    from canon_fst.jobs.mirror import Job

FILES_HELP = "files, folders, globs or fsspec URLs (default: standard input)"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=options.at_least(1), default=1, metavar="N", help="processes (default: 1)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a file, or a folder in which the inputs' tree is mirrored (default: standard output)",
    )


def is_mirrored(arguments: argparse.Namespace) -> bool:
    """Whether the output is a folder."""
    output, files = arguments.output, arguments.files
    if output in (None, "-"):
        if arguments.scheduler or any("://" in file for file in files):
            raise CanonError("--scheduler and URLs need a folder for the output; pass -o")
        return False
    is_folder = output.endswith("/") or "://" in output or Path(output).is_dir()
    return is_folder or bool(arguments.scheduler) or any(map(is_tree, files))


def paths(arguments: argparse.Namespace) -> list[str | None]:
    """For an output that is not mirrored."""
    return options.inputs(local_files(arguments.files), arguments.output)


def make_absolute(arguments: argparse.Namespace, *names: str) -> None:
    """For the named options, since a worker on a cluster has a working directory of its own."""
    for name in names:
        if isinstance(value := getattr(arguments, name), list):
            setattr(arguments, name, [str(Path(path).absolute()) for path in value])
        elif value:
            setattr(arguments, name, str(Path(value).absolute()))


def mirror(job: "Job", arguments: argparse.Namespace) -> None:
    from canon_fst.cli.progress import progress_bar
    from canon_fst.jobs.mirror import Mirror, converter, recipe_of
    from canon_fst.jobs.runner import on_cluster, on_processes

    if not arguments.files or "-" in arguments.files:
        raise CanonError(f"{arguments.output}: standard input has no place in a folder; give -o a file")
    folder = locate(arguments.output)
    inputs, ignored = list_inputs(arguments.files, folder)
    target, counts = Mirror(folder, job, recipe_of(job)), Counter[str]()
    converter(job, target.recipe)  # A bad setting fails here, and forked workers inherit the model.
    if arguments.scheduler:
        outcomes = on_cluster(target, inputs, arguments.scheduler)
    else:
        outcomes = on_processes(target, inputs, arguments.jobs)
    with target.opened(), closing(outcomes):
        for outcome in (bar := progress_bar(outcomes, total=len(inputs), unit="file")):
            counts["failed" if outcome.error else "written" if outcome.is_new else "current"] += 1
            if outcome.error:
                bar.write(f"canon-fst: {outcome.error}", sys.stderr)
    summary = f"{counts['written']:,} written, {counts['current']:,} up to date, {counts['failed']:,} failed"
    summary = f"{arguments.output}: {summary}" + f", {ignored:,} of other kinds ignored" * bool(ignored)
    if counts["failed"]:
        raise CanonError(summary)
    print(summary, file=sys.stderr)
