"""What the commands share that take whole trees of files."""

import argparse
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from canon_fst.cli import options
from canon_fst.errors import CanonError
from canon_fst.formats.layout.binding import Binding
from canon_fst.jobs.books import PAGE_WRITERS, is_mets, pages_among
from canon_fst.jobs.listing import is_tree, list_inputs, local_files, locate

if TYPE_CHECKING:
    from canon_fst.jobs.mirror import Job

FILES_HELP = "files, folders, globs or fsspec URLs (default: standard input)"


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=options.at_least(1), default=1, metavar="N", help="processes (default: 1)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    parser.add_argument("--book", action="store_true", help="read the pages of OCR as one document")
    parser.add_argument("--file-group", metavar="NAME", help="of a METS file with several that hold text")
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a file, or a folder in which the inputs' tree is mirrored (default: standard output)",
    )


def binding(arguments: argparse.Namespace) -> Binding | None:
    """The book that the arguments name, if they do: a METS file, or pages with --book."""
    files, encoding = arguments.files, arguments.encoding
    if arguments.book and len(files) == 1 and is_mets(inner := Path(files[0], "mets.xml"), encoding):
        files = [str(inner)]
    has_mets = len(files) == 1 and not arguments.reader and is_mets(files[0], encoding)
    if arguments.file_group and not has_mets:
        raise CanonError("--file-group is for one METS file; name one, or leave it out")
    if not (has_mets or arguments.book):
        return None
    output = None if arguments.output == "-" else arguments.output
    if (
        arguments.scheduler
        or not files
        or any(name == "-" or "://" in name for name in (*files, output or ""))
    ):
        raise CanonError("a book is read from local files and written to them, on this machine alone")
    if any(getattr(arguments, name, None) for name in ("reader", "skip", "only")):
        raise CanonError("--from, --skip and --only are not for a book; leave them out")
    bound = Binding(
        files[0], None if has_mets else _pages(files, output), arguments.file_group, None, encoding
    )
    if output:
        writer, path = getattr(arguments, "writer", None), Path(output)
        if output.endswith("/") or path.is_dir() or writer in PAGE_WRITERS or not (writer or path.suffix):
            bound.folder = path
        else:
            options.inputs([*files, *(str(leaf.path) for leaf in bound.book.leaves)], output)
    return bound


def _pages(arguments: list[str], output: str | None) -> list[Path]:
    """Files that are named one by one keep their order."""
    pages = [
        page
        for name in arguments
        for page in (pages_among(local_files([name])) if is_tree(name) else [Path(name)])
    ]
    if output and any(Path(name).resolve() in Path(output).resolve().parents for name in arguments):
        pages = [
            page for page in pages if Path(output).resolve() not in page.resolve().parents
        ]  # Earlier results.
    if not pages:
        raise CanonError(f"{arguments[0]}: no pages in PAGE, ALTO, hOCR or ABBYY XML found")
    return pages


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
