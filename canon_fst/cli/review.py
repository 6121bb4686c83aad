import argparse

from canon_fst import formats
from canon_fst.cli import options
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.normalize.review.table import review_table
from canon_fst.text.document import SURE


def add_to(add_parser: options.AddParser) -> None:
    summary = "list doubtful words as a table to correct and feed back"
    parser = add_parser("review", help=summary, description=summary)
    options.add_documents(parser)
    parser.add_argument(
        "--below",
        type=_share,
        default=SURE,
        metavar="P",
        help=f"the confidence to list under (default: {SURE})",
    )
    options.add_model_options(parser)
    options.add_editors_choices(parser)
    options.add_corrections(parser)
    parser.add_argument("-o", "--output", metavar="PATH", help="default: standard output")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    corrections = options.corrections(arguments)
    pipeline = Pipeline(options.settings(arguments, "hmm"))
    documents = (
        formats.read(path, arguments.reader, arguments.encoding, keeps_parts=False)
        for path in options.inputs(arguments.files, arguments.output)
    )
    options.emit(review_table(pipeline, documents, arguments.below, corrections), arguments.output)


def _share(text: str) -> float:
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number from 0 to 1")
