"""ABBYY FineReader XML, with an element for each character or with plain lines."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap

from canon_fst.formats.flow import LINE, SPACE, Span
from canon_fst.formats.layout.blocks import Block
from canon_fst.formats.layout.sheet import Recognized, Sheet, share
from canon_fst.formats.ledger import METADATA
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field, set_attribute
from canon_fst.formats.xml.tree import Element, Text, parse_xml

_TRUE = ("true", "1")


class Abbyy(Sheet[Sequence[Element]]):
    def __init__(self, source: Source) -> None:
        super().__init__(parse_xml(source))
        root = self.tree.root("ABBYY FineReader XML", "document")
        self._spaces: dict[Element, int] = {}
        """Where the reading text has the characters that are spaces."""
        paragraphs = ((page, each) for page in root.elements("page") for each in page.outermost("par"))
        self._read_blocks(starmap(self._block, paragraphs))
        for part in root.elements("documentData"):
            self.flow.skip(part, METADATA)
        for variants in root.outermost("wordRecVariants", "charRecVariants"):
            self.flow.skip(variants, "rejected alternatives")

    def _block(self, page: Element, paragraph: Element) -> tuple[Block, list[Element]]:
        lines = {line: text for line in paragraph.elements("line") if (text := self._text(line))}
        return Block(list(lines.values()), page=page.start), list(lines)

    def _field(self, holder: Element) -> Field:
        """Beside its variants, or with a line end, a character's white space is only indentation."""
        field = Field.of_nodes(self.tree, (child for child in holder.children if isinstance(child, Text)))
        is_indented = holder.name == "charParams" and (holder.elements() or "\n" in field.text)
        return field.stripped() if is_indented else field

    def _text(self, line: Element) -> str:
        return " ".join("".join(self._field(holder).text or " " for holder in _holders(line)).split())

    def _read_block(self, content: Sequence[Element]) -> None:
        flow = self.flow
        for number, line in enumerate(content):
            flow.gap(LINE if number else "")
            for holder in _holders(line):
                piece_count = len(flow.pieces)
                flow.language = holder.get("lang") or (holder.parent or line).get("lang")
                self._field(holder).add_to(flow)
                if span := flow.span_since(piece_count):
                    self.spans[holder] = span
                    if holder.get("proofed") in _TRUE:
                        self.settled.append(span)
                elif holder.name == "charParams":
                    self._spaces[holder] = flow.length
                    flow.gap(SPACE)

    def page_starts(self) -> list[tuple[int, str]]:
        return [(page.start, "") for page in self.tree.top.outermost("page")]

    def _recognized(self, boxes: Iterable[tuple[Element, Span]]) -> Iterator[Recognized]:
        for holder, span in boxes:
            variants = (
                (self.tree.text_of(each).strip(), _confidence(each))
                for each in holder.outermost("charRecVariant")
            )
            others = tuple(each for each in variants if each[0] != self.text[slice(*span)])
            yield Recognized(*span, "glyph", _confidence(holder), others)

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        """An element for a character that goes is removed, since an empty one is a space."""
        for holder, span in self.spans.items():
            if corrections.touching(span):
                yield from self._corrected_holder(holder, span, corrections)
        for space, position in self._spaces.items():
            if corrections.closes(position, position + 1):
                yield Splice(space.start, space.end, "")

    def _corrected_holder(self, holder: Element, span: Span, corrections: Corrections) -> Iterator[Splice]:
        field = self._field(holder)
        results = corrections.results(field.text, span, is_piece=True)
        if holder.name == "charParams" and not any(results):
            yield Splice(holder.start, holder.end, "")
        elif "".join(results) != field.text:
            yield from field.rewritten(results)
            if (confidence := corrections.confidence(span)) is not None:
                yield from set_attribute(self.tree, holder, "charConfidence", f"{100 * confidence:.0f}")


def _holders(line: Element) -> Iterator[Element]:
    for formatting in line.elements("formatting"):
        yield from formatting.elements("charParams") or [formatting]


def _confidence(element: Element) -> float | None:
    return share(element.get("charConfidence"), 100)
