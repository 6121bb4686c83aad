"""Readers turn a file into passages, and writers turn normalized passages into text.

A format's module is imported when it is first used, so that plain text starts quickly.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain, starmap
from typing import Any, NamedTuple, TypeVar, cast

from canon_fst.errors import CanonError, warn, working_on
from canon_fst.formats.guess import guess_format, packed_format
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.plain import tsv
from canon_fst.formats.source import Document
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import InMemory, Output, Renamed, StrPath, decode, display_name, read_bytes
from canon_fst.text.document import Normalized
from canon_fst.text.passages import text_stretches
from canon_fst.text.tokenizer import tokenize

_Item = TypeVar("_Item")


def _load(name: str) -> Any:
    module, _, member = name.partition(":")
    return getattr(import_module(f"{__name__}.{module}"), member)


class Writer(NamedTuple):
    function: str
    """If streamed, it gets a passage and its file's name, or else all passages and the document."""
    extension: str
    holds_annotations: bool = True
    frame: str = ""
    """Names the pair of texts that stand before and after everything else."""
    writes_parts: str = ""
    """The format whose parts it writes as they are finished."""

    @property
    def is_streamed(self) -> bool:
        return not self.writes_parts

    def head(self) -> str:
        return _load(self.frame)[0] if self.frame else ""

    def foot(self) -> str:
        return _load(self.frame)[1] if self.frame else ""


_PAGED = ("page", "alto", "hocr", "abbyy")
# Each is built from a name and chunks, and has `passages()`.
_TOKEN_READERS = {"tcf": "corpus.tcf.reader:Tcf", "cora": "corpus.cora:Cora"}
# Each is built from a name, chunks and a selection. It has waiting `parts` and a `separator`.
_PART_READERS = {
    "tei": "tei.document:Tei",
    "conllu": "corpus.conllu:Conllu",
    "conllup": "corpus.conllu:Conllu",
}
READERS = ("text", "tsv", "docx", *_PART_READERS, *_PAGED, *_TOKEN_READERS)
WRITERS = {
    "text": Writer("plain.text:write", "txt", holds_annotations=False),
    "tsv": Writer("plain.tsv:write", "tsv"),
    "jsonl": Writer("plain.jsonl:write", "jsonl"),
    "csv": Writer("plain.spreadsheet:write", "csv", frame="plain.spreadsheet:FRAME"),
    "html": Writer("plain.side_by_side:write", "html", frame="plain.side_by_side:FRAME"),
    "tei": Writer("tei.writer:write_words", "xml", writes_parts="tei"),
    "tei-choice": Writer("tei.writer:write_choices", "xml", holds_annotations=False, writes_parts="tei"),
    "tei-dta": Writer("tei.writer:write_dta", "xml", holds_annotations=False, writes_parts="tei"),
    "page": Writer("layout.page.writer:write", "xml", holds_annotations=False, writes_parts="page"),
    "alto": Writer("layout.alto.writer:write", "xml", holds_annotations=False, writes_parts="alto"),
    "docx": Writer("docx.writer:write", "docx", holds_annotations=False, writes_parts="docx"),
    "docx-tracked": Writer("docx.writer:write_tracked", "docx", holds_annotations=False, writes_parts="docx"),
    "tcf": Writer("corpus.tcf.writer:write", "xml", writes_parts="tcf"),
    "conllu": Writer("corpus.conllu:write", "conllu", writes_parts="conllu"),
    "conllup": Writer("corpus.conllu:write_plus", "conllup", writes_parts="conllu"),
}
_READ_ONLY = {"hocr": "text", "abbyy": "text", "cora": "tsv"}
# These outputs add to a file and cannot be made from nothing.
_NEEDED_INPUT = {
    "tei-choice": "tei",
    "tei-dta": "tei",
    "page": "page",
    "alto": "alto",
    "docx": "docx",
    "docx-tracked": "docx",
}


def read(
    path: StrPath | InMemory | None,
    format_name: str | None,
    encoding: str | None,
    selection: Selection | None = None,
    *,
    keeps_parts: bool = True,
) -> Document:
    """The format is guessed unless it is given. Parts need not be kept if nothing will be written."""
    name = display_name(path)
    with working_on(name):
        document = _open(name, path, encoding, format_name, selection, keeps_parts)
    document.passages = _naming(name, document.passages)
    return document


def _naming(name: str, items: Iterable[_Item]) -> Iterator[_Item]:
    with working_on(name):
        yield from items


