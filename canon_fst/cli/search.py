import argparse
import os
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from canon_fst import formats
from canon_fst.cli import options
from canon_fst.errors import CanonError
from canon_fst.jobs.listing import local_files

if TYPE_CHECKING:
    from canon_fst.search import Index, Spelling

_RELATIONS = ("canonical", "sound", "rewrite", "lemma", "modern", "printed")
_LINES, _GENERATED = 50, 10


def add_to(add_parser: options.AddParser) -> None:
    summary = "put files into an index, to search them with modern words"
    parser = add_parser("index", help=summary, description=summary)
    parser.add_argument("files", nargs="*", metavar="FILE", help="files or folders")
    parser.add_argument(
        "-o", "--output", "--index", required=True, metavar="PATH", help="the index to make or to add to"
    )
    parser.add_argument(
        "--from", dest="reader", choices=formats.READERS, help="input format (default: guessed)"
    )
    parser.add_argument(
        "--year", type=_year, metavar="N", help="of these files (default: from their headers or names)"
    )
    parser.add_argument("--forget-missing", action="store_true", help="forget files that no longer exist")
    parser.add_argument("--no-lemmas", action="store_true", help="save the time that lemmas take")
    parser.add_argument(
        "--jobs", type=options.at_least(1), default=1, metavar="N", help="processes (default: 1)"
    )
    options.add_model_options(parser)
    parser.set_defaults(run=run_index)

    summary = "find a word or phrase in an index, in any spelling"
    parser = add_parser("search", help=summary, description=summary)
    parser.add_argument(
        "words", nargs="+", metavar="WORD", help="several words are a phrase, and * is any letters"
    )
    _add_query_options(
        parser, needs_index=True, limit=f"lines to print (default: {_LINES} as text, else all)"
    )
    parser.add_argument("--all", action="store_true", help="print every line")
    parser.add_argument(
        "--context", type=options.at_least(0), default=6, metavar="N", help="words on each side (default: 6)"
    )
    parser.add_argument("--count", action="store_true", help="print only the number of matches")
    parser.add_argument(
        "--to", dest="writer", choices=("text", "tsv", "jsonl"), default="text", help="default: text"
    )
    parser.set_defaults(run=run_search)

    summary = "list a word's attested spellings or, without an index, its likely ones"
    parser = add_parser("expand", help=summary, description=summary)
    parser.add_argument("words", nargs="*", metavar="WORD", help="default: every word of the index")
    limit = f"spellings for each word (default: all attested, or {_GENERATED} generated)"
    _add_query_options(parser, needs_index=False, limit=limit)
    parser.add_argument(
        "--min-count", type=options.at_least(1), default=1, metavar="N", help="leave out rarer spellings"
    )
    parser.add_argument(
        "--to",
        dest="writer",
        choices=("tsv", "jsonl", "synonyms"),
        default="tsv",
        help="synonyms is for Solr and Elasticsearch (default: tsv)",
    )
    parser.set_defaults(run=run_expand)


def _add_query_options(parser: argparse.ArgumentParser, needs_index: bool, limit: str) -> None:
    parser.add_argument("--index", required=needs_index, metavar="PATH", help="made by `canon-fst index`")
    parser.add_argument(
        "--by", choices=_RELATIONS, action="append", default=[], help="may be repeated (default: canonical)"
    )
    parser.add_argument("--lemma", dest="by", action="append_const", const="lemma", help="--by lemma")
    parser.add_argument("--compounds", action="store_true", help="also as a member of a compound")
    parser.add_argument("--since", type=_year, metavar="YEAR", help="only in files of this year or later")
    parser.add_argument("--until", type=_year, metavar="YEAR", help="only in files of this year or earlier")
    parser.add_argument(
        "--file",
        dest="files",
        action="append",
        default=[],
        metavar="NAME",
        help="only in this file, folder or glob; may be repeated",
    )
    parser.add_argument("--limit", type=options.at_least(1), metavar="N", help=limit)
    parser.add_argument("--model", metavar="DIR", help="a model folder (default: that of the index)")
    parser.add_argument("-o", "--output", metavar="PATH", help="default: standard output")


def _year(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 10_000):
        raise argparse.ArgumentTypeError(f"'{text}' is not a year")
    return int(text)


