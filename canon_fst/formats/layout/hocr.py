"""hOCR, as XHTML or as HTML."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from canon_fst.formats.flow import LINE, SPACE, Span
from canon_fst.formats.layout.blocks import Block
from canon_fst.formats.layout.sheet import (
    SOFTWARE,
    Recognized,
    Sheet,
    image_name,
    number,
    release,
    share,
)
from canon_fst.formats.ledger import METADATA
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field, set_attribute
from canon_fst.formats.xml.html_tree import parse_html
from canon_fst.formats.xml.tree import Element, Text, parse_xml

# Tesseract gives the lines of headings, captions and floats these classes instead of ocr_line.
_ASIDES = {"ocr_header", "ocr_footer", "ocr_pageno", "ocr_caption", "ocr_textfloat"}
_LINES = {"ocr_line", "ocrx_line"}
_WORDS = {"ocrx_word", "ocr_word"}
_LETTERS = {"ocrx_cinfo", "ocr_glyph", "ocr_symbol"}
_INLINE = {*_WORDS, *_LETTERS, "ocr_cinfo", "ocr_dropcap", "ocr_glyphs", "ocr_chem", "ocr_math"}
_HTML_BLOCKS = re.compile("html|body|div|p|h[1-6]|li|[ou]l|table|tbody|t[rdh]|blockquote")
_NO_TEXT = ("head", "title", "script", "style")
_OTHER_CHARSET = re.compile(r"""<meta\b[^<>]*charset\s*=\s*["']?+(?!utf-8)([\w-]+)""", re.IGNORECASE)

_Node = Element | Text
_Line = Sequence[_Node]


class Hocr(Sheet[Sequence[_Line]]):
    def __init__(self, source: Source) -> None:
        super().__init__(parse_xml(source) if source.text.startswith("<?xml") else parse_html(source))
        if not any(map(_is_hocr, _descendants(self.tree.top))):
            raise source.error(0, "not hOCR: no element has a class such as ocr_page or ocr_line")
        self._loose: dict[Text, Span] = {}
        """Where the reading text has what stands outside words."""
        lines = [
            (area, line, text) for area, line in self._find_lines(self.tree.top) if (text := self._text(line))
        ]
        # A block is a run of lines in one area.
        runs = ((key, list(run)) for key, run in groupby(lines, lambda each: (each[0], _is_aside(each[1]))))
        self._read_blocks(
            (Block([text for _, _, text in run], is_aside, page=_page(area)), [line for _, line, _ in run])
            for (area, is_aside), run in runs
        )

    def _find_lines(self, area: Element) -> Iterator[tuple[Element, _Line]]:
        """Words and text that stand outside any line make lines of their own."""
        loose: list[_Node] = []
        for child in area.children:
            if isinstance(child, Text):
                loose += [] if area is self.tree.top and self.tree.has_prolog else [child]
            elif child.name in _NO_TEXT:
                self.flow.skip(child, METADATA)
            elif not _is_area(child):
                loose.append(child)
            else:
                yield area, loose
                loose = []
                is_line = _classes(child) & _LINES or (
                    _classes(child) & _ASIDES and not any(map(_is_area, child.elements()))
                )
                yield from [(area, [child])] if is_line else self._find_lines(child)
        yield area, loose

    def _parts(self, nodes: Iterable[_Node]) -> Iterator[_Node]:
        """The words, line breaks and other text."""
        for node in nodes:
            if isinstance(node, Text) or node.name == "br" or _classes(node) & _WORDS:
                yield node
            elif node.name == "del" or _is_choice(node):
                self.flow.skip(node, "rejected alternatives")
            else:
                yield from self._parts(node.children)

    def _word_texts(self, word: Element) -> list[Text]:
        """Where letters or choices have elements, the white space between them is only indentation."""
        parts = self._parts(word.children)
        texts = [
            text for part in parts for text in ([part] if isinstance(part, Text) else self._word_texts(part))
        ]
        if not any(_classes(inner) & _LETTERS for inner in _descendants(word)):
            return texts
        texts = [text for text in texts if self._field([text]).text.strip()]
        return texts or [text for group in _choices(word) for text in group[0].texts()]

    def _texts(self, nodes: Iterable[_Node]) -> Iterator[Text]:
        for part in self._parts(nodes):
            yield from [part] if isinstance(part, Text) else self._word_texts(part)

    def _field(self, texts: Iterable[Text]) -> Field:
        return Field.of_nodes(self.tree, texts)

    def _text(self, line: _Line) -> str:
        return " ".join(" ".join(self._field(self._texts([part])).text for part in self._parts(line)).split())

    def _read_block(self, content: Sequence[_Line]) -> None:
        flow = self.flow
        for position, line in enumerate(content):
            flow.gap(LINE if position else "")
            has_word = False
            for part in self._parts(line):
                piece_count, holder = len(flow.pieces), part.parent if isinstance(part, Text) else part
                flow.language = next(
                    filter(None, (each.get("lang") for each in holder.lineage() if _is_hocr(each))), ""
                )
                if isinstance(part, Element) and part.name == "br":
                    flow.gap(LINE)
                    continue
                if isinstance(part, Element):
                    flow.gap(SPACE if has_word else "")
                    has_word = True
                self._field(self._texts([part])).add_to(flow)
                if span := flow.span_since(piece_count):
                    if isinstance(part, Text):
                        self._loose[part] = span
                    else:
                        self.spans[part] = span

    def _recognized(self, boxes: Iterable[tuple[Element, Span]]) -> Iterator[Recognized]:
        for word, span in boxes:
            rejected = [(self.tree.text_of(each).strip(), _chance(each)) for each in word.outermost("del")]
            is_whole = all(
                self._text([each.parent or word]) == self._text([word]) for each in word.outermost("del")
            )
            yield Recognized(*span, "word", _percent(word, "x_wconf"), tuple(rejected) if is_whole else ())
            groups = list(_choices(word)) or [[letter] for letter in _letters(word)]
            rated = [
                [(self.tree.text_of(each).strip(), _percent(each, "x_confs", "x_conf")) for each in group]
                for group in groups
            ]
            for group, place in zip(rated, self._locate([group[0][0] for group in rated], span), strict=True):
                if place:
                    yield Recognized(*place, "glyph", group[0][1], tuple(group[1:]))

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        for text, span in self._loose.items():
            yield from corrections.applied(self._field([text]), span, is_piece=True)
        changed = (word.parent for word, span in self.spans.items() if corrections.touching(span))
        for line in filter(None, dict.fromkeys(changed)):
            for words in self.joined(line.elements(), corrections):
                groups = [words] if len({word.name for word in words}) == 1 else [[word] for word in words]
                yield from (edit for group in groups for edit in self._corrected_box(group, corrections))
        if declared := _OTHER_CHARSET.search(self.tree.source.text):
            yield Splice(*declared.span(1), "utf-8")

    def _corrected_box(self, words: list[Element], corrections: Corrections) -> Iterator[Splice]:
        """Words that are joined become one element, with a box around them all."""
        first, span = words[0], (self.spans[words[0]][0], self.spans[words[-1]][1])
        if not corrections.touching(span):
            return
        field, title = self._field(self._word_texts(first)), first.get("title")
        if len(words) == 1:
            results = corrections.results(field.text, span)
            if "".join(results) == field.text:
                return
            yield from field.rewritten(results)
        elif all(map(_letters, words)):
            yield from (Splice(word.content_end, after.content_start, "") for word, after in pairwise(words))
            yield from corrections.applied(self._field(self._texts(words)), span)
        else:
            yield from field.stripped().replaced(corrections.corrected(span))
            yield Splice(first.content_end, words[-1].content_end, "")
        boxes = [[number(value) for value in _property(word, "bbox").split()] for word in words]
        if len(words) > 1 and all(len(box) == 4 and None not in box for box in boxes):
            edges = zip((min, min, max, max), zip(*boxes, strict=True), strict=True)
            title = _with_property(title, "bbox", " ".join(f"{pick(values):.0f}" for pick, values in edges))
        if (confidence := corrections.confidence(span)) is not None:
            title = _with_property(title, "x_wconf", f"{100 * confidence:.0f}")
        yield from set_attribute(self.tree, first, "title", title)

    def step_in_header(self) -> list[Splice]:
        head = next(self.tree.top.outermost("head"), None)
        if head is None or not head.content_start < head.content_end:
            return []
        meta = f'<{head.prefix}meta name="ocr-post-correction" content="{SOFTWARE} {release()}"/>'
        position = len(self.tree.source.text[: head.content_end].rstrip())
        indent = "".join(map(self.tree.indent_of, head.elements()[-1:]))
        return [Splice(position, position, indent + meta)]

    def page_starts(self) -> list[tuple[int, str]]:
        pages = (each for each in _descendants(self.tree.top) if "ocr_page" in _classes(each))
        return [
            (
                page.start,
                _property(page, "lpageno").strip(' "') or image_name(_property(page, "image").strip(' "')),
            )
            for page in pages
        ]


