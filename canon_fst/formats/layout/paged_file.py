"""One file of an OCR format. A long one is read a few pages at a time."""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

from canon_fst.formats import limits
from canon_fst.formats.flow import Span
from canon_fst.formats.layout.abbyy import Abbyy
from canon_fst.formats.layout.alto.reader import Alto
from canon_fst.formats.layout.hocr import Hocr
from canon_fst.formats.layout.page.reader import Page
from canon_fst.formats.layout.sheet import Sheet, Spans
from canon_fst.formats.layout.volume import Mended, OpenPage, ReadPage, Volume, on_page
from canon_fst.formats.ledger import Ledger
from canon_fst.formats.reading import passages_of
from canon_fst.formats.source import Document, Part, Source, Splice, text_parts
from canon_fst.formats.waiting import Room
from canon_fst.formats.xml.corrections import place_in_file
from canon_fst.formats.xml.parts import Name, xml_parts
from canon_fst.io.files import LINE_END
from canon_fst.io.spool import Spool
from canon_fst.text.document import Passage

SHEETS = {"page": Page, "alto": Alto, "hocr": Hocr, "abbyy": Abbyy}
# A shorter file is read whole, so that ALTO's order can lead to and fro between its pages.
SHORTEST_LONG_FILE = 4_000_000
# Looking for the end of a passage is dear, so it is done only after so many characters.
_SHORTEST_FLOW = 8000
_HTML_PAGE = re.compile(r"<div\s[^<>]{0,2000}?\bocr_page[\s\"'>]", re.IGNORECASE)
_UNIT = "a page"


def read(name: str, kind: str, chunks: Iterable[str], keeps_parts: bool) -> Document:
    file = PagedFile(name, kind, _parts(name, kind, iter(chunks)), keeps_parts)
    return Document(name, kind, file.passages(), file, parts=file.unwritten)


def read_sheet(
    kind: str, source: Source, is_in_book: bool, order: dict[str, int] | None = None
) -> Sheet[Any]:
    limits.check_markup(source, limits.MOST_ON_PAGE)
    sheet = Alto(source, is_in_book, order) if kind == "alto" else SHEETS[kind](source)
    if sheet.flow.length > limits.LONGEST_PAGE_TEXT:
        raise source.error(
            0, f"a page has more than {limits.LONGEST_PAGE_TEXT:,} characters of text; split it"
        )
    return sheet


def _parts(name: str, kind: str, chunks: Iterator[str]) -> Iterator[Part]:
    opening, length = [], 0
    for chunk in chunks:
        opening.append(chunk)
        if (length := length + len(chunk)) >= SHORTEST_LONG_FILE:
            break
    else:
        return iter([Part(Source(name, "".join(opening)), 0, 0, length, True)])
    has_page = False

    def is_boundary(own: Name, attributes: dict[str, str], _outer: list[Name]) -> int:
        """The header stays with the first page."""
        nonlocal has_page
        if own[1] not in ("Page", "page") and not (
            kind == "hocr" and "ocr_page" in attributes.get("class", "").split()
        ):
            return False
        is_later, has_page = has_page, True
        return is_later

    def html_cut(text: str, start: int) -> int | None:
        first = _HTML_PAGE.search(text)
        found = first and _HTML_PAGE.search(text, max(start, first.end()))
        return found.start() if found else None

    if kind == "hocr" and not opening[0].startswith("<?xml"):
        # HTML needs no tags around a page.
        return text_parts(name, chain(opening, chunks), html_cut, limits.LONGEST_PAGE, _UNIT)
    return xml_parts(name, chain(opening, chunks), is_boundary, limits.LONGEST_PAGE, _UNIT)


class _PartSource(Source):
    """Gives back only its own stretch, without the tags that were put around it."""

    part: Part

    def edited(self, edits: Iterable[Splice]) -> Iterator[str]:
        return self.part.pieces(edits)


