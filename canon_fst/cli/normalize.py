import argparse

from canon_fst import formats
from canon_fst.cli import options, trees
from canon_fst.errors import CanonError
from canon_fst.jobs.books import in_one_period, page_writer
from canon_fst.jobs.loop import Request, normalize_files
from canon_fst.normalize.candidates.analysis import METHODS


def add_to(add_parser: options.AddParser) -> None:
    summary = "write text in today's spelling"
    parser = add_parser("normalize", help=summary, description=summary)
    options.add_documents(parser, trees.FILES_HELP)
    parser.add_argument(
        "--to", dest="writer", choices=formats.WRITERS, help="output format (default: the input's)"
    )
    parser.add_argument("--method", choices=METHODS, default="hmm", help="default: hmm, which uses context")
    parser.add_argument("--annotate", action="store_true", help="add each word's lemma and STTS tag")
    parser.add_argument("--ocr", action="store_true", help="first correct misreadings, as `ocr correct` does")
    parser.add_argument("--ocr-model", metavar="DIR", help="a folder from `ocr train`; implies --ocr")
    options.add_selection(parser)
    options.add_model_options(parser)
    options.add_editors_choices(parser)
    options.add_corrections(parser)
    trees.add_options(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    bound = trees.binding(arguments)
    if is_mirrored := not bound and trees.is_mirrored(arguments):
        trees.make_absolute(arguments, "model", "lm", "exceptions", "ocr_model")
    if (corrections := options.corrections(arguments)) and (arguments.ocr or arguments.ocr_model):
        raise CanonError(
            "--corrections does not go with --ocr; run `ocr correct` first, and review its output"
        )
    settings = options.settings(arguments, arguments.method)
    request = Request(
        settings,
        arguments.reader,
        arguments.writer,
        arguments.annotate,
        corrections,
        selection=options.selection(arguments),
    )
    if arguments.ocr or arguments.ocr_model:
        from canon_fst.ocr.normalizing import CorrectionSettings, OcrPreparation

        correction = CorrectionSettings(model=arguments.ocr_model, normalizer=arguments.model)
        request = request._replace(
            preparation=OcrPreparation(correction, 1 if is_mirrored else arguments.jobs)
        )
    if bound:
        writer = page_writer(bound, arguments.writer) if bound.folder else arguments.writer or "text"
        request = request._replace(settings=in_one_period(settings, bound.book), writer=writer)
        options.emit(
            normalize_files([bound], request, arguments.jobs), None if bound.folder else arguments.output
        )
    elif is_mirrored:
        trees.mirror(request, arguments)
    else:
        options.emit(
            normalize_files(trees.paths(arguments), request, arguments.jobs, arguments.output),
            arguments.output,
        )
