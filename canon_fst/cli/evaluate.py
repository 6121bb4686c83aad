import argparse
import json

from canon_fst.cli import options
from canon_fst.formats.corpus.pairs import read_gold
from canon_fst.normalize.candidates.analysis import METHODS
from canon_fst.normalize.evaluation import measures, outcomes
from canon_fst.normalize.pipeline import Pipeline


def add_to(add_parser: options.AddParser) -> None:
    summary = "score the methods against old<TAB>modern pairs"
    parser = add_parser("evaluate", help=summary, description=summary)
    parser.add_argument("files", nargs="*", metavar="PAIRS.tsv", help="default: standard input")
    parser.add_argument("--method", choices=METHODS, action="append", help="may be repeated (default: all)")
    options.add_model_options(parser)
    options.add_editors_choices(parser)
    parser.add_argument("--json", action="store_true", help="write JSON in place of a table")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    corpus = [
        part for path in options.inputs(arguments.files) for part in read_gold(path, arguments.encoding)
    ]
    figures = {
        method: measures(outcomes(Pipeline(options.settings(arguments, method)), corpus))
        for method in arguments.method or METHODS
    }
    options.emit([json.dumps(figures) + "\n" if arguments.json else _table(figures)])


def _table(figures: dict[str, dict[str, float]]) -> str:
    names = next(iter(figures.values()))
    lines = ["  ".join(["method", *names])]
    for method, values in figures.items():
        lines.append(
            "  ".join([f"{method:6}", *(f"{value:{len(name)}.2f}" for name, value in values.items())])
        )
    return "\n".join(lines) + "\n"
