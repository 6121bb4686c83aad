"""Pages as one document, whose words and sentences run on from each page to the next."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, TypeVar

from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.layout.sheet import Recognized, Sheet, Spans
from canon_fst.formats.results import as_one
from canon_fst.formats.source import Document, Splice
from canon_fst.formats.spacing import modern_between
from canon_fst.formats.waiting import Waiting
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.text.document import Normalized

# Gives a sheet back with the modern form of each stretch of its reading text.
Modernize = Callable[[Any, Callable[[Span], str]], Iterator[str]]
_Step = TypeVar("_Step")
_START = attrgetter("start")


class Mended(NamedTuple):
    """The corrections of the reading text up to `end`, as far as they were not given before."""

    end: int
    edits: list[Splice]
    confidences: list[float]


class Placed(NamedTuple):
    """Where a block begins and ends in the volume's reading text, and what leads from there to its page's."""

    start: int
    end: int
    shift: int


@dataclass(eq=False)
class OpenPage:
    """A page that has been read. Short pages of a long file come as one."""

    waiting: Waiting[Sheet[Any]]
    settled: Spans
    not_before: int
    """No block of this page or of a later one stands before this place."""
    block_count: int
    placed: list[Placed] = field(default_factory=list)

    def ends_by(self, position: int) -> bool:
        return len(self.placed) == self.block_count and all(last.end <= position for last in self.placed[-1:])


class ReadPage(NamedTuple):
    """All that a volume needs of a sheet until that is written."""

    waiting: Waiting[Sheet[Any]]
    blocks: list[tuple[Block, Span]]
    settled: Spans


class _Excerpt(NamedTuple):
    """A block's text with what its page says about it, by offsets into the page's reading text."""

    page: OpenPage
    start: int
    text: str
    protected: list[Any]
    languages: list[Any]


class Volume(ABC):
    def __init__(self, name: str, keeps_parts: bool = True) -> None:
        self.name = name
        self.pages: list[tuple[int, str]] = []
        """Each page's start and label. A long file forgets them unless `keeps_pages` is set at once."""
        self.keeps_pages = False
        self.is_consulted = False
        """Set at once by whoever asks about passages that it has got. It then calls `forget`."""
        self.unwritten = deque[OpenPage](maxlen=None if keeps_parts else 0)
        self._length = 0
        self._blocks: list[tuple[Placed, OpenPage]] = []

    @abstractmethod
    def place(self, start: int, end: int) -> Span:
        """Where the input has a stretch of the reading text."""

    @abstractmethod
    def line(self, position: int) -> int:
        """The line of the input that has this place of the reading text."""

    @abstractmethod
    def corrected(self, sections: Iterable[Mended]) -> Iterator[str]:
        """The input with the corrections on every level, and with a record of this step if there are any."""

    @abstractmethod
    def _written(self, pages: Iterator[Iterable[str]]) -> Iterator[str]:
        """Gets each page's output, and gives what is to go to the one output."""

    def _flows(self, pages: Iterable[ReadPage], shortest: int) -> Iterator[Flow]:
        """The reading text in stretches that need no separator. A word may go on into the next."""
        excerpts: dict[Block, _Excerpt] = {}
        flow = Flow()
        for gap, block in in_reading_order(self._blocks_of(pages, excerpts)):
            page, start, text, protected, languages = excerpts.pop(block)
            gap = gap if self._length else ""
            shift = flow.length + len(gap) - start
            flow.add(gap + text, (self._length, self._length + len(gap) + len(text)), is_literal=True)
            flow.protected += [(first + shift, last + shift, kind) for first, last, kind in protected]
            flow.languages += [(first + shift, last + shift, name) for first, last, name in languages]
            at = self._length + len(gap)
            self._length = at + len(text)
            page.placed.append(Placed(at, self._length, start - at))
            self._blocks.append((page.placed[-1], page))
            if flow.length >= shortest:
                yield flow
                flow = Flow()
        yield flow

    def _blocks_of(self, pages: Iterable[ReadPage], excerpts: dict[Block, _Excerpt]) -> Iterator[Block]:
        numbers = 0
        for waiting, blocks, settled in pages:
            page, flow = OpenPage(waiting, settled, self._length, len(blocks)), waiting.flow
            self.unwritten.append(page)
            for own, (start, end) in blocks:
                block = replace(own, page=numbers + own.page)
                marks = (_inside(each, start, end) for each in (flow.protected, flow.languages))
                excerpts[block] = _Excerpt(page, start, flow.text[start:end], *marks)
                yield block
            numbers += 1 + max((own.page for own, _ in blocks), default=0)

    def _over(self, start: int, end: int) -> list[tuple[Placed, OpenPage]]:
        first = bisect_right(self._blocks, start, key=lambda each: each[0].end)
        return self._blocks[first : bisect_left(self._blocks, end, key=lambda each: each[0].start)]

    def forget(self, position: int) -> None:
        """Nothing will be asked about the reading text before this."""
        del self._blocks[: bisect_right(self._blocks, position, key=lambda each: each[0].end)]

    def is_settled(self, start: int, end: int) -> bool:
        """Whether a person has corrected or spelt out some of it."""
        return any(page.settled.touch(*on_page(each, start, end)) for each, page in self._over(start, end))

    def recognized(self, start: int, end: int) -> list[Recognized]:
        """What the engine says about the stretches that begin here, in the order of the text."""
        by_page: dict[OpenPage, list[Placed]] = {}
        for placed, page in self._over(start, end):
            by_page.setdefault(page, []).append(placed)
        found = []
        for page, blocks in by_page.items():
            spans = sorted((*on_page(each, start, end), each.shift) for each in blocks)
            for each in page.waiting.reader().recognized(Spans(span[:2] for span in spans)):
                shift = spans[bisect_right(spans, each.start, key=itemgetter(0)) - 1][2]
                found.append(Recognized(each.start - shift, each.end - shift, *each[2:]))
        return sorted(found, key=lambda each: (each.start, -each.end))

    def _finished(
        self, steps: Iterable[_Step], end_of: Callable[[_Step], int]
    ) -> Iterator[tuple[list[OpenPage], deque[_Step]]]:
        """Pages as soon as the steps have passed all their text, with those steps that may concern them."""
        pages, held = self.unwritten, deque[_Step]()
        for step in steps:
            held.append(step)
            finished = []
            while pages and pages[0].ends_by(end_of(step)):
                finished.append(pages.popleft())
            if finished:
                yield finished, held
            while held and (not pages or end_of(held[0]) <= pages[0].not_before):
                held.popleft()
        yield list(pages), held

    def _shares(self, sections: Iterable[Mended]) -> Iterator[tuple[Sheet[Any], Corrections]]:
        """Each page with its own corrections."""
        for pages, held in self._finished(sections, attrgetter("end")):
            edits = [edit for section in held for edit in section.edits]
            confidences = [confidence for section in held for confidence in section.confidences]
            yield from (_share(page, edits, confidences) for page in pages)

    def modernized(self, results: Iterable[Normalized], modernize: Modernize) -> Iterator[str]:
        return self._written(self._modernized_pages(results, modernize))

    def _modernized_pages(
        self, results: Iterable[Normalized], modernize: Modernize
    ) -> Iterator[Iterator[str]]:
        for pages, held in self._finished(results, lambda each: each.passage.offset + len(each.passage.text)):
            whole, offset = as_one(held, self.name), held[0].passage.offset if held else 0
            for page in pages:
                yield modernize(page.waiting.reader(), _modern_forms(whole, offset, page))
            del whole


