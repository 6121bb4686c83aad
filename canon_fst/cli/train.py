import argparse
import sys
from pathlib import Path

from canon_fst.cli import options


def add_to(add_parser: options.AddParser) -> None:
    summary = "learn a model folder from old and modern forms"
    parser = add_parser("train", help=summary, description=summary)
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="old<TAB>modern pairs, or TEI with <choice> or <w norm>; default: standard input",
    )
    parser.add_argument(
        "--modern",
        nargs="+",
        action="extend",
        default=[],
        metavar="EDITION",
        help="the modernized edition of each FILE, which is then an old text",
    )
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the model folder to write")
    options.add_encoding(parser)
    parser.set_defaults(run=run_train)

    summary = "compile a trained model again after its tables were edited"
    parser = add_parser("compile", help=summary, description=summary)
    parser.add_argument("folder", metavar="DIR")
    parser.set_defaults(run=run_compile)


def run_train(arguments: argparse.Namespace) -> None:
    # SciPy takes longer to import than `normalize` takes to start.
    from canon_fst.cli.progress import progress_bar
    from canon_fst.training.trainer import STEPS, train

    with progress_bar(total=STEPS, desc="training", unit="step") as bar:
        summary = train(
            options.inputs(arguments.files),
            Path(arguments.output),
            arguments.encoding,
            bar.update,
            arguments.modern,
        )
    print(summary, file=sys.stderr)


def run_compile(arguments: argparse.Namespace) -> None:
    from canon_fst.training.folder import recompile

    recompile(Path(arguments.folder))
