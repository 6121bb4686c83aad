"""The reading text of an ALTO file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from canon_fst.formats.flow import LINE, SPACE, Span
from canon_fst.formats.layout.alto import correction
from canon_fst.formats.layout.alto.order import lines_in_order, reading_order
from canon_fst.formats.layout.blocks import Block, is_broken
from canon_fst.formats.layout.sheet import Recognized, Sheet, share
from canon_fst.formats.ledger import METADATA
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.spacing import usual_gap
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field
from canon_fst.formats.xml.tree import Element, parse_xml
from canon_fst.text.tokenizer import HYPHENS

PURPOSE = "modern spelling"
_FIRST_HALF, _SECOND_HALF = "HypPart1", "HypPart2"
# A string without the marks around it.
_CORE = re.compile(r"\w(?:.*[\w\u0300-\u036f])?")


class _Line(NamedTuple):
    element: Element
    strings: list[Element]
    """Those that have text."""
    text: str
    is_broken: bool


class Alto(Sheet[Sequence[_Line]]):
    text_attributes = ("CONTENT",)

    def __init__(self, source: Source, is_in_book: bool = False, order: dict[str, int] | None = None) -> None:
        """In a book, the other half of a word at the page's edge is on the neighbouring page.

        A later part of a long file is given the `order` of the first.
        """
        super().__init__(parse_xml(source))
        self.root = self.tree.root("ALTO", "alto")
        self.order = reading_order(self.root) if order is None else order
        pages = list(self.root.outermost("Page")) if is_in_book else []
        all_lines = [line for each in pages or [self.root] for line in lines_in_order(each, self.order)]
        lines = list(filter(None, map(_line, all_lines)))
        self.halves: list[tuple[Element, Element]] = []
        lone_halves = self._pair_halves(lines)
        self._lone_halves = set() if is_in_book else lone_halves
        runs = (list(run) for _, run in groupby(lines, lambda line: line.element.parent))
        self._read_blocks((_block(run), run) for run in runs)
        for part in self.root.elements("Description", "Styles", "Tags"):
            self.flow.skip(part, METADATA)
        for hyphen in (hyphen for line in all_lines for hyphen in line.elements("HYP")):
            self.flow.skip(hyphen, METADATA)

    def _pair_halves(self, lines: list[_Line]) -> set[Element]:
        """Returns the marked halves whose other half, marked or not, is missing from the file."""
        lone: set[Element] = set()
        first: Element | None = None
        for line in lines:
            start, end = line.strings[0], line.strings[-1]
            is_second = start.get("SUBS_TYPE") == _SECOND_HALF
            if first and (is_second or _goes_on(first, start)):
                self.halves.append((first, start))
                lone.discard(first)
                first = None
            elif is_second:
                lone.add(start)
            if end.get("SUBS_TYPE") == _FIRST_HALF:
                lone.add(end)
            if is_broken(line.text):
                first = end
        return lone

    def _read_block(self, content: Sequence[_Line]) -> None:
        for number, line in enumerate(content):
            self.flow.gap(LINE if number else "")
            self._read_line(line)

    def _read_line(self, line: _Line) -> None:
        flow, strings, outer = self.flow, line.strings, list(line.element.lineage())
        language = next(filter(None, (each.get("LANG") or each.get("language") for each in outer)), "")
        is_checked = next(filter(None, (each.get("CS") for each in outer)), "")
        for part in line.element.elements("String", "SP"):
            if part.name == "SP":
                flow.gap(SPACE)
                continue
            content, piece_count = _content(part), len(flow.pieces)
            if content and part is not strings[0] and not (part is strings[-1] and content in HYPHENS):
                flow.gap(usual_gap(flow.last, content))
            flow.language = part.get("LANG") or language
            self._read_string(part)
            if span := flow.span_since(piece_count):
                self.spans[part] = span
                flow.skip(part, "glyphs and alternatives of a string")
                if (part.get("CS") or is_checked).strip() in ("true", "1"):
                    self.settled.append(span)
        if line.is_broken and strings[-1] not in self._lone_halves:
            self._add_hyphen()

    def _read_string(self, string: Element) -> None:
        if not string.get("CONTENT").strip():
            for glyph in string.elements("Glyph"):
                Field.of_attribute(self.tree, glyph, "CONTENT").add_to(self.flow)
            return
        if "SUBS_TYPE" not in string.attributes:
            self.flow.add_raw(self.tree, self.tree.attribute_span(string, "CONTENT"))
            return
        field = Field.of_attribute(self.tree, string, "CONTENT")
        is_replaced = string in self._lone_halves or string.get("SUBS_TYPE") == "Abbreviation"
        if not (
            is_replaced
            and (whole := _core(string.get("SUBS_CONTENT")))
            and (core := _CORE.search(field.text))
        ):
            field.add_to(self.flow)
            return
        # The hyphen of a half, and the stop of an abbreviation, go with it.
        signs = "." if string.get("SUBS_TYPE") == "Abbreviation" else HYPHENS
        end = len(field.text) - len(field.text[core.end() :].lstrip(signs))
        field.part(0, core.start()).add_to(self.flow)
        self._add_expansion(" ".join(whole.split()), field.part(core.start(), end))
        field.part(end, len(field.text)).add_to(self.flow)

    def glyphs(self, string: Element) -> list[tuple[Element, Span | None]]:
        glyphs = string.elements("Glyph")
        spans = self._locate([glyph.get("CONTENT") for glyph in glyphs], self.spans[string]) if glyphs else []
        return list(zip(glyphs, spans, strict=True))

    def _recognized(self, boxes: Iterable[tuple[Element, Span]]) -> Iterator[Recognized]:
        for string, span in boxes:
            others = (each for each in string.elements("ALTERNATIVE") if each.get("PURPOSE") != PURPOSE)
            texts = filter(None, (self.tree.text_of(each).strip() for each in others))
            yield Recognized(*span, "word", share(string.get("WC")), tuple((text, None) for text in texts))
            glyphs = self.glyphs(string)
            for glyph, place in glyphs:
                if place:
                    variants = (
                        (each.get("CONTENT"), share(each.get("VC"))) for each in glyph.elements("Variant")
                    )
                    yield Recognized(*place, "glyph", share(glyph.get("GC")), tuple(variants))
            if not glyphs and self.text[slice(*span)] == string.get("CONTENT"):
                for at, doubt in enumerate(correction.doubts(string), span[0]):
                    yield Recognized(at, at + 1, "glyph", 1 - int(doubt) / correction.MOST_DOUBT)

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        return correction.corrected(self, corrections)

    def step_in_header(self) -> list[Splice]:
        return correction.recorded_step(self)

    def page_starts(self) -> list[tuple[int, str]]:
        pages = self.root.outermost("Page")
        return [(page.start, page.get("PRINTED_IMG_NR") or page.get("PHYSICAL_IMG_NR")) for page in pages]


def _content(string: Element) -> str:
    return (
        string.get("CONTENT").strip()
        or "".join(glyph.get("CONTENT") for glyph in string.elements("Glyph")).strip()
    )


def _core(text: str) -> str:
    return found[0] if (found := _CORE.search(text)) else ""


def _goes_on(first: Element, second: Element) -> bool:
    if first.parent and second.parent and first.parent.parent is second.parent.parent:
        return True
    rest = _core(_content(second))
    return bool(rest) and _core(first.get("SUBS_CONTENT")).endswith(rest)


def _line(element: Element) -> _Line | None:
    contents = {string: content for string in element.elements("String") if (content := _content(string))}
    if not contents:
        return None
    strings, text = list(contents), " ".join(contents.values())
    is_marked = bool(element.elements("HYP")) or strings[-1].get("SUBS_TYPE") == _FIRST_HALF
    return _Line(element, strings, text.rstrip(HYPHENS) + "-" if is_marked else text, is_marked)


def _block(lines: Sequence[_Line]) -> Block:
    outer = list(lines[0].element.lineage())
    return Block(
        [line.text for line in lines],
        is_aside=any(each.name.endswith("Margin") for each in outer),
        is_continuation=lines[0].strings[0].get("SUBS_TYPE") == _SECOND_HALF,
        page=next((each.start for each in outer if each.name == "Page"), 0),
    )