def write_sheets(results: Iterable[Normalized], document: Document, modernize: Modernize) -> Iterator[str]:
    volume: Volume = document.markup
    return volume.modernized(results, modernize)


def on_page(placed: Placed, start: int, end: int) -> Span:
    """Where its page has the block's share of a stretch."""
    return max(start, placed.start) + placed.shift, min(end, placed.end) + placed.shift


def _inside(marks: list[Any], start: int, end: int) -> list[Any]:
    touching = marks[
        bisect_right(marks, start, key=itemgetter(1)) : bisect_left(marks, end, key=itemgetter(0))
    ]
    return [(max(first, start), min(last, end), kind) for first, last, kind in touching]


def _share(page: OpenPage, edits: list[Splice], confidences: list[float]) -> tuple[Sheet[Any], Corrections]:
    # An edit that spans two blocks, as after a drop capital, is met twice.
    own = {
        Splice(edits[at].start + shift, edits[at].end + shift, edits[at].text): confidences[at : at + 1]
        for start, end, shift in sorted(page.placed, key=lambda each: each.start + each.shift)
        for at in range(
            bisect_right(edits, start, key=attrgetter("end")), bisect_left(edits, end, key=_START)
        )
    }
    sheet = page.waiting.reader()
    return sheet, Corrections(sheet.text, list(own), [rate for each in own.values() for rate in each])


def _modern_forms(whole: Normalized, offset: int, page: OpenPage) -> Callable[[Span], str]:
    """For stretches of the page's reading text. `whole` begins at `offset` in that of the volume."""
    blocks = sorted((each.start + each.shift, each.shift + offset) for each in page.placed)
    starts = [start for start, _ in blocks]

    def modern(span: Span) -> str:
        shift = blocks[bisect_right(starts, span[0]) - 1][1]
        return modern_between(whole, span[0] - shift, span[1] - shift)

    return modern