class PagedFile(Volume):
    def __init__(self, name: str, kind: str, parts: Iterator[Part], keeps_parts: bool) -> None:
        super().__init__(name, keeps_parts)
        self._kind, self._ledger, self._room = kind, Ledger(name), Room[Sheet[Any]]()
        self._order: dict[str, int] | None = None
        """ALTO's ReadingOrder, which only the first part has."""
        self._lines = WeakKeyDictionary[OpenPage, tuple[int, "array[int]"]]()
        # The first part is read at once, so that a wrong file is refused before anything is written.
        self._read_pages = chain(iter([self._read(next(parts))]), map(self._read, parts))

    def _read(self, part: Part) -> ReadPage:
        read = partial(_sheet, self._kind, self._order)
        sheet = read(part)
        if isinstance(sheet, Alto):
            self._order = sheet.order
        self._ledger.enter(sheet.tree, sheet.flow, *sheet.text_attributes)
        if part.is_last:
            self._ledger.close()
        if not self.keeps_pages:
            self.pages.clear()
        for start, label in sheet.page_starts():
            self.pages.append((part.offset + start, " ".join(label.split()) or str(len(self.pages) + 1)))
        return ReadPage(self._room.admit(part, sheet, read), sheet.blocks, Spans(sheet.settled))

    def passages(self) -> Iterator[Passage]:
        for passage in passages_of(self._flows(self._read_pages, _SHORTEST_FLOW), "", has_places=False):
            passage.places = self._places(passage)
            if not self.is_consulted:
                self.forget(passage.offset + len(passage.text))
            yield passage

    def _places(self, passage: Passage) -> list[Span]:
        places: list[Span] = []
        starts, ends, offset = passage.starts, passage.ends, passage.offset
        for (start, end, shift), page in self._over(offset, offset + len(passage.text)):
            tokens = slice(bisect_right(ends, start - offset), bisect_left(starts, end - offset))
            if not (own_starts := starts[tokens]):
                continue
            own_ends = ends[tokens]
            own_starts[0], own_ends[-1] = max(own_starts[0], start - offset), min(own_ends[-1], end - offset)
            found = page.waiting.flow.places(own_starts, own_ends, offset + shift)
            if tokens.start < len(places):  # The word began in the block before.
                found[0] = places.pop()[0], found[0][1]
            places += found
        return places

    def place(self, start: int, end: int) -> Span:
        places = [
            page.waiting.flow.offset + position
            for placed, page in self._over(start, end)
            for position in place_in_file(page.waiting.flow, *on_page(placed, start, end))
        ]
        return places[0], places[-1]

    def line(self, position: int) -> int:
        page = self._over(position, position + 1)[0][1]
        if page not in self._lines:
            source, offset = page.waiting.reader().tree.source, page.waiting.flow.offset
            ends = (offset + found.end() for found in LINE_END.finditer(source.text))
            self._lines[page] = source.first_line, array("q", ends)
        first, starts = self._lines[page]
        return first + bisect_right(starts, self.place(position, position + 1)[0])

    def corrected(self, sections: Iterable[Mended]) -> Iterator[str]:
        """The header tells whether anything has changed, so the rest waits in a spool."""
        has_changed = has_header = False
        first, recorded, rest = Spool(), Spool(), Spool()
        for sheet, own in self._shares(sections):
            part, has_changed = _part_of(sheet), has_changed or bool(own.edits)
            if part.is_whole:
                rest.extend(sheet.corrected(own))
            elif part.is_first:
                has_header = bool(record := sheet.step_in_header())
                first.extend(sheet.with_corrections(own, []))
                recorded.extend(sheet.with_corrections(own, record))
            else:
                is_noted = has_changed and not has_header and part.is_last
                rest.extend(sheet.with_corrections(own, sheet.step_at_end() if is_noted else []))
            del sheet, own, part  # The next page must not be read beside this one.
        yield from chain(recorded if has_changed else first, rest)

    def _written(self, pages: Iterator[Iterable[str]]) -> Iterator[str]:
        return chain.from_iterable(pages)


def _sheet(kind: str, order: dict[str, int] | None, part: Part) -> Sheet[Any]:
    source = _PartSource(*part.source)
    source.part = part
    sheet = read_sheet(kind, source, not part.is_whole, order)
    sheet.flow.offset = part.offset
    return sheet


def _part_of(sheet: Sheet[Any]) -> Part:
    assert isinstance(sheet.tree.source, _PartSource)
    return sheet.tree.source.part
