"""Many pages as one document. Only their text is held, and each is read again to be written."""

from abc import abstractmethod
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats.flow import Guard, Span
from canon_fst.formats.layout.abbyy import Abbyy
from canon_fst.formats.layout.alto.reader import Alto
from canon_fst.formats.layout.blocks import Block
from canon_fst.formats.layout.hocr import Hocr
from canon_fst.formats.layout.page.reader import Page
from canon_fst.formats.layout.sheet import Recognized, Sheet
from canon_fst.formats.results import as_one
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.spacing import modern_between
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.tree import Tree
from canon_fst.text.document import Normalized

PAGE_READERS: dict[str, Callable[[Source], Sheet[Any]]] = {
    "page": Page,
    "alto": lambda source: Alto(source, is_in_book=True),
    "hocr": Hocr,
    "abbyy": Abbyy,
}

# Gives a sheet back with the modern form of each stretch of its reading text.
Modernize = Callable[[Any, Callable[[Span], str]], Iterator[str]]


class Excerpt(NamedTuple):
    """A block's text with what its page says about it, by offsets into that text."""

    text: str
    protected: list[tuple[int, int, Guard]]
    languages: list[tuple[int, int, str]]
    settled: list[Span]
    places: "array[int] | None"


class _Placed(NamedTuple):
    """Where a block begins and ends in its page's reading text, and what leads from there to the book's."""

    start: int
    end: int
    shift: int


class Volume(Sheet[Excerpt]):
    def __init__(self, source: Source) -> None:
        super().__init__(Tree(source))
        self._fingerprints: list[int] = []
        on_page: dict[Block, Span] = {}
        self._read_blocks(self._excerpts(on_page))
        self._placed: list[list[_Placed]] = [[] for _ in self._fingerprints]
        for block, (start, _) in self.blocks:
            self._placed[block.page].append(_Placed(*on_page[block], start - on_page[block][0]))

    @abstractmethod
    def _read_pages(self) -> Iterator[Sheet[Any]]: ...

    @abstractmethod
    def _written(self, pages: Iterator[Iterator[str]]) -> Iterator[str]:
        """Gets each page's output, and gives what is to go to the one output."""

    def _places(self, sheet: Sheet[Any], span: Span) -> "array[int] | None":
        """What is to be kept of where the file has a block's text."""
        return None

    def _excerpts(self, on_page: dict[Block, Span]) -> Iterator[tuple[Block, Excerpt]]:
        for number, sheet in enumerate(_each_freed(self._read_pages())):
            self._fingerprints.append(hash(sheet.accounted().text))
            for own, span in sheet.blocks:
                on_page[block := replace(own, page=number)] = span
                protected, languages, settled = (
                    _inside(marks, *span)
                    for marks in (sheet.flow.protected, sheet.flow.languages, sheet.settled)
                )
                yield (
                    block,
                    Excerpt(
                        sheet.text[slice(*span)], protected, languages, settled, self._places(sheet, span)
                    ),
                )

    def _read_block(self, content: Excerpt) -> None:
        flow = self.flow
        flow.add(content.text, (0, 0), is_literal=True)
        at = flow.pieces[-1].at
        flow.pieces[-1] = flow.pieces[-1]._replace(start=at, end=flow.length)
        flow.protected += [(at + start, at + end, kind) for start, end, kind in content.protected]
        flow.languages += [(at + start, at + end, language) for start, end, language in content.languages]
        self.settled += [(at + start, at + end) for start, end in content.settled]

    def _sheets(self) -> Iterator[tuple[Sheet[Any], list[_Placed]]]:
        for sheet, fingerprint, placed in zip(
            _each_freed(self._read_pages()), self._fingerprints, self._placed, strict=True
        ):
            if hash(sheet.text) != fingerprint:
                raise CanonError(
                    f"{sheet.tree.source.name}: has changed since it was read; run the command again"
                )
            yield sheet, placed

    def _recognized(self) -> Iterator[Recognized]:
        for sheet, placed in self._sheets():
            for each in sheet.recognized():
                start, end = _in_book((each.start, each.end), placed)
                yield each._replace(start=start, end=end)

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        return iter(corrections.edits)

    def _shares(self, corrections: Corrections) -> Iterator[tuple[Sheet[Any], Corrections]]:
        """Each page with its own corrections."""
        for sheet, placed in self._sheets():
            touched = [
                (corrections.edits[number], shift, corrections.confidences[number : number + 1])
                for start, end, shift in sorted(placed)
                for number in corrections.touching((start + shift, end + shift))
            ]
            # An edit that spans two blocks, as after a drop capital, is met twice.
            own = {
                Splice(start - shift, end - shift, new): rate for (start, end, new, _), shift, rate in touched
            }
            rates = [rate for each in own.values() for rate in each]
            yield sheet, Corrections(sheet.text, list(own), rates)

    def modernized(self, results: Iterable[Normalized], modernize: Modernize) -> Iterator[str]:
        return self._written(self._modernized_pages(iter(results), modernize))

    def _modernized_pages(
        self, results: Iterator[Normalized], modernize: Modernize
    ) -> Iterator[Iterator[str]]:
        """Each as soon as its words are normalized."""
        # A block of one page can stand after those of the next, so a page needs more than its own stretch.
        starts = [
            min((each.start + each.shift for each in placed), default=len(self.text))
            for placed in self._placed
        ]
        needed_from = list(accumulate(reversed(starts), min))[::-1]
        held = deque[Normalized]()
        for (sheet, placed), first in zip(self._sheets(), needed_from, strict=True):
            last = max((each.end + each.shift for each in placed), default=0)
            while (not held or _end(held[-1]) < last) and (result := next(results, None)):
                held.append(result)
            while len(held) > 1 and _end(held[0]) <= first:
                held.popleft()
            yield modernize(sheet, _modern_forms(held, placed))


def write_sheets(results: Iterable[Normalized], document: Document, modernize: Modernize) -> Iterator[str]:
    """The writer of a format, for one page or for many."""
    if isinstance(document.markup, Volume):
        yield from document.markup.modernized(results, modernize)
    else:
        whole = as_one(results)
        yield from modernize(document.markup, lambda span: modern_between(whole, *span))


def _each_freed(sheets: Iterable[Sheet[Any]]) -> Iterator[Sheet[Any]]:
    """Nodes point at their parents, so a tree would otherwise wait for the garbage collector."""
    for sheet in sheets:
        yield sheet
        waiting = [sheet.tree.top]
        while waiting:
            element = waiting.pop()
            waiting += element.elements()
            element.children.clear()


def _inside(marks: Iterable[Any], start: int, end: int) -> list[Any]:
    touching = (mark for mark in marks if mark[0] < end and start < mark[1])
    return [(max(first, start) - start, min(last, end) - start, *rest) for first, last, *rest in touching]


def _in_book(span: Span, placed: list[_Placed]) -> Span:
    shift = next((each.shift for each in placed if each.start <= span[0] and span[1] <= each.end), None)
    return (0, 0) if shift is None else (span[0] + shift, span[1] + shift)


def _end(result: Normalized) -> int:
    return result.passage.offset + len(result.passage.text)


def _modern_forms(held: deque[Normalized], placed: list[_Placed]) -> Callable[[Span], str]:
    whole, offset = as_one(held), held[0].passage.offset if held else 0
    return lambda span: modern_between(whole, *(position - offset for position in _in_book(span, placed)))
