"""hOCR, as XHTML or as HTML."""

import re
from collections.abc import Iterator

from canon_fst.formats.flow import LINE, SPACE, Flow
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.html_tree import parse_html
from canon_fst.formats.xml.tree import Element, Text, parse_xml

# Tesseract gives the lines of headings, captions and floats these classes instead of ocr_line.
_LINES = {"ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_pageno", "ocr_caption", "ocr_textfloat"}
_ASIDES = _LINES - {"ocr_line", "ocrx_line"}
_WORDS = {"ocrx_word", "ocr_word"}
_OTHER_CHARSET = re.compile(r"""<meta\b[^<>]*charset\s*=\s*["']?+(?!utf-8)([\w-]+)""", re.IGNORECASE)


class Hocr:
    def __init__(self, source: Source) -> None:
        self.tree = parse_xml(source) if source.text.startswith("<?xml") else parse_html(source)
        self.flow = Flow()
        if not any(map(_is_hocr, _descendants(self.tree.top))):
            raise source.error(0, "not hOCR: no element has a class such as ocr_page or ocr_line")
        # A block is a run of lines with one parent, and goes by its first line.
        runs: dict[Element, list[Element]] = {}
        run: list[Element] = []
        for line in filter(self._text, _lines(self.tree.top)):
            if not run or line.parent is not run[-1].parent or _is_aside(line) != _is_aside(run[-1]):
                run = runs[line] = []
            run.append(line)
        blocks = [
            Block(first, list(map(self._text, lines)), _is_aside(first)) for first, lines in runs.items()
        ]
        for first in in_reading_order(blocks, self.flow):
            for line in runs[first]:
                self.flow.gap("" if line is first else LINE)
                self._read(line)

    def _text(self, element: Element) -> str:
        return " ".join(self.tree.text_of(element).split())

    def _read(self, element: Element) -> None:
        has_word = False
        for child in element.children:
            if isinstance(child, Text):
                self.flow.add_raw(self.tree, (child.start, child.end), child)
            elif child.name == "br":
                self.flow.gap(LINE)
            elif _classes(child) & _WORDS:
                self.flow.gap(SPACE if has_word else "")
                has_word = True
                self._read_word(child)
            elif child.name != "del":  # A rejected alternative.
                self._read(child)

    def _read_word(self, word: Element) -> None:
        """Where each letter has an element, the white space between them is only indentation."""
        letters = [
            child for child in word.elements() if "ocrx_cinfo" in _classes(child) and not child.elements()
        ]
        for part in letters or [word]:
            self._read(part)

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        edits = list(corrections.placed(self.flow))
        if declared := _OTHER_CHARSET.search(self.tree.source.text):
            edits.append(Splice(*declared.span(1), "utf-8"))
        return self.tree.edited(edits)


def _classes(element: Element) -> set[str]:
    return set(element.get("class").split())


def _is_hocr(element: Element) -> bool:
    return any(name.startswith(("ocr_", "ocrx_")) for name in _classes(element))


def _is_aside(line: Element) -> bool:
    return any(_classes(outer) & _ASIDES for outer in line.lineage())


def _descendants(element: Element) -> Iterator[Element]:
    for child in element.elements():
        yield child
        yield from _descendants(child)


def _lines(element: Element) -> Iterator[Element]:
    """Where a file marks no lines, the innermost areas stand in for them."""
    for child in element.elements():
        inner = [] if _classes(child) & {"ocr_line", "ocrx_line"} else list(_lines(child))
        if inner:
            yield from inner
        elif _is_hocr(child) and not _classes(child) & {*_WORDS, "ocrx_cinfo"}:
            yield child
