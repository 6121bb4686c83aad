import argparse
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from canon_fst.cli import options, trees
from canon_fst.errors import CanonError
from canon_fst.io.files import read_lines, write_atomically

if TYPE_CHECKING:
    from canon_fst.ocr import CorrectionSettings


def add_to(add_parser: options.AddParser) -> None:
    summary = "tell misreadings from old spellings, and correct only the misreadings"
    commands = options.add_group(add_parser, "ocr", summary)

    summary = "correct misreadings in context, keeping the old spelling and the format"
    parser = commands.add_parser("correct", help=summary, description=summary)
    parser.add_argument("files", nargs="*", metavar="FILE", help=trees.FILES_HELP)
    parser.add_argument(
        "--changes",
        metavar="FILE",
        help="list each change with its confidence here; - lists them in place of the text",
    )
    parser.add_argument(
        "--confidence", type=float, metavar="P", help="the least for a change, up to 1 (default: 0.8)"
    )
    parser.add_argument(
        "--to",
        dest="writer",
        choices=("html",),
        help="a page that shows each change in its line (default: the input's format)",
    )
    _add_shared(parser, takes_trees=True)
    parser.set_defaults(run=run_correct)

    summary = "list every interpretation of each token: modern word, patterns, old spelling, misreadings"
    parser = commands.add_parser("suggest", help=summary, description=summary)
    parser.add_argument("tokens", nargs="*", metavar="TOKEN", help="default: those on standard input")
    parser.add_argument(
        "-k", "--edits", type=int, choices=(0, 1, 2), default=1, help="misread letters (default: 1)"
    )
    parser.add_argument(
        "--max-patterns", type=options.at_least(0), default=3, metavar="N", help="in one word (default: 3)"
    )
    parser.add_argument("--lexicon", metavar="FILE", help="modern words, one a line (default: ours)")
    parser.add_argument(
        "--top", type=options.at_least(1), metavar="N", help="only the N likeliest (default: all)"
    )
    parser.add_argument(
        "--document", action="append", metavar="FILE", help="rank by this OCR text's profile; may be repeated"
    )
    _add_shared(parser)
    parser.set_defaults(run=run_suggest)

    summary = "estimate a document's misreadings and historical patterns from its OCR text alone"
    parser = commands.add_parser("profile", help=summary, description=summary)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="the document's parts (default: standard input)"
    )
    parser.add_argument(
        "--to",
        dest="writer",
        choices=("report", "simple", "json"),
        default="report",
        help="simple and json are the CIS Profiler's (default: report)",
    )
    parser.add_argument("--rounds", type=options.at_least(1), default=3, metavar="N", help="default: 3")
    _add_shared(parser)
    parser.set_defaults(run=run_profile)

    summary = "learn an engine's confusions from rows of OCR line<TAB>true line"
    parser = commands.add_parser("train", help=summary, description=summary)
    parser.add_argument("files", nargs="*", metavar="LINES.tsv", help="default: standard input")
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the model folder to write")
    options.add_encoding(parser)
    parser.set_defaults(run=run_train)


def _add_shared(parser: argparse.ArgumentParser, takes_trees: bool = False) -> None:
    parser.add_argument(
        "--from",
        dest="reader",
        choices=("text", "page", "alto", "hocr", "abbyy"),
        help="input format (default: guessed)",
    )
    parser.add_argument("--model", metavar="DIR", help="a folder from `ocr train` (default: what ships)")
    parser.add_argument(
        "--normalizer", metavar="DIR", help="a folder from `train`, for its rules and old words"
    )
    parser.add_argument("--patterns", metavar="FILE", help="modern:historical, one a line (default: ours)")
    options.add_encoding(parser)
    if takes_trees:
        trees.add_options(parser)
    else:
        parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def _settings(arguments: argparse.Namespace) -> "CorrectionSettings":
    from canon_fst.ocr import CorrectionSettings

    # Only to refuse an output that would replace one of them.
    tables = [path for name in ("patterns", "lexicon") if (path := getattr(arguments, name, None))]
    options.inputs(tables, arguments.output)
    names = "model", "normalizer", "patterns", "reader", "encoding", "confidence"
    return CorrectionSettings(
        **{name: value for name in names if (value := getattr(arguments, name, None)) is not None}
    )


