"""A Word file's text, as it reads with all tracked changes accepted."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from canon_fst.errors import CanonError, warn
from canon_fst.formats.docx.package import Package
from canon_fst.formats.flow import LINE, PARAGRAPH, SPACE, Flow, Span
from canon_fst.formats.ledger import METADATA, Ledger
from canon_fst.formats.reading import passages_of
from canon_fst.formats.source import Document
from canon_fst.formats.xml.tree import Element, Text, Tree
from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import HYPHENS

_WORD = (
    "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "http://purl.oclc.org/ooxml/wordprocessingml/main",
)
# Notes are often the editor's, so each of these groups has passages, and thereby a period, of its own.
_GROUPS = (("footnotes", "endnotes"), ("header", "footer"))
_SIGNS = {"tab": "\t", "ptab": "\t", "br": LINE, "cr": LINE, "noBreakHyphen": "-", "softHyphen": "\u00ad"}
_SKIPPED = {
    **dict.fromkeys(["del", "moveFrom", "delText", "delInstrText"], "deleted"),
    **dict.fromkeys(["pPr", "rPr", "sdtPr", "sectPr", "tblPr", "trPr", "tcPr", "fldData"], METADATA),
    "rt": "phonetic guide",
}
_CONTAINERS = ("tc", "tbl", "footnote", "endnote")
# These fields show the document's own words. Word fills the others from elsewhere: citations, dates, names.
_OWN_WORDS = re.compile(r"\s*(?:HYPERLINK|TOC|REF|STYLEREF|FORMTEXT)\b", re.IGNORECASE)
_FILLED_FROM_ELSEWHERE = ("dataBinding", "citation", "bibliography", "showingPlcHdr", "date", "dropDownList")
_AS_SPACES = str.maketrans("\r\n", "  ")
_DEEPEST_FIELD = _LONGEST_KEYWORD = 20


class Stretch(NamedTuple):
    """A `<w:t>`, and where the reading text has it."""

    at: int
    text: str
    element: Element


@dataclass
class _Field:
    code: str = ""
    shows_result: bool = False


def attribute(element: Element, name: str) -> str:
    """Whatever the prefix."""
    return next((value for key, value in element.attributes.items() if key.rpartition(":")[2] == name), "")


def properties(element: Element, kind: str, *path: str) -> list[Element]:
    """An element's properties are its first child."""
    first = next((child for child in element.children if isinstance(child, Element)), None)
    found = [first] if first and first.name == kind else []
    for name in path:
        found = [child for each in found for child in each.elements(name)]
    return found


