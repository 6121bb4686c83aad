"""The reading text of a PAGE file, from the lines where they have it, or else from the level that does."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from canon_fst.formats.flow import LINE, SPACE, Span
from canon_fst.formats.languages import foreign_language
from canon_fst.formats.layout.blocks import Block, is_broken
from canon_fst.formats.layout.page import correction, order
from canon_fst.formats.layout.page.order import TEXT_REGIONS, parts_of
from canon_fst.formats.layout.page.readings import fields, main_field, readings
from canon_fst.formats.layout.page.tags import Tag, tags
from canon_fst.formats.layout.sheet import Alternatives, Recognized, Sheet, image_name, locate, share
from canon_fst.formats.ledger import METADATA
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.spacing import usual_gap
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field
from canon_fst.formats.xml.tree import Element, parse_xml
from canon_fst.text.tokenizer import HYPHENS

_ASIDES = re.compile("page-number|header|footer|catch-word|signature-mark|marginalia|footnote|caption")
_REPEATED = "repeated on another level, or another reading"
_NAME_TAGS = ("person", "place", "organization")
# The tags whose property is read in place of their text, as <expan> and <corr> are in TEI.
_READ_INSTEAD = {"abbrev": "expansion", "sic": "correction"}
# What Transkribus calls a page that a person has finished.
_FINISHED = ("DONE", "FINAL", "GT")


class Page(Sheet[Element]):
    def __init__(self, source: Source) -> None:
        super().__init__(parse_xml(source))
        self.root = self.tree.root("PAGE XML", "PcGts")
        pages = self.root.elements("Page")
        self.relations = [relation for page in pages for relation in order.relations(page)]
        self._joins = {(each.source, each.target) for each in self.relations if each.is_join}
        self._has_languages = "language" in source.text or "Language" in source.text
        self._texts: dict[Element, str] = {}
        self._open_expansion = ""
        """That of a tag which goes on in the next line."""
        regions = [region for page in pages for region in order.regions(page)]
        blocks = {region: block for region in regions if (block := self._block(region))}
        self._tie(blocks)
        self._read_blocks((block, region) for region, block in blocks.items())
        holders = {outer for region in blocks for outer in region.lineage()}
        for region in regions:
            if region not in blocks and region in holders:
                self._skip_readings(region)
        for metadata in self.root.elements("Metadata"):
            self.flow.skip(metadata, METADATA)
            if any(note.get("status") in _FINISHED for note in metadata.elements("TranskribusMetadata")):
                self.settled.append((0, self.flow.length))

    def own_text(self, element: Element) -> str:
        field = main_field(self.tree, element)
        return field.text.strip() if field else ""

    def _text(self, element: Element) -> str:
        if element not in self._texts:
            separator = " " if element.name == "TextLine" else ""
            self._texts[element] = self.own_text(element) or separator.join(
                filter(None, map(self._text, parts_of(element)))
            )
        return self._texts[element]

    def _is_read_whole(self, region: Element) -> bool:
        """Whether the region's own text has more than its lines, because some or all of them have none."""
        lines = list(map(self._text, parts_of(region)))
        if (lines and all(lines)) or not (own := self.own_text(region)):
            return False
        inner = (each for each in order.nested_regions(region) if each.name in TEXT_REGIONS)
        if any(self._text(each) for each in inner):
            return False
        return len("".join(own.split())) > len("".join("".join(lines).split()))

    def _block(self, region: Element) -> Block | None:
        if self._is_read_whole(region):
            lines = [line.strip() for line in self.own_text(region).splitlines()]
        else:
            lines = list(map(self._text, parts_of(region)))
        if not any(lines):
            return None
        kind = order.kind_of(region)
        return Block(
            list(filter(None, lines)),
            is_aside=bool(_ASIDES.match(kind)),
            gap_after="" if kind == "drop-capital" else None,
            page=next(outer.start for outer in region.lineage() if outer.name == "Page"),
        )

    def _tie(self, blocks: dict[Element, Block]) -> None:
        links = {(each.source, each.target) for each in self.relations}
        for region, following in pairwise(blocks):
            block, pair = blocks[region], (region.get("id"), following.get("id"))
            if pair in self._joins:
                block.gap_after = LINE if is_broken(block.lines[-1]) else ""
            elif pair in links and block.gap_after == "":
                block.gap_after = SPACE  # A drop capital that is a whole word.

    def _read_block(self, content: Element) -> None:
        self._read(content, self._is_read_whole(content))
        self._declare_languages(content)

    def _declare_languages(self, region: Element) -> None:
        """Words may declare their own, even where the text is read from their line."""
        if not self._has_languages:
            return
        lines = [line for line in parts_of(region) if line in self.spans]
        boxes = [
            box for line in lines for box in list(filter(self.spans.get, line.elements("Word"))) or [line]
        ]
        boxes = sorted(boxes or filter(self.spans.get, [region]), key=self.spans.__getitem__)
        for language, run in groupby(boxes, _language):
            if language:
                spans = [self.spans[box] for box in run]
                self.flow.languages.append((spans[0][0], spans[-1][1], language))

    def _read(self, element: Element, is_whole: bool) -> None:
        piece_count = len(self.flow.pieces)
        if is_whole and (field := main_field(self.tree, element)):
            self._read_field(element, field)
            self.flow.skip(element, _REPEATED)
        else:
            self._skip_readings(element)
            previous = None
            for part in filter(self._text, parts_of(element)):
                if previous:
                    self._separate(previous, part)
                self._read(part, is_whole=True)
                previous = part
        if span := self.flow.span_since(piece_count):
            self.spans[element] = span

    def _skip_readings(self, element: Element) -> None:
        for reading in element.elements("TextEquiv"):
            self.flow.skip(reading, _REPEATED)

    def _separate(self, previous: Element, part: Element) -> None:
        if part.name == "Word" and (previous.get("id"), part.get("id")) not in self._joins:
            self.flow.gap(usual_gap(self._text(previous), self._text(part)))
        elif part.name == "TextLine":
            if self._joins and self.flow.pieces:
                ends = (parts_of(previous) or [previous])[-1], (parts_of(part) or [part])[0]
                if (ends[0].get("id"), ends[1].get("id")) in self._joins:
                    self._add_hyphen()
            self.flow.gap(LINE)

    def _read_field(self, element: Element, field: Field) -> None:
        """A line's own text decides, because files do not always list its words in their order."""
        flow, has_lines = self.flow, element.name in TEXT_REGIONS
        found = list(tags(element, field.text))
        # Where the reading text has each character of the field.
        starts, ends = array("q"), array("q")
        for part, expansion in self._stretches(field, found):
            piece_count = len(flow.pieces)
            if expansion is None:
                part.add_to(flow, has_lines)
            else:
                self._add_expansion(expansion, part)
            start, end = flow.span_since(piece_count) or (flow.length, flow.length)
            if expansion is None:
                own = _positions(part.text, start)
                starts += own
                ends.extend(position + 1 for position in own)
            else:
                starts.extend([start, *[end] * (len(part.text) - 1)][: len(part.text)])
                ends.extend([end] * len(part.text))
        names = (tag for tag in found if tag.name in _NAME_TAGS and tag.start < tag.end)
        self._protect_names((starts[tag.start], ends[tag.end - 1]) for tag in names)
        self._place_parts(element, field.text, 0, starts, ends)

    def _stretches(self, field: Field, found: list[Tag]) -> Iterator[tuple[Field, str | None]]:
        """The field in parts, each with what is read in its place, if anything."""
        text, position = field.text, 0
        left_open, self._open_expansion = self._open_expansion, ""
        for tag in sorted(found, key=lambda tag: tag.start):
            expansion = " ".join(tag.properties.get(_READ_INSTEAD.get(tag.name, "\0"), "").split())
            marked = text[tag.start : tag.end]
            if not expansion or tag.start < position or not marked.strip():
                continue
            start, end = tag.end - len(marked.lstrip()), tag.start + len(marked.rstrip())
            is_continued = tag.properties.get("continued") == "true"
            if is_continued and expansion == left_open and not text[:start].strip():
                expansion = ""
            elif is_continued and not text[end:].strip().strip(HYPHENS):
                self._open_expansion, end = expansion, len(text.rstrip())
            yield field.part(position, start), None
            yield field.part(start, end), expansion
            position = end
        yield (field.part(position, len(text)) if position else field), None

    def _place_parts(
        self, element: Element, text: str, offset: int, starts: Sequence[int], ends: Sequence[int]
    ) -> None:
        if element.name not in (*TEXT_REGIONS, "TextLine"):
            return
        if not (parts := parts_of(element)):
            return
        for part, span in zip(parts, locate(list(map(self._text, parts)), text), strict=True):
            if span:
                start, end = offset + span[0], offset + span[1]
                self.spans[part] = starts[start], ends[end - 1]
                self._place_parts(part, text[slice(*span)], start, starts, ends)

    def glyphs(self, word: Element) -> Iterator[tuple[Element, Span]]:
        """Placed only on request, since there are many."""
        parts = parts_of(word)
        spans = self._locate(list(map(self._text, parts)), self.spans[word]) if parts else []
        return ((part, span) for part, span in zip(parts, spans, strict=True) if span)

    def _recognized(self, boxes: Iterable[tuple[Element, Span]]) -> Iterator[Recognized]:
        for element, span in boxes:
            if element.name == "TextLine":
                yield Recognized(*span, "line", *self._rated(element))
            elif element.name == "Word":
                yield Recognized(*span, "word", *self._rated(element))
                yield from (
                    Recognized(*at, "glyph", *self._rated(glyph)) for glyph, at in self.glyphs(element)
                )

    def _rated(self, element: Element) -> tuple[float | None, Alternatives]:
        found = readings(element)
        others = ((field, each) for each in found[1:] for field in fields(self.tree, each)[:1])
        return (
            share(found[0].get("conf")) if found else None,
            tuple((field.text.strip(), share(each.get("conf"))) for field, each in others),
        )

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        return correction.corrected(self, corrections)

    def step_in_header(self) -> list[Splice]:
        return correction.recorded_step(self)

    def page_starts(self) -> list[tuple[int, str]]:
        return [(page.start, image_name(page.get("imageFilename"))) for page in self.root.elements("Page")]


def _language(element: Element) -> str:
    return foreign_language(order.inherited(element, "language", "primaryLanguage"))


def _positions(text: str, start: int) -> "array[int]":
    """Where each character stands once the text is added at `start`, with each run of spaces as one."""
    positions, follows_space = array("q"), True
    for sign in text:
        positions.append(start)
        is_space = sign in " \t\r\n"
        start += not (is_space and follows_space)
        follows_space = is_space
    return positions
