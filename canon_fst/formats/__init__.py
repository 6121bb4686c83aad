"""Readers turn a file into passages, and writers turn normalized passages into text.

A format's module is imported when it is first used, so that plain text starts quickly.
"""

from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain, starmap
from typing import Any, NamedTuple, TypeVar, cast

from canon_fst.errors import CanonError, working_on
from canon_fst.formats.guess import guess_format
from canon_fst.formats.plain import tsv
from canon_fst.formats.source import Document, read_whole
from canon_fst.io.files import InMemory, StrPath, display_name, read_text
from canon_fst.text.document import Normalized, Passage
from canon_fst.text.passages import text_stretches
from canon_fst.text.tokenizer import tokenize

_Item = TypeVar("_Item")


def _load(name: str) -> Any:
    module, _, member = name.partition(":")
    return getattr(import_module(f"{__name__}.{module}"), member)


class Writer(NamedTuple):
    function: str
    """If streamed, it gets a passage and its file's name, or else all passages as one and the document."""
    extension: str
    is_streamed: bool = False
    holds_annotations: bool = True
    frame: str = ""
    """Names the pair of texts that stand before and after everything else."""

    def head(self) -> str:
        return _load(self.frame)[0] if self.frame else ""

    def foot(self) -> str:
        return _load(self.frame)[1] if self.frame else ""


# Each is built from a Source and has a `flow`.
_MARKUP_READERS = {
    "tei": "tei.reader:Tei",
    "page": "layout.page:Page",
    "alto": "layout.alto:Alto",
    "hocr": "layout.hocr:Hocr",
    "tcf": "corpus.tcf:Tcf",
    "conllu": "corpus.conllu:Conllu",
    "conllup": "corpus.conllu:Conllu",
    "cora": "corpus.cora:Cora",
}
READERS = ("text", "tsv", *_MARKUP_READERS)
WRITERS = {
    "text": Writer("plain.text:write", "txt", is_streamed=True, holds_annotations=False),
    "tsv": Writer("plain.tsv:write", "tsv", is_streamed=True),
    "jsonl": Writer("plain.jsonl:write", "jsonl", is_streamed=True),
    "csv": Writer("plain.spreadsheet:write", "csv", is_streamed=True, frame="plain.spreadsheet:FRAME"),
    "html": Writer("plain.side_by_side:write", "html", is_streamed=True, frame="plain.side_by_side:FRAME"),
    "tei": Writer("tei.writer:write_words", "xml"),
    "tei-choice": Writer("tei.writer:write_choices", "xml", holds_annotations=False),
    "page": Writer("layout.page:write", "xml", holds_annotations=False),
    "alto": Writer("layout.alto:write", "xml", holds_annotations=False),
    "tcf": Writer("corpus.tcf:write", "xml"),
    "conllu": Writer("corpus.conllu:write", "conllu"),
    "conllup": Writer("corpus.conllu:write_plus", "conllup"),
}
_READ_ONLY = {"hocr": "text", "cora": "tsv"}
# These outputs add to a file and cannot be made from nothing.
_NEEDED_INPUT = {"tei-choice": "tei", "page": "page", "alto": "alto"}


def read(path: StrPath | InMemory | None, format_name: str | None, encoding: str | None) -> Document:
    """The format is guessed unless it is given."""
    name = display_name(path)
    with working_on(name):
        document = _open(name, read_text(path, encoding), format_name)
    document.passages = _naming(name, document.passages)
    return document


def _naming(name: str, items: Iterable[_Item]) -> Iterator[_Item]:
    with working_on(name):
        yield from items


def _open(name: str, chunks: Iterator[str], format_name: str | None) -> Document:
    opening = next(chunks, "")
    format_name = format_name or guess_format(name, opening)
    chunks = chain([opening], chunks)
    if format_name == "text":
        stretches = text_stretches(chunks)
        return Document(name, format_name, starmap(tokenize, stretches), stretches=stretches)
    if format_name == "tsv":
        return Document(name, format_name, tsv.read(chunks))
    source = read_whole(name, chunks)
    markup = _load(_MARKUP_READERS[format_name])(source)
    return Document(name, format_name, markup.flow.passages(), markup, source)


def choose_writer(document: Document, wanted: str | None, annotate: bool) -> str:
    name = wanted or _READ_ONLY.get(document.format, document.format)
    if (needed := _NEEDED_INPUT.get(name, document.format)) != document.format:
        raise CanonError(f"{document.name}: --to {name} needs {needed} input, but this is {document.format}")
    if annotate and not WRITERS[name].holds_annotations:
        able = ", ".join(other for other, writer in WRITERS.items() if writer.holds_annotations)
        raise CanonError(f"{document.name}: {name} output has no place for --annotate; pass --to with {able}")
    return name


def render(name: str, normalized: Normalized, file: str) -> str | Normalized:
    """The part of writing that needs only one passage, and so can run in a worker."""
    with working_on(file):
        return _load(WRITERS[name].function)(normalized, file) if WRITERS[name].is_streamed else normalized


def finish(
    name: str, document: Document, rendered: Iterable[str | Normalized], **options: object
) -> Iterator[str]:
    """`options` are those of a writer that is not streamed."""
    with working_on(document.name):
        if WRITERS[name].is_streamed:
            yield from cast(Iterable[str], rendered)
        else:
            whole = _as_one(cast(Iterable[Normalized], rendered))
            yield from _load(WRITERS[name].function)(whole, document, **options)


def _as_one(parts: Iterable[Normalized]) -> Normalized:
    whole, texts, length = Normalized(Passage(), [], [], []), [], 0
    passage = whole.passage
    for part in parts:
        passage.sentence_ends += [len(passage.words) + end for end in part.passage.sentence_ends]
        passage.starts += [length + start for start in part.passage.starts]
        passage.ends += [length + end for end in part.passage.ends]
        passage.words += part.passage.words
        passage.places += part.passage.places
        passage.is_running_text, passage.year = part.passage.is_running_text, part.passage.year
        whole.profile = part.profile
        whole.candidates += part.candidates
        whole.chosen += part.chosen
        whole.confidences += part.confidences
        whole.annotations += part.annotations
        texts.append(part.passage.text)
        length += len(part.passage.text)
    passage.text = "".join(texts)
    return whole