def _open(
    name: str,
    path: StrPath | InMemory | None,
    encoding: str | None,
    format_name: str | None,
    selection: Selection | None,
    keeps_parts: bool,
) -> Document:
    if isinstance(path, Binding):
        return path.book.document()
    content = read_bytes(path)
    head = next(content, b"")
    content = chain([head], content)
    packed = packed_format(name, head)
    format_name = format_name or packed
    chunks = decode(name, content, encoding)
    opening = "" if format_name == "docx" else next(chunks, "")
    format_name = format_name or guess_format(name, opening, is_selected=bool(selection))
    if selection and format_name != "tei":
        raise CanonError(
            f"{name}: --skip and --only select elements of TEI or other XML, but this is {format_name}"
        )
    if format_name == "mets":
        # An upload must not name files on this machine, and a tree's receipts know nothing of the pages.
        if path is None or isinstance(path, InMemory | Renamed):
            raise CanonError(f"{name}: is METS, which is read only as a local file that is named on its own")
        return Binding(name, encoding=encoding).book.document()
    if format_name == "docx":
        return cast(Document, _load("docx.reader:read")(name, content))
    chunks = chain([opening], chunks)
    if format_name == "text":
        stretches = text_stretches(chunks)
        return Document(name, format_name, starmap(tokenize, stretches), stretches=stretches)
    if format_name == "tsv":
        return Document(name, format_name, tsv.read(chunks, name))
    if format_name in _PART_READERS:
        return _in_parts(
            name, format_name, _load(_PART_READERS[format_name])(name, chunks, selection), keeps_parts
        )
    if format_name in _PAGED:
        return cast(Document, _load("layout.paged_file:read")(name, format_name, chunks, keeps_parts))
    markup = _load(_TOKEN_READERS[format_name])(name, chunks)
    return Document(name, format_name, markup.passages(), markup)


def _in_parts(name: str, format_name: str, markup: Any, keeps_parts: bool) -> Document:
    from canon_fst.formats.reading import passages_of

    kept = deque[Any](maxlen=None if keeps_parts else 0)

    def flows() -> Iterator[Any]:
        for part in markup.parts:
            kept.append(part)
            yield part.flow

    return Document(name, format_name, passages_of(flows(), markup.separator), markup, parts=kept)


def choose_writer(document: Document, wanted: str | None, annotate: bool) -> str:
    name = wanted or _READ_ONLY.get(document.format, document.format)
    if (needed := _NEEDED_INPUT.get(name, document.format)) != document.format:
        raise CanonError(f"{document.name}: --to {name} needs {needed} input, but this is {document.format}")
    if annotate and not WRITERS[name].holds_annotations:
        able = ", ".join(other for other, writer in WRITERS.items() if writer.holds_annotations)
        raise CanonError(f"{document.name}: {name} output has no place for --annotate; pass --to with {able}")
    return name


def check_ending(output: str, name: str, document: Document) -> None:
    """Many take the ending of a file's name to choose its format."""
    ending = output.lower().rpartition(".")[2]
    meant = [other for other, writer in WRITERS.items() if writer.extension == ending]
    if meant and name not in meant and not document.name.lower().endswith(f".{ending}"):
        warn(f"{output}: is written as {name}, whatever its ending; --to chooses another format")


def render(name: str, normalized: Normalized, file: str) -> str | Normalized:
    """The part of writing that needs only one passage, and so can run in a worker."""
    if not WRITERS[name].is_streamed:
        # Candidates and confidences are dear to make and to send back, and these writers do not use them.
        return Normalized(
            normalized.passage, [], normalized.chosen, [], normalized.annotations, normalized.profile
        )
    with working_on(file):
        return _load(WRITERS[name].function)(normalized, file)


def finish(
    name: str, document: Document, rendered: Iterable[str | Normalized], **options: object
) -> Iterator[Output]:
    """`options` are those of a writer that is not streamed."""
    writer = WRITERS[name]
    if writer.is_streamed or not document.format.startswith(writer.writes_parts):
        rendered = _dropping_parts(document, rendered)
    with working_on(document.name):
        if writer.is_streamed:
            yield from cast(Iterable[str], rendered)
        else:
            yield from _load(writer.function)(rendered, document, **options)


def _dropping_parts(document: Document, rendered: Iterable[_Item]) -> Iterator[_Item]:
    for each in rendered:
        document.parts.clear()
        yield each