def _classes(element: Element) -> set[str]:
    return set(element.get("class").split())


def _is_hocr(element: Element) -> bool:
    return any(name.startswith(("ocr_", "ocrx_")) for name in _classes(element))


def _is_area(element: Element) -> bool:
    """Whether it is a line or anything larger."""
    if _classes(element) & _INLINE and not _classes(element) & _LINES:
        return False
    return (
        _is_hocr(element)
        or bool(_HTML_BLOCKS.fullmatch(element.name))
        or any(map(_is_area, element.elements()))
    )


def _is_aside(line: _Line) -> bool:
    inner = line[0] if isinstance(line[0], Element) else line[0].parent
    return any(_classes(outer) & _ASIDES for outer in inner.lineage())


def _page(area: Element) -> int:
    return next((outer.start for outer in area.lineage() if "ocr_page" in _classes(outer)), 0)


def _descendants(element: Element) -> Iterator[Element]:
    for child in element.elements():
        yield child
        yield from _descendants(child)


def _is_choice(element: Element) -> bool:
    """Tesseract lists the letters that it weighed for one place inside a common element."""
    return bool(_classes(element) & _LETTERS) and any(
        _classes(each) & _LETTERS for each in element.elements()
    )


def _choices(word: Element) -> Iterator[list[Element]]:
    """For each letter, the likeliest first. Those for each step in time are left out."""
    groups = (group.elements() for group in word.elements() if _is_choice(group))
    return (group for group in groups if not any(map(_is_choice, group)))


def _letters(word: Element) -> list[Element]:
    return [each for each in word.elements() if _classes(each) & _LETTERS and not _is_choice(each)]


def _property(element: Element, name: str) -> str:
    parts = (part.strip().partition(" ") for part in element.get("title").split(";"))
    return next((value for key, _, value in parts if key == name), "")


def _with_property(title: str, name: str, value: str) -> str:
    return re.sub(rf"(^|;)(\s*{name} )[^;]*", rf"\g<1>\g<2>{value}", title)


def _percent(element: Element, *names: str) -> float | None:
    return share(next(filter(None, (_property(element, name) for name in names)), ""), 100)


def _chance(alternative: Element) -> float | None:
    cost = number(_property(alternative, "nlp"))
    return math.exp(-cost) if cost is not None and cost >= 0 else None
