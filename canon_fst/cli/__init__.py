"""The command line. Each module adds one command's arguments and calls the package."""

import argparse
import gc
import sys
import warnings
from collections.abc import Sequence

from canon_fst.cli import evaluate, explain, lm, normalize, ocr, review, search, serve, train, variants
from canon_fst.errors import CanonError, CanonWarning, file_of

_INTERRUPTED, _BROKEN_PIPE = 130, 141


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version  # Slow to import.

        print("canon-fst", version("canon-fst"))
        parser.exit()


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="canon-fst", description="Historical German in, modern spelling out."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (normalize, explain, review, evaluate, train, lm, ocr, variants, search, serve):
        command.add_to(commands.add_parser)
    _add_debug(parser)
    return parser


def _add_debug(parser: argparse.ArgumentParser) -> None:
    """Before and after the name of any command."""
    summary = "show tracebacks, and what readers skip"
    parser.add_argument("--debug", action="store_true", default=argparse.SUPPRESS, help=summary)
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in set(action.choices.values()):
                _add_debug(command)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"canon-fst: warning: {message}", file=sys.stderr)


def _log_to_stderr() -> None:
    import logging

    logging.basicConfig(format="canon-fst: %(message)s")
    logging.getLogger("canon_fst").setLevel(logging.DEBUG)


def _unexpected(error: Exception, arguments: argparse.Namespace) -> str:
    files = getattr(arguments, "files", None) or []
    name = file_of(error) or (files[0] if len(files) == 1 else "")
    cause = f"failed with {error!r}; this is a fault in canon-fst, and --debug shows where"
    return f"{name}: " * bool(name) + ("ran out of memory" if isinstance(error, MemoryError) else cause)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = make_parser().parse_args(argv)
    if is_debugging := "debug" in arguments:
        _log_to_stderr()
    try:
        with warnings.catch_warnings(action="always", category=CanonWarning):
            warnings.showwarning = _show_warning
            arguments.run(arguments)
    except CanonError as error:
        print(f"canon-fst: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _BROKEN_PIPE
    except Exception as error:
        if is_debugging:
            raise
        print(f"canon-fst: {_unexpected(error, arguments)}", file=sys.stderr)
        return 1
    return 0


def run() -> int:
    """For a process that ends with the command."""
    # The caches of word types are large and have no cycles, so collecting only costs time, also at exit.
    gc.set_threshold(2_000_000, 50, 100)
    status = main()
    gc.freeze()
    return status
