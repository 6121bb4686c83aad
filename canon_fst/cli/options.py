"""Arguments that several commands share."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import Output, encoded, write_atomically
from canon_fst.model.folder import PROFILES
from canon_fst.normalize.choices import SPELLINGS
from canon_fst.normalize.pipeline import Settings
from canon_fst.normalize.review.corrections import Corrections, read_corrections

AddParser = Callable[..., argparse.ArgumentParser]


def add_group(
    add_parser: AddParser, name: str, summary: str
) -> "argparse._SubParsersAction[argparse.ArgumentParser]":
    """A command that has commands of its own."""
    return add_parser(name, help=summary, description=summary).add_subparsers(
        required=True, metavar="COMMAND"
    )


def add_documents(parser: argparse.ArgumentParser, files_help: str = "default: standard input") -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help=files_help)
    parser.add_argument(
        "--from", dest="reader", choices=formats.READERS, help="input format (default: guessed)"
    )


def add_selection(parser: argparse.ArgumentParser) -> None:
    for flag, summary in (
        ("--skip", "do not read these elements of TEI or other XML, such as note or \"div[@type='index']\""),
        ("--only", "read nothing but these elements"),
    ):
        parser.add_argument(
            flag, metavar="PATH", action="append", default=[], help=summary + "; may be repeated"
        )


def selection(arguments: argparse.Namespace) -> Selection | None:
    return Selection.of(arguments.skip, arguments.only)


def add_corrections(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--corrections", metavar="FILE", help="the work that was saved on the server's page")


def corrections(arguments: argparse.Namespace) -> Corrections | None:
    """The period that was chosen on the page holds, unless the command names one."""
    if not arguments.corrections:
        return None
    saved = read_corrections(arguments.corrections)
    arguments.profile = arguments.profile or saved.profile
    return saved


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", metavar="NAME", help="of files that do not show theirs, such as cp850")


def add_model_options(parser: argparse.ArgumentParser, *, context: bool = True) -> None:
    parser.add_argument("--model", metavar="DIR", help="a model folder (default: the one that ships)")
    parser.add_argument(
        "--profile", choices=PROFILES, help="the text's period (default: picked from the text)"
    )
    parser.set_defaults(lm=None, text_year=None, keep_case=False, spelling=SPELLINGS[0], keep_syllables=False)
    if context:
        parser.add_argument("--keep-case", action="store_true", help="keep the original's capitals")
        parser.add_argument("--lm", metavar="FILE", help="an ARPA or KenLM binary model of modern German")
    parser.add_argument(
        "--exceptions",
        metavar="FILE",
        action="append",
        default=[],
        help="an old<TAB>new table; may be repeated",
    )
    add_encoding(parser)


def add_editors_choices(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--year",
        dest="text_year",
        type=at_least(1),
        metavar="N",
        help="the text's date, which sets its period",
    )
    parser.add_argument("--spelling", choices=SPELLINGS, default=SPELLINGS[0], help="de-CH writes ss for ß")
    parser.add_argument("--keep-syllables", action="store_true", help="add and drop no syllable, for verse")


def settings(arguments: argparse.Namespace, method: str) -> Settings:
    lists = [*arguments.exceptions, *filter(None, [getattr(arguments, "corrections", None)])]
    inputs(lists, getattr(arguments, "output", None))  # They hold an editor's work.
    return Settings(
        arguments.model,
        method,
        arguments.profile,
        arguments.lm,
        tuple(arguments.exceptions),
        arguments.encoding,
        arguments.keep_case,
        year=arguments.text_year,
        spelling=arguments.spelling,
        keep_syllables=arguments.keep_syllables,
    )


def at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of {least} or more")
        return int(text)

    return whole_number


def inputs(files: list[str], output: str | None = None) -> list[str | None]:
    """None stands for standard input."""
    for file in files:
        if output and Path(output).is_file() and Path(file).exists() and Path(file).samefile(output):
            raise CanonError(f"{output}: the output would replace an input; choose another name")
    return [None if file == "-" else file for file in files or ["-"]]


def emit(pieces: Iterable[Output], output: str | None = None) -> None:
    """Always UTF-8, whatever the locale."""
    if output not in (None, "-"):
        with write_atomically(str(output)) as stream:
            stream.writelines(map(encoded, pieces))
        return
    try:
        for piece in pieces:
            if isinstance(piece, bytes) and sys.stdout.isatty():
                raise CanonError("a Word file cannot be shown here; pass -o with a file, or --to text")
            sys.stdout.buffer.write(encoded(piece))
        sys.stdout.buffer.flush()
    except OSError as error:
        # Keeps Python from failing again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise CanonError(f"<stdout>: cannot write: {error.strerror}") from None