def run_correct(arguments: argparse.Namespace) -> None:
    from canon_fst.ocr import Change, Corrector
    from canon_fst.ocr.job import CorrectionJob
    from canon_fst.ocr.reports import CHANGES_HEADER, change_row

    bound = trees.binding(arguments)
    if bound and bound.folder:
        if arguments.writer:
            raise CanonError(f"{arguments.output}: a book gives one HTML page; name a file, or leave -o out")
        arguments.output = None  # The book writes its pages itself.
    if not bound and trees.is_mirrored(arguments):
        if arguments.changes:
            raise CanonError("--changes lists those of one file; leave it out for a folder")
        trees.make_absolute(arguments, "model", "normalizer", "patterns")
        trees.mirror(CorrectionJob(_settings(arguments), arguments.writer), arguments)
        return
    path, *others = [bound] if bound else trees.paths(arguments)
    if others:
        raise CanonError(f"{others[0]}: the output holds one document; pass -o with a folder")
    options.inputs(
        [str(leaf.path) for leaf in bound.book.leaves] + [bound.name] if bound else [str(path or "-")],
        arguments.changes,
    )
    if (
        arguments.changes not in (None, "-")
        and Path(arguments.changes).resolve() == Path(arguments.output or "-").resolve()
    ):
        raise CanonError(
            f"{arguments.changes}: cannot hold both the text and the changes; choose another name"
        )
    correct = partial(Corrector(_settings(arguments)).correct_file, to=arguments.writer, jobs=arguments.jobs)
    if arguments.changes == "-":
        changes: list[Change] = []
        pieces = correct(path, changes.append)
        if arguments.output in (None, "-"):
            pieces = ("" for _ in pieces)
        options.emit(pieces, arguments.output)
        options.emit([CHANGES_HEADER, *map(change_row, changes)])
    elif arguments.changes:
        with write_atomically(arguments.changes) as listing:
            listing.write(CHANGES_HEADER.encode())
            pieces = correct(path, lambda change: listing.write(change_row(change).encode()))
            options.emit(pieces, arguments.output)
    else:
        options.emit(correct(path), arguments.output)


def run_suggest(arguments: argparse.Namespace) -> None:
    from canon_fst.ocr import Corrector, Suggester
    from canon_fst.ocr.reports import suggestion_rows

    if not arguments.document and (arguments.model or arguments.normalizer or arguments.reader):
        raise CanonError(
            "--model, --normalizer and --from are for a --document's profile; name one, or leave them out"
        )
    settings = _settings(arguments)
    suggester = Suggester(arguments.patterns, arguments.lexicon, encoding=arguments.encoding)
    profile = None
    if arguments.document:
        profile = Corrector(settings).profile_files(options.inputs(arguments.document, arguments.output))

    def rows() -> Iterator[str]:
        for line in arguments.tokens or read_lines(None, arguments.encoding):
            for token in line.split():
                found = suggester.suggest(token, arguments.edits, arguments.max_patterns)
                yield from suggestion_rows(
                    token, (profile.rank(token, found) if profile else found)[: arguments.top]
                )

    options.emit(rows(), arguments.output)


def run_profile(arguments: argparse.Namespace) -> None:
    from canon_fst.ocr import Corrector, reports

    paths = options.inputs(arguments.files, arguments.output)
    writers = {"report": reports.report, "simple": reports.simple_output, "json": reports.json_output}
    profile = Corrector(_settings(arguments)).profile_files(paths, arguments.rounds)
    options.emit(writers[arguments.writer](profile), arguments.output)


def run_train(arguments: argparse.Namespace) -> None:
    from canon_fst.ocr.train.training import train

    print(train(options.inputs(arguments.files), Path(arguments.output), arguments.encoding), file=sys.stderr)
