import argparse

from canon_fst.cli import options
from canon_fst.normalize.explain import explain
from canon_fst.normalize.pipeline import Pipeline


def add_to(add_parser: options.AddParser) -> None:
    summary = "show each stage's candidates for a word, and the rules that fired"
    parser = add_parser("explain", help=summary, description=summary)
    parser.add_argument("words", nargs="+", metavar="WORD")
    options.add_model_options(parser, context=False)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    pipeline = Pipeline(options.settings(arguments, "rw"))
    options.emit(["\n".join(explain(pipeline, word) for word in arguments.words)])
