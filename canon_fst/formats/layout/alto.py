"""ALTO. The modern form becomes an ALTERNATIVE of each String."""

from collections.abc import Iterator
from itertools import pairwise

from canon_fst.formats.flow import LINE, SPACE, Flow, Span
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.spacing import modern_between, usual_gap
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.tree import Element, append_child, escape, parse_xml
from canon_fst.text.document import Normalized
from canon_fst.text.tokenizer import HYPHENS

_PURPOSE = "modern spelling"


class Alto:
    def __init__(self, source: Source) -> None:
        self.tree = parse_xml(source)
        self.flow = Flow()
        self.spans: dict[Element, Span] = {}
        blocks = list(map(_block, _blocks(self.tree.root("ALTO", "alto"))))
        for block in in_reading_order(blocks, self.flow):
            for number, line in enumerate(filter(_line_text, block.elements("TextLine"))):
                self.flow.gap(LINE if number else "")
                self._read_line(line)

    def _read_line(self, line: Element) -> None:
        flow, strings = self.flow, _strings(line)
        for part in line.elements("String", "SP"):
            if part.name == "SP":
                flow.gap(SPACE)
                continue
            content, piece_count = part.get("CONTENT"), len(flow.pieces)
            if part is not strings[0] and not (part is strings[-1] and content in HYPHENS):
                flow.gap(usual_gap(flow.last, content))
            flow.add_raw(self.tree, self.tree.attribute_span(part, "CONTENT"))
            if span := flow.span_since(piece_count):
                self.spans[part] = span
        if _is_broken(line) and not flow.ends_in_hyphen:
            flow.glue()
            flow.add("-", (flow.pieces[-1].end, flow.pieces[-1].end))

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        """Both halves of a broken word repeat the whole in SUBS_CONTENT."""
        edits = list(corrections.placed(self.flow))
        halves = [string for string in self.spans if string.get("SUBS_TYPE").startswith("HypPart")]
        for first, second in pairwise(halves):
            if (first.get("SUBS_TYPE"), second.get("SUBS_TYPE")) == ("HypPart1", "HypPart2"):
                for half in (first, second):
                    echo = Flow()
                    echo.add_raw(self.tree, self.tree.attribute_span(half, "SUBS_CONTENT"))
                    edits += corrections.echoed((self.spans[first][0], self.spans[second][1]), echo)
        return self.tree.edited(edits)


def _strings(line: Element) -> list[Element]:
    return [string for string in line.elements("String") if string.get("CONTENT").strip()]


def _is_broken(line: Element) -> bool:
    return bool(line.elements("HYP")) or _strings(line)[-1].get("SUBS_TYPE") == "HypPart1"


def _line_text(line: Element) -> str:
    text = " ".join(string.get("CONTENT").strip() for string in _strings(line))
    return text.rstrip(HYPHENS) + "-" if text and _is_broken(line) else text


def _block(block: Element) -> Block:
    lines = list(filter(None, map(_line_text, block.elements("TextLine"))))
    return Block(block, lines, any(outer.name.endswith("Margin") for outer in block.lineage()))


def _blocks(root: Element) -> list[Element]:
    """By the ReadingOrder of ALTO 4.3, or else by IDNEXT, or else as they stand."""
    blocks = list(root.outermost("TextBlock"))
    by_id = {block.get("ID"): block for block in blocks if block.get("ID")}
    references = (each for order in root.elements("ReadingOrder") for each in order.outermost("ElementRef"))
    named = [by_id[name] for each in references for name in each.get("REF").split() if name in by_id]
    ordered = dict.fromkeys(named)
    followers = {block.get("IDNEXT") for block in blocks} - {""}
    for first in blocks:
        block = None if first.get("ID") in followers else first
        while block and block not in ordered:
            ordered[block] = None
            block = by_id.get(block.get("IDNEXT"))
    return list(ordered | dict.fromkeys(blocks))


def write(normalized: Normalized, document: Document) -> Iterator[str]:
    alto: Alto = document.markup
    edits = []
    for string, span in alto.spans.items():
        if any(other.get("PURPOSE") == _PURPOSE for other in string.elements("ALTERNATIVE")):
            continue
        tag = string.prefix + "ALTERNATIVE"
        markup = f'<{tag} PURPOSE="{_PURPOSE}">{escape(modern_between(normalized, *span))}</{tag}>'
        # The schema wants alternatives before glyphs.
        glyphs = string.elements("Glyph")
        edits.append(
            Splice(glyphs[0].start, glyphs[0].start, markup) if glyphs else append_child(string, markup)
        )
    return alto.tree.edited(edits)
