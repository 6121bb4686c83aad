"""A file of many pages, parsed one page at a time, since a tree takes many times the room of its text."""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from canon_fst.formats.flow import Flow, Piece, Span
from canon_fst.formats.layout.alto.reader import Alto
from canon_fst.formats.layout.sheet import Sheet
from canon_fst.formats.layout.volume import PAGE_READERS, Excerpt, Volume
from canon_fst.formats.source import Part, Source, Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.parts import ALWAYS, Name, xml_parts

# A shorter file is read whole, which is faster, since it is parsed only once.
SHORTEST_LONG_FILE = 4_000_000
_CHUNK = 1 << 18
_PAGE_TAG = re.compile(r"<(?:[\w.-]+:)?[Pp]age[\s>]|\bocr_page[\s\"']")
_ALTO_ORDER = re.compile(r"<(?:[\w.-]+:)?ReadingOrder\b")
# Those of a Piece but its node. Its start counts from that of its block.
_FIELDS = 5


def _read(kind: str, source: Source) -> Sheet[Any]:
    text = source.text
    if (
        len(text) >= SHORTEST_LONG_FILE
        and (first := _PAGE_TAG.search(text))
        and _PAGE_TAG.search(text, first.end())
    ):
        # HTML cannot be cut without its tree, and ALTO's reading order may lead to and fro between pages.
        is_html = kind == "hocr" and not text.startswith("<?xml")
        if not (is_html or (kind == "alto" and _ALTO_ORDER.search(text, 0, first.start()))):
            return LongFile(kind, source)
    return (Alto(source) if kind == "alto" else PAGE_READERS[kind](source)).accounted()


read_page, read_alto, read_hocr, read_abbyy = (
    partial(_read, kind) for kind in ("page", "alto", "hocr", "abbyy")
)


class _PartSource(Source):
    """Gives back only its own stretch, without the tags that were put around it."""

    part: Part

    def edited(self, edits: Iterable[Splice]) -> Iterator[str]:
        part = self.part
        yield part.edited(edit for edit in edits if part.begin <= edit.start and edit.end <= part.end)


class _PackedFlow(Flow):
    """Its pieces are whole blocks. Those inside them are kept as numbers, which take a sixth of the room."""

    def __init__(self) -> None:
        super().__init__()
        self.packed: dict[int, array[int]] = {}

    def pieces_in(self, start: int, end: int) -> list[Piece]:
        pieces = []
        for block in super().pieces_in(start, end):
            numbers = self.packed[block.at]
            rows = range(0, len(numbers), _FIELDS)
            first = max(0, bisect_right(rows, start - block.at, key=numbers.__getitem__) - 1)
            for row in rows[first : bisect_left(rows, end - block.at, key=numbers.__getitem__)]:
                at, length, file_start, file_end, is_literal = numbers[row : row + _FIELDS]
                pieces.append(Piece(block.at + at, length, file_start, file_end, bool(is_literal), None))
        return pieces


class LongFile(Volume):
    flow: _PackedFlow
    _new_flow = _PackedFlow

    def __init__(self, kind: str, source: Source) -> None:
        self._kind = kind
        self._page_starts: dict[int, str] = {}
        super().__init__(source)

    def _read_pages(self) -> Iterator[Sheet[Any]]:
        name, text, _ = self.tree.source
        page_count = 0

        def is_boundary(own: Name, attributes: dict[str, str], _outer: list[Name]) -> int:
            nonlocal page_count
            is_page = own[1] in ("Page", "page") or "ocr_page" in attributes.get("class", "").split()
            page_count += is_page
            return ALWAYS if is_page and page_count > 1 else False

        for part in xml_parts(
            name, (text[at : at + _CHUNK] for at in range(0, len(text), _CHUNK)), is_boundary
        ):
            source = _PartSource(*part.source)
            source.part = part
            sheet = PAGE_READERS[self._kind](source)
            self._page_starts.update((part.offset + start, label) for start, label in sheet.page_starts())
            yield sheet

    def page_starts(self) -> list[tuple[int, str]]:
        return list(self._page_starts.items())

    def _places(self, sheet: Sheet[Any], span: Span) -> "array[int]":
        offset, numbers = _part_of(sheet).offset, array("q")
        for at, length, start, end, is_literal, _ in sheet.flow.pieces_in(*span):
            numbers.extend((at - span[0], length, offset + start, offset + end, is_literal))
        return numbers

    def _read_block(self, content: Excerpt) -> None:
        super()._read_block(content)
        self.flow.packed[self.flow.pieces[-1].at] = content.places or array("q")

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        is_recorded = not corrections.edits
        for sheet, own in self._shares(corrections):
            record = (
                [] if is_recorded else sheet.step_in_header() or sheet.step_at_end() * _part_of(sheet).is_last
            )
            is_recorded = is_recorded or bool(record)
            yield from sheet.with_corrections(own, record)

    def _written(self, pages: Iterator[Iterator[str]]) -> Iterator[str]:
        return (piece for pieces in pages for piece in pieces)


def _part_of(sheet: Sheet[Any]) -> Part:
    assert isinstance(sheet.tree.source, _PartSource)
    return sheet.tree.source.part