class Story:
    """The text of one part of the package, such as the body or the footnotes."""

    def __init__(self, tree: Tree, root: Element, offset: int = 0) -> None:
        self.tree, self.flow = tree, Flow(offset)
        self.stretches: list[Stretch] = []
        self.echoes: list[tuple[Span, Story]] = []
        """Word stores a text box twice. Each second copy comes with the first one's place."""
        self._fields: list[_Field] = []
        self._boxes: list[Element] = []
        self._is_filled = self._may_go_on = False
        self._read_apart(root)

    def _read_apart(self, element: Element) -> None:
        self._end_block()
        self._read_children(element)
        self._read_boxes()
        self._end_block()

    def _end_block(self) -> None:
        self.flow.gap(PARAGRAPH)
        self._may_go_on = False

    def _read_children(self, element: Element) -> None:
        for child in element.children:
            if isinstance(child, Element):
                self._read(child)

    def _read(self, element: Element) -> None:
        name = element.name
        if element.namespace not in _WORD:
            self._read_foreign(element)
        elif name in _SKIPPED:
            self.flow.skip(element, _SKIPPED[name])
        elif name == "p":
            self._read_paragraph(element)
        elif name == "r":
            self._read_run(element)
        elif name in _CONTAINERS:
            self._read_apart(element)
        elif name == "txbxContent":
            self._boxes.append(element)
        elif name in ("fldSimple", "sdt"):
            self._read_control(element)
        elif name == "altChunk":
            warn(f"{self.tree.source.name}: holds another document, which is not read; save it in Word first")
        else:
            self._read_children(element)

    def _read_foreign(self, element: Element) -> None:
        if element.name == "oMath":
            self.flow.skip(element, "formula")
            self.flow.gap(SPACE)
        elif element.name == "AlternateContent":
            if any(element.outermost("txbxContent")):
                self._boxes.append(element)
            else:
                self._read_first(element)
        else:
            for child in element.children:
                # Drawings have their settings between tags. What they show as text is left to be reported.
                if isinstance(child, Text) and element.name != "t":
                    self.flow.skip(child, METADATA)
            self._read_children(element)

    def _read_first(self, alternatives: Element) -> None:
        for first in alternatives.elements()[:1]:
            self._read_children(first)
        for other in alternatives.elements()[1:]:
            self.flow.skip(other, "second copy")

    def _read_boxes(self) -> None:
        boxes, fields, self._boxes, self._fields = self._boxes, self._fields, [], []
        for box in boxes:
            if box.name == "txbxContent":
                self._read_apart(box)
                continue
            count = len(self.flow.pieces)
            self._read_first(box)
            self._read_boxes()
            if span := self.flow.span_since(count):
                self.echoes += [(span, Story(self.tree, other)) for other in box.elements()[1:]]
        self._fields = fields

    def _read_paragraph(self, paragraph: Element) -> None:
        self._read_children(paragraph)
        frames = properties(paragraph, "pPr", "framePr")
        is_drop_capital = any(attribute(frame, "dropCap") in ("drop", "margin") for frame in frames)
        if is_drop_capital or properties(paragraph, "pPr", "rPr", "del"):
            return
        is_empty = not self.flow.pieces or self.flow.pieces[-1].start < paragraph.start
        if is_empty:
            self._end_block()
        else:
            self._may_go_on = True
        if not self._is_broken():
            self._read_boxes()

    def _is_broken(self) -> bool:
        return self.flow.last.rstrip().endswith(tuple(HYPHENS))

    def _read_control(self, element: Element) -> None:
        was_filled = self._is_filled
        if element.name == "fldSimple":
            self._is_filled |= not _OWN_WORDS.match(attribute(element, "instr"))
        else:
            self._is_filled |= any(
                each.elements(*_FILLED_FROM_ELSEWHERE) for each in element.elements("sdtPr")
            )
        self._read_children(element)
        self._is_filled = was_filled

    def _read_run(self, run: Element) -> None:
        for child in run.elements():
            if child.namespace not in _WORD:
                self._read(child)
            elif child.name == "fldChar":
                self._follow_field(attribute(child, "fldCharType"))
                self.flow.skip(child, METADATA)
            elif child.name == "instrText" or (self._fields and not self._fields[-1].shows_result):
                if self._fields and child.name == "instrText":
                    self._fields[-1].code = (self._fields[-1].code + self.tree.text_of(child)).lstrip()[
                        :_LONGEST_KEYWORD
                    ]
                self.flow.skip(child, "field code")
            elif child.name == "t":
                self._read_text(child, run)
            elif child.name in _SIGNS:
                self._add(_SIGNS[child.name], child, run)
            elif child.name == "sym":
                self._add("\ufffc", child, run, is_untouched=True)
            else:
                self._read(child)

    def _follow_field(self, event: str) -> None:
        if event == "begin":
            self._fields.append(_Field())
        elif event == "separate" and self._fields:
            self._fields[-1].shows_result = True
        elif self._fields:
            self._fields.pop()

    def _read_text(self, element: Element, run: Element) -> None:
        if not (text := self.tree.text_of(element).translate(_AS_SPACES)):
            return
        is_raised = any(
            attribute(each, "val") == "superscript" for each in properties(run, "rPr", "vertAlign")
        )
        # A raised letter may be an ending or the mark of a note, and a raised number is such a mark.
        self._add(text, element, run, is_untouched=is_raised and not text.strip().isdecimal())
        at = self.flow.length - len(text)
        if is_raised and text.isdecimal():
            self.flow.given_tokens.append((at, self.flow.length, None))
        self.stretches.append(Stretch(at, text, element))

    def _add(self, text: str, element: Element, run: Element, is_untouched: bool = False) -> None:
        flow = self.flow
        if self._may_go_on:
            # Many transcribers end each line of their source as a paragraph.
            flow.gap(LINE if self._is_broken() or text.lstrip('„“"»').lstrip()[:1].islower() else PARAGRAPH)
            self._may_go_on = False
        is_filled = self._is_filled or any(
            not _OWN_WORDS.match(field.code) for field in self._fields[-_DEEPEST_FIELD:]
        )
        flow.protection = "editorial" if is_untouched or is_filled else None
        flow.language = "".join(attribute(each, "val") for each in properties(run, "rPr", "lang"))
        if element.name == "t":
            place = element.content_start, element.content_end
            flow.add(text, place, element, is_literal=len(text) == place[1] - place[0])
        else:
            flow.add(text, (element.start, element.end), element)


class Docx:
    def __init__(self, name: str, chunks: Iterable[bytes]) -> None:
        self.package = package = Package(name, chunks)
        main = next((part for part, kind in package.related("").items() if kind == "officeDocument"), None)
        if main is None or (tree := package.tree(main)).top.elements()[0].namespace not in _WORD:
            raise CanonError(f"{name}: a ZIP archive, but no Word file; unpack it, or save the text as .docx")
        self.stories: dict[str, Story] = {}
        self._ledger, self._length = Ledger(name), 0
        related = sorted(package.related(main).items(), key=lambda pair: (len(pair[0]), pair[0]))
        self._groups = [[self._story(main, tree)]] + [
            [self._story(part, package.tree(part)) for kind in kinds for part, its in related if its == kind]
            for kinds in _GROUPS
        ]
        self._ledger.close()

    def _story(self, part: str, tree: Tree) -> Story:
        self.stories[part] = story = Story(tree, tree.top.elements()[0], self._length)
        self._length += len(tree.source.text)
        self._ledger.enter(tree, story.flow)
        return story

    def passages(self) -> Iterator[Passage]:
        groups = [[story.flow for story in group if story.flow.length] for group in self._groups]
        groups, shift = list(filter(None, groups)), 0
        for flows in groups:
            end = shift
            for passage, following in pairwise(chain(passages_of(flows), [None])):
                assert passage
                passage.text += "" if following or flows is groups[-1] else "\n"
                passage.offset += shift
                end = passage.offset + len(passage.text)
                yield passage
            for flow in flows:
                flow.at += shift
            shift = end


def read(name: str, chunks: Iterable[bytes]) -> Document:
    markup = Docx(name, chunks)
    return Document(name, "docx", markup.passages(), markup)