def run_index(arguments: argparse.Namespace) -> None:
    from canon_fst.cli.progress import progress_bar
    from canon_fst.normalize.pipeline import Pipeline
    from canon_fst.search.indexing.indexer import BadFile, Indexer
    from canon_fst.search.lemmas import NEEDS_EXTRA, can_lemmatize
    from canon_fst.search.store import Store

    if "-" in arguments.files or not (arguments.files or Path(arguments.output).exists()):
        raise CanonError("name the files or folders to index; standard input cannot be indexed")
    options.inputs(arguments.files, arguments.output)
    files = list(dict.fromkeys(map(Path, local_files(arguments.files))))
    pipeline = Pipeline(options.settings(arguments, "hmm"))
    added = skipped = 0
    with closing(Store(arguments.output, create=True)) as store:
        indexer = Indexer(store, pipeline, arguments.reader, arguments.year)
        indexer.upgrade()
        if files:
            indexer.record_model()
        outcomes = indexer.add(files, arguments.jobs)
        for outcome in (bar := progress_bar(outcomes, desc="indexing", total=len(files), unit="file")):
            if isinstance(outcome, BadFile):
                bar.write(f"canon-fst: {outcome}", sys.stderr)
                skipped += 1
            else:
                added += outcome
        removed = f", {indexer.prune():,} removed" if arguments.forget_missing else ""
        indexer.tidy()
        if not arguments.no_lemmas and (missing := indexer.missing_lemmas()):
            if can_lemmatize():
                with progress_bar(total=missing, desc="lemmas", unit="word") as bar:
                    for done in indexer.add_lemmas(arguments.jobs):
                        bar.update(done)
            else:
                print(f"canon-fst: note: {NEEDS_EXTRA}", file=sys.stderr)
    unchanged = len(files) - added - skipped
    print(f"{arguments.output}: {added:,} indexed, {unchanged:,} unchanged{removed}", file=sys.stderr)
    if skipped:
        raise CanonError(f"{skipped:,} of {len(files):,} files could not be indexed")


def _open(arguments: argparse.Namespace) -> "Index":
    from canon_fst.search.index import Index, summarize

    options.inputs([arguments.index], arguments.output)
    index = Index(arguments.index, arguments.model)
    if (summary := summarize(index)).stale_files:
        print(
            f"canon-fst: note: {arguments.index}: {summary.stale_files:,} of {summary.files:,} files were "
            "indexed with another model; run `canon-fst index` on them again",
            file=sys.stderr,
        )
    elif summary.is_outdated:
        print(
            f"canon-fst: note: {arguments.index}: of an older format, in which some printed forms are not "
            f"found; run `canon-fst index -o {arguments.index}`",
            file=sys.stderr,
        )
    return index


def _manner(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments that all queries take. A file may be named as the output names it."""
    return {
        "by": arguments.by,
        "compounds": arguments.compounds,
        "since": arguments.since,
        "until": arguments.until,
        "files": [_as_indexed(name) for name in arguments.files],
    }


def _as_indexed(name: str) -> Path | str:
    if not os.path.lexists(name):
        return name
    return Path(name).resolve() if Path(name).is_dir() else Path(name).absolute()


def run_search(arguments: argparse.Namespace) -> None:
    from canon_fst.search import output

    with _open(arguments) as index:
        usual = _LINES if arguments.writer == "text" else None
        limit = 0 if arguments.count else None if arguments.all else arguments.limit or usual
        query, manner = " ".join(arguments.words), _manner(arguments)
        found = index.search(query, limit=limit, context=arguments.context, **manner)
        nearest = [] if found.total or arguments.count else index.nearest(query, **manner)
    if arguments.count:
        options.emit([f"{found.total}\n"], arguments.output)
        return
    here = Path.cwd()
    paths = map(Path, {line.file for line in found.lines})
    names = {str(path): str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths}
    lines = [replace(line, file=names[line.file]) for line in found.lines]
    if arguments.writer == "text":
        options.emit(output.concordance(lines), arguments.output)
    else:
        options.emit(
            (output.line_table if arguments.writer == "tsv" else output.json_lines)(lines), arguments.output
        )
    if not lines:
        offers = ", ".join(f"{other} ({count:,})" for other, count in nearest)
        print(f"no matches; nearest: {offers}" if offers else "no matches", file=sys.stderr)
    elif len(lines) < found.total:
        print(f"{len(lines):,} of {found.total:,} matches; --all prints every one", file=sys.stderr)


def run_expand(arguments: argparse.Namespace) -> None:
    from canon_fst.search import output

    def pieces() -> Iterator[str]:
        for word, spellings in _attested(arguments) if arguments.index else _generated(arguments):
            if arguments.writer == "synonyms":
                yield from output.synonym_rule(word, spellings)
            elif arguments.writer == "jsonl":
                yield from output.json_lines(spellings, query=word)
            else:
                yield from output.spelling_table(spellings)

    options.emit(pieces(), arguments.output)


def _attested(arguments: argparse.Namespace) -> Iterator[tuple[str, list["Spelling"]]]:
    from canon_fst.search.index import vocabulary

    with _open(arguments) as index:
        manner = _manner(arguments)
        for word in arguments.words or vocabulary(index, arguments.by):
            spellings = index.expand(word, **manner)
            yield (
                word,
                [each for each in spellings if (each.count or 0) >= arguments.min_count][: arguments.limit],
            )


def _generated(arguments: argparse.Namespace) -> Iterator[tuple[str, list["Spelling"]]]:
    from canon_fst.normalize.pipeline import Pipeline, Settings
    from canon_fst.search.generation import Generator

    if not arguments.words:
        raise CanonError("name the words to expand, or pass --index to expand all of its words")
    if arguments.compounds or arguments.since or arguments.until or arguments.files:
        raise CanonError("--compounds, --since, --until and --file need --index")
    generator = Generator(Pipeline(Settings(arguments.model, "rw")))
    for word in arguments.words:
        yield word, generator.expand(word, arguments.by, arguments.limit or _GENERATED)
