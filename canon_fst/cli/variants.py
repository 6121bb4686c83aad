"""The package behind these commands loads SciPy, so each imports it only when it runs."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from canon_fst.cli import options
from canon_fst.errors import CanonError

if TYPE_CHECKING:
    from canon_fst.variants import VariantFinder


def add_to(add_parser: options.AddParser) -> None:
    summary = "find spelling variants where there is no standard"
    commands = options.add_group(add_parser, "variants", summary)

    def add(name: str, run: Callable[[argparse.Namespace], None], summary: str) -> argparse.ArgumentParser:
        parser = commands.add_parser(name, help=summary, description=summary)
        options.add_encoding(parser)
        parser.set_defaults(run=run)
        return parser

    parser = add("train", run_train, "learn a model folder from form, lemma, tag and morphology")
    _add_annotated(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the model folder to write")
    _add_pipeline(parser, has_model=False)

    parser = add("find", run_find, "write each token, then its variants")
    options.add_documents(parser)
    _add_pipeline(parser)
    parser.add_argument("--vocabulary", metavar="WORDS.txt", help="where to look (default: the text's words)")
    _add_output(parser)

    parser = add("substitute", run_substitute, "replace unknown words by known variants")
    _add_rewritten(parser)
    _add_pipeline(parser)
    parser.add_argument("--vocabulary", metavar="WORDS.txt", help="the known words (default: the model's)")

    parser = add("evaluate", run_evaluate, "score a pipeline against annotated text")
    _add_annotated(parser)
    _add_pipeline(parser)
    _add_json(parser)

    parser = add("stats", run_stats, "measure how much an annotated corpus varies")
    _add_annotated(parser)
    _add_json(parser)

    parser = add("rules", run_rules, "learn correspondences for simplification")
    _add_annotated(parser)
    parser.add_argument("--pairs", action="store_true", help="each row is two spellings of one word")
    parser.add_argument(
        "--support", type=options.at_least(1), default=20, metavar="N", help="fewest pairs (default: 20)"
    )
    parser.add_argument(
        "--precision", type=_share, default=0.55, metavar="P", help="least precision (default: 0.55)"
    )
    _add_output(parser)

    parser = add("compile", run_compile, "compile a table of correspondences to a FAR")
    parser.add_argument("rules", metavar="RULES.tsv")
    parser.add_argument("-o", "--output", required=True, metavar="RULES.far", help="the archive to write")

    parser = add("simplify", run_simplify, "apply simplification rules to a text")
    _add_rewritten(parser)
    parser.add_argument(
        "--rules", required=True, metavar="FILE", help="a table of correspondences or its FAR"
    )

    parser = add("instantiate", run_instantiate, "find the headword in headword<TAB>quotation rows")
    parser.add_argument("files", nargs="*", metavar="QUOTATIONS.tsv", help="default: standard input")
    parser.add_argument(
        "--to",
        dest="writer",
        choices=("sets", "instances", "pairs"),
        default="sets",
        help="each headword's conflation set (default), each quotation's instance, or pairs for training",
    )
    parser.add_argument(
        "--least-likelihood", type=_share, default=0.0, metavar="L", help="of an instance (default: 0)"
    )
    _add_output(parser)


def _add_annotated(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="ANNOTATED.tsv", help="default: standard input")
    parser.add_argument(
        "--columns",
        type=lambda text: [name.strip() for name in text.split(",")],
        default="form,lemma,tag,morphology",
        metavar="NAMES",
        help="such as form,tag, or form,-,tag to skip one (default: form,lemma,tag,morphology)",
    )


def _add_pipeline(parser: argparse.ArgumentParser, *, has_model: bool = True) -> None:
    if has_model:
        parser.add_argument("--model", metavar="DIR", help="from `variants train` (default: the text alone)")
    parser.add_argument("--config", metavar="FILE", help="a TOML file of generators and filters")
    parser.add_argument(
        "--background",
        metavar="FILE",
        action="append",
        default=[],
        help="more text for clusters and vectors; may be repeated",
    )


def _add_rewritten(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="default: standard input")
    parser.add_argument(
        "--from", dest="reader", choices=("text", "tsv"), help="input format (default: guessed)"
    )
    _add_output(parser)


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="PATH", help="default: standard output")


def _add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="write JSON in place of a table")


def _share(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 0 to 1")
    return value


def _inputs(arguments: argparse.Namespace) -> list[str | None]:
    """The main inputs, having checked that the output replaces no input of any kind."""
    given = vars(arguments)
    others = [given[name] for name in ("vocabulary", "rules", "config") if given.get(name)]
    options.inputs([*others, *given.get("background", ())], given.get("output"))
    return options.inputs(given.get("files", []), given.get("output"))


def _finder(arguments: argparse.Namespace) -> "VariantFinder":
    from canon_fst.variants import VariantFinder

    if arguments.model is None:
        return VariantFinder(
            config=arguments.config, background=arguments.background, encoding=arguments.encoding
        )
    if arguments.config or arguments.background:
        raise CanonError("a model has its own pipeline; pass --config and --background to `variants train`")
    return VariantFinder.load(arguments.model)


def _vocabulary(arguments: argparse.Namespace) -> list[str] | None:
    from canon_fst.variants.documents import read_vocabulary

    return None if arguments.vocabulary is None else read_vocabulary(arguments.vocabulary, arguments.encoding)


def run_train(arguments: argparse.Namespace) -> None:
    from canon_fst.cli.progress import progress_bar
    from canon_fst.variants import VariantFinder
    from canon_fst.variants.folder import STORE

    STORE.check_writable(Path(arguments.output))
    with progress_bar(desc="training", unit="step") as bar:

        def show(done: int, steps: int) -> None:
            bar.total = steps
            bar.update(done - bar.n)

        finder = VariantFinder.train(
            _inputs(arguments),
            columns=arguments.columns,
            config=arguments.config,
            background=arguments.background,
            encoding=arguments.encoding,
            progress=show,
        )
    finder.save(arguments.output)
    print(f"{arguments.output}: {finder}", file=sys.stderr)


def run_find(arguments: argparse.Namespace) -> None:
    from canon_fst.variants.documents import read_passages, variant_table

    finder, vocabulary = _finder(arguments), _vocabulary(arguments)
    passages = list(read_passages(_inputs(arguments), arguments.reader, arguments.encoding))
    options.emit(variant_table(passages, lambda text: finder.find(text, vocabulary)), arguments.output)


def run_substitute(arguments: argparse.Namespace) -> None:
    from canon_fst.variants.documents import read_plain, substituted

    finder, vocabulary = _finder(arguments), _vocabulary(arguments)
    passages = list(read_plain(_inputs(arguments), arguments.reader, arguments.encoding))
    options.emit(substituted(passages, lambda text: finder.substitute(text, vocabulary)), arguments.output)


def run_evaluate(arguments: argparse.Namespace) -> None:
    figures = _finder(arguments).evaluate(
        _inputs(arguments), columns=arguments.columns, encoding=arguments.encoding
    )
    lines = ["setting  precision  recall      f1  candidates"]
    for setting, values in figures.items():
        lines.append("{:7}  {:9.2f}  {:6.2f}  {:6.2f}  {:10.2f}".format(setting, *values.values()))
    options.emit([json.dumps(figures) if arguments.json else "\n".join(lines), "\n"])


def run_stats(arguments: argparse.Namespace) -> None:
    from canon_fst.variants import corpus_statistics

    figures = corpus_statistics(_inputs(arguments), columns=arguments.columns, encoding=arguments.encoding)
    lines = [f"{name:9}  {value}" for name, value in figures.items()]
    options.emit([json.dumps(figures) if arguments.json else "\n".join(lines), "\n"])


def run_rules(arguments: argparse.Namespace) -> None:
    from canon_fst.variants.data.corpus import read_annotated, read_pairs
    from canon_fst.variants.data.inventory import Inventory
    from canon_fst.variants.generate.correspondences import correspondence_table, learn_correspondences

    if arguments.pairs:
        sentences = read_pairs(_inputs(arguments), arguments.encoding)
    else:
        sentences = read_annotated(_inputs(arguments), arguments.columns, arguments.encoding)
    learnt = learn_correspondences(Inventory.of(sentences), arguments.support, arguments.precision)
    options.emit(correspondence_table(learnt), arguments.output)
    if not learnt:
        print("no correspondence is attested well enough; lower --support or --precision", file=sys.stderr)


def run_compile(arguments: argparse.Namespace) -> None:
    from canon_fst.variants import Simplifier

    _inputs(arguments)
    Simplifier.load(arguments.rules, encoding=arguments.encoding).save(arguments.output)


def run_simplify(arguments: argparse.Namespace) -> None:
    from canon_fst.variants import Simplifier
    from canon_fst.variants.documents import read_plain, simplified

    simplifier = Simplifier.load(arguments.rules, encoding=arguments.encoding)
    passages = read_plain(_inputs(arguments), arguments.reader, arguments.encoding)
    options.emit(simplified(passages, simplifier), arguments.output)


def run_instantiate(arguments: argparse.Namespace) -> None:
    from canon_fst.variants import instantiate
    from canon_fst.variants.instantiation.quotations import WRITERS, read_quotations

    quotations = read_quotations(_inputs(arguments), arguments.encoding)
    result = instantiate(quotations, least_likelihood=arguments.least_likelihood)
    options.emit(WRITERS[arguments.writer](result), arguments.output)
