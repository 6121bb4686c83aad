"""PAGE XML. The modern form becomes a further TextEquiv of each word, line and region."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator

from canon_fst.formats.flow import LINE, SPACE, Flow, Span
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.spacing import modern_between, usual_gap
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.tree import Element, add_attributes, escape, parse_xml
from canon_fst.text.document import Normalized

_OUR_COMMENT = "modern spelling (canon-fst)"
_ASIDES = re.compile("page-number|header|footer|catch-word|signature-mark|marginalia|footnote|caption")
# Transkribus keeps order and type in the attribute `custom`.
_CUSTOM_ORDER = re.compile(r"readingOrder\s*\{\s*index:\s*(\d{1,9})")
_CUSTOM_TYPE = re.compile(r"structure\s*\{[^{}]*?type:\s*([\w-]+)")


class Page:
    def __init__(self, source: Source) -> None:
        self.tree = parse_xml(source)
        self.flow = Flow()
        self.spans: dict[Element, Span] = {}
        pages = self.tree.root("PAGE XML", "PcGts").elements("Page")
        blocks = [self._block(region) for page in pages for region in _regions(page)]
        for region in in_reading_order(blocks, self.flow):
            self._read_region(region)

    def _block(self, region: Element) -> Block:
        lines = [text for line in _lines(region) if (text := self._line_text(line))]
        if not lines and not any(region.outermost("TextRegion")):
            lines = [line.strip() for line in self._text(region).splitlines() if line.strip()]
        kind = region.get("type") or (
            found[1] if (found := _CUSTOM_TYPE.search(region.get("custom"))) else ""
        )
        return Block(region, lines, bool(_ASIDES.match(kind)), kind == "drop-capital")

    def _text(self, element: Element) -> str:
        unicode = _unicode(element)
        return self.tree.text_of(unicode).strip() if unicode else ""

    def _line_text(self, line: Element) -> str:
        return self._text(line) or " ".join(filter(None, map(self._text, line.elements("Word"))))

    def _read_region(self, region: Element) -> None:
        piece_count = len(self.flow.pieces)
        for number, line in enumerate(filter(self._line_text, _lines(region))):
            self.flow.gap(LINE if number else "")
            self._read_line(line)
        if span := self.flow.span_since(piece_count):
            self.spans[region] = span
        else:
            self._add(region)

    def _read_line(self, line: Element) -> None:
        """The line's own text decides, because files do not always list words in their order."""
        words = [word for word in line.elements("Word") if self._text(word)]
        if text := self._text(line):
            self._add(line)
            self._align(words, re.sub("[ \t\r\n]+", " ", text), self.spans[line][0])
            return
        piece_count = len(self.flow.pieces)
        for number, word in enumerate(words):
            self.flow.gap(usual_gap(self.flow.last, self._text(word)) if number else "")
            self._add(word)
        self.spans[line] = self.flow.pieces[piece_count].at, self.flow.length

    def _add(self, element: Element) -> None:
        piece_count, unicode = len(self.flow.pieces), _unicode(element)
        for text in unicode.texts() if unicode else ():
            self.flow.add_raw(self.tree, (text.start, text.end), text, has_lines=element.name == "TextRegion")
        if span := self.flow.span_since(piece_count):
            self.spans[element] = span

    def _align(self, words: list[Element], line: str, offset: int) -> None:
        texts = list(map(self._text, words))
        if "".join(texts) == line.replace(" ", ""):
            position = 0
            for word, text in zip(words, texts, strict=True):
                position = line.index(text, position) + len(text)
                self.spans[word] = offset + position - len(text), offset + position
            return
        unused: dict[str, deque[int]] = defaultdict(deque)
        for found in re.finditer(r"\S+", line):
            unused[found[0]].append(offset + found.start())
        for word, text in zip(words, texts, strict=True):
            if unused[text]:
                start = unused[text].popleft()
                self.spans[word] = start, start + len(text)

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        """Words and regions repeat the text of the lines, and are corrected with them."""
        edits = list(corrections.placed(self.flow))
        read = {piece.node.parent for piece in self.flow.pieces if piece.node}
        for element, span in self.spans.items():
            if element.name == "Word" or not corrections.within(span):
                continue
            words = [word for word in element.elements("Word") if word in self.spans]
            echo = Flow()
            for part in sorted(words, key=self.spans.__getitem__) or [element]:
                if (unicode := _unicode(part)) and unicode not in read:
                    echo.gap(SPACE)
                    for text in unicode.texts():
                        echo.add_raw(self.tree, (text.start, text.end), text, has_lines=True)
            edits += corrections.echoed(span, echo)
        return self.tree.edited(edits)


def _index(element: Element, default: int = 0) -> int:
    index = element.get("index") or (
        found[1] if (found := _CUSTOM_ORDER.search(element.get("custom"))) else ""
    )
    return int(index) if index.isdecimal() and len(index) < 10 else default


def _in_order(elements: list[Element]) -> list[Element]:
    return sorted(elements, key=_index) if all(_index(each, -1) >= 0 for each in elements) else elements


def _lines(region: Element) -> list[Element]:
    return _in_order(region.elements("TextLine"))


def _unicode(element: Element) -> Element | None:
    readings = _in_order(
        [each for each in element.elements("TextEquiv") if each.get("comments") != _OUR_COMMENT]
    )
    return next(readings[0].outermost("Unicode"), None) if readings else None


def _regions(page: Element) -> list[Element]:
    """Those that the reading order names, then the others."""
    everything = list(_nested_regions(page))
    by_id = {region.get("id"): region for region in everything}
    named = [
        by_id[name] for order in page.elements("ReadingOrder") for name in _references(order) if name in by_id
    ]
    named_set = set(named)
    ordered = [
        region
        for outer in dict.fromkeys(named)
        for region in (outer, *(inner for inner in _nested_regions(outer) if inner not in named_set))
    ]
    return [
        region for region in dict.fromkeys(ordered + everything) if region.name in ("TextRegion", "TableCell")
    ]


def _nested_regions(element: Element) -> Iterator[Element]:
    for child in _in_order(
        [each for each in element.elements() if each.name.endswith(("Region", "TableCell"))]
    ):
        yield child
        yield from _nested_regions(child)


def _references(group: Element) -> Iterator[str]:
    for member in _in_order(
        [each for each in group.elements() if "Group" in each.name or "Ref" in each.name]
    ):
        if member.get("regionRef"):
            yield member.get("regionRef")
        yield from _references(member)


def write(normalized: Normalized, document: Document) -> Iterator[str]:
    page: Page = document.markup
    edits = []
    for element, span in page.spans.items():
        readings = element.elements("TextEquiv")
        if not readings or any(reading.get("comments") == _OUR_COMMENT for reading in readings):
            continue
        # The lowest index marks the main reading, so the original needs one too.
        edits += [add_attributes(reading, {"index": str(number)}) for number, reading in enumerate(readings)]
        index = max(_index(reading, number) for number, reading in enumerate(readings)) + 1
        prefix, last = element.prefix, readings[-1]
        modern = escape(modern_between(normalized, *span)).replace("&#10;", "\n")
        markup = (
            f'{page.tree.indent_of(last)}<{prefix}TextEquiv index="{index}" comments="{_OUR_COMMENT}">'
            f"<{prefix}Unicode>{modern}</{prefix}Unicode></{prefix}TextEquiv>"
        )
        edits.append(Splice(last.end, last.end, markup))
    return page.tree.edited(edits)
