import argparse
import sys
from pathlib import Path

from canon_fst.cli import options

# KenLM needs at least bigrams, and its package is compiled for at most six words.
_ORDERS = range(2, 7)


def add_to(add_parser: options.AddParser) -> None:
    summary = "make language models"
    commands = options.add_group(add_parser, "lm", summary)
    summary = "estimate a modified Kneser-Ney model from text in today's spelling"
    parser = commands.add_parser("train", help=summary, description=summary)
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="a sentence or paragraph a line (default: stdin)"
    )
    parser.add_argument("-o", "--output", required=True, metavar="PATH", help="the file to write")
    parser.add_argument("--order", type=int, choices=_ORDERS, default=3, help="default: 3")
    parser.add_argument(
        "--prune", type=options.at_least(0), default=0, metavar="N", help="drop n-grams seen at most N times"
    )
    parser.add_argument("--binary", action="store_true", help="write KenLM's binary form, which opens faster")
    options.add_encoding(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    # These load NumPy, which every other command would have to wait for.
    from canon_fst.model.ngram import estimate
    from canon_fst.model.ngram_files import write_arpa, write_binary
    from canon_fst.training.lm_text import read_sentences

    sentences = read_sentences(options.inputs(arguments.files, arguments.output), arguments.encoding)
    model = estimate(sentences, arguments.order, arguments.prune)
    (write_binary if arguments.binary else write_arpa)(Path(arguments.output), model)
    sizes = ", ".join(f"{len(level.words):,} {length}-grams" for length, level in enumerate(model.levels, 1))
    print(f"{arguments.output}: {sizes}", file=sys.stderr)
