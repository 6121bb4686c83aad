"""One part of a TEI file: which text is read, and in which order."""

import re
from bisect import bisect_right
from collections import deque
from dataclasses import dataclass, field
from operator import attrgetter

from canon_fst.errors import warn
from canon_fst.formats.flow import LINE, PARAGRAPH, SPACE, Flow, Guard, Span
from canon_fst.formats.source import Part
from canon_fst.formats.tei.editorial import chosen, is_editors
from canon_fst.formats.tei.elements import SKIPPED, Vocabulary
from canon_fst.formats.tei.header import is_private
from canon_fst.formats.xml.selection import Selection
from canon_fst.formats.xml.tree import Element, Text, Tree
from canon_fst.text.tokenizer import HYPHENS

_ILLEGIBLE = "\ufffd"
_WHOLE_WORDS = re.compile(r"word|line|page|lea[fv]|folio|col|para|sent|vers|stanza|wort|wört|zeile|seite")
_OPENING_MARKS = tuple("([„‚»›")
# Among them are the elements that we add, so that a second run reads the same.
_IN_EXPANSION = ("abbr", "hi", "w", "s")
_NOT_SELECTED, _DELETED = "not selected", "deleted"


@dataclass
class Context:
    """What holds for the whole file."""

    vocabulary: Vocabulary
    selection: Selection | None
    glyphs: dict[str, str] = field(default_factory=dict)
    lacks_spaces: bool = False


class TeiPart:
    def __init__(self, part: Part, tree: Tree, context: Context) -> None:
        self.part, self.tree, self.vocabulary = part, tree, context.vocabulary
        self.flow = Flow(part.offset)
        self.extents: dict[Element, Span] = {}
        """The stretch of reading text that each element gave."""
        self._context, self._selection = context, context.selection
        self._asides: deque[tuple[Element, Guard | None, str, bool]] = deque()
        self._is_reading_asides = False
        self._is_selected = not (self._selection and self._selection.only)
        self._word: Element | None = None
        self._deletions: list[Span] = []
        self._by_id: dict[str, list[Element]] = {}
        self._has_own_text: dict[Element, bool] = {}
        self._phrase_end = -1
        self._read(tree.top.elements()[0])
        self._read_asides()

    def __del__(self) -> None:
        self.tree.release()

    def _read(self, element: Element) -> None:
        reading = self.vocabulary[element.namespace, element.name].reading
        if self._selection:
            if self._selection.skips(element):
                self._skip(element, "--skip", reading)
                return
            if not self._is_selected:
                self._seek(element, reading, self._selection)
                return
            if reading in SKIPPED and self._selection.names(element):
                reading = "apart"
        if reading == "break":
            self._break(element)
        elif self._deletions and self._is_in_deletion(element):
            self._skip(element, _DELETED, reading)
        elif reading in ("token", "description") and self._is_hyphen(element):
            self._add_sign(self.tree.text_of(element).strip() or "-", element)
        elif reading in SKIPPED:
            self._read_skipped(element, reading)
        elif reading == "aside":
            self._asides.append((element, self.flow.protection, self.flow.language, self._is_selected))
        elif reading == "glyph":
            self._read_glyph(element)
        elif reading == "token" and not self._word:
            self._read_word(element)
        elif reading == "space":
            self._skip(element, "description", reading)
        elif reading == "gap":
            self._read_gap(element)
        elif reading == "deletion-start":
            self._start_deletion(element)
        elif element.name in ("am", "add") and self._is_replaced(element):
            self.flow.skip(element, "other readings")
        else:
            self._edge(element, reading, opens=True)
            self._read_content(element)
            self._edge(element, reading, opens=False)

    def _read_content(self, element: Element) -> None:
        flow, meaning = self.flow, self.vocabulary[element.namespace, element.name]
        piece_count, protection, language = len(flow.pieces), flow.protection, flow.language
        if meaning.words or element.attributes:
            self._protect(element, meaning.words)
        for child in self._alternatives(element) if meaning.reading == "alternatives" else element.children:
            if isinstance(child, Element):
                self._read(child)
            elif not self._is_selected:
                flow.skip(child, _NOT_SELECTED)
            elif self._deletions and self._is_in_deletion(child):
                flow.skip(child, _DELETED)
            elif self._word and child.is_cdata:
                flow.add(self._raw(child).strip(), (child.start, child.end), self._word)
            elif element.name != "subst" or not self._raw(child).isspace():
                flow.add_raw(self.tree, (child.start, child.end), self._word or child)
        flow.protection, flow.language = protection, language
        if span := flow.span_since(piece_count):
            self.extents[element] = span
            if meaning.reading == "sentence":
                flow.given_sentences.append(span)

    def _protect(self, element: Element, words: Guard | None) -> None:
        flow, language = self.flow, element.get("xml:lang")
        if flow.protection == "editorial":
            return
        flow.language = language or flow.language
        if is_editors(element) and not (
            self._selection and self._selection.names(element, by_attribute=True)
        ):
            flow.protection = "editorial"
        elif language.lower().partition("-")[0] in ("de", "deu", "ger") and "foreign" in (
            words,
            flow.protection,
        ):
            flow.protection = None if words == "foreign" else words
        elif words in ("foreign", "editorial") or (words and flow.protection in (None, "capitals")):
            flow.protection = words

    def _alternatives(self, element: Element) -> list[Element]:
        selection = self._selection or Selection()
        named = [child for child in element.elements() if selection.names(child)]
        self.flow.skip(element, "other readings")
        return named or list(filter(None, [chosen(element, self.tree, selection)]))

    def _seek(self, element: Element, reading: str, selection: Selection) -> None:
        """Outside what `--only` selects. What is skipped anyway is entered only if a path names it."""
        if reading in SKIPPED and not selection.names(element):
            self.flow.skip(element, reading)
        elif reading == "deletion-start":
            self._start_deletion(element)
        elif selection.selects(element):
            self._is_selected, edge = True, "line" if reading == "line" else "selected"
            self._edge(element, edge, opens=True)
            self._read_content(element)
            self._edge(element, edge, opens=False)
            self._is_selected = False
        else:
            self.flow.gap(PARAGRAPH if reading == "block" else "")
            self._read_content(element)
            self.flow.gap(PARAGRAPH if reading == "block" else "")

    def _skip(self, element: Element, reason: str, reading: str) -> None:
        """The words on both sides stay apart if they would be with the element."""
        flow = self.flow
        flow.skip(element, reason)
        if reading in ("page-furniture", "formula"):
            flow.gap(LINE if flow.ends_in_hyphen else SPACE)
        elif reading == "space":
            flow.gap(SPACE)
        elif reading == "break":
            self._break(element)
        elif reading in ("block", "line", "stage", "apart"):
            self._edge(element, reading, opens=False)
        elif reading in ("register", "apparatus") and element.name != "index":
            self._edge(element, "apart", opens=False)

    def _read_skipped(self, element: Element, reading: str) -> None:
        if element.name == "del" and self._is_restored(element):
            self._read_content(element)
            return
        self._skip(element, reading, reading)
        piece_count = len(self.flow.pieces)
        for restored in element.outermost("restore") if element.name == "del" else ():
            self._read(restored)
        if span := self.flow.span_since(piece_count):
            self.extents[element] = span

    def _is_restored(self, change: Element) -> bool:
        outer = change.parent.parent if change.parent and change.parent.name == "subst" else change.parent
        return outer is not None and outer.name == "restore"

    def _is_replaced(self, element: Element) -> bool:
        """An abbreviation mark in its expansion, or an addition that the writer took back."""
        assert element.parent
        if element.name == "add":
            return element.parent.name == "subst" and self._is_restored(element)
        if next(each.name for each in element.parent.lineage() if each.name not in _IN_EXPANSION) == "expan":
            return True
        siblings = element.parent.children[max(0, element.index - 1) : element.index + 2]
        return any(isinstance(sibling, Element) and sibling.name == "ex" for sibling in siblings)

    def _start_deletion(self, element: Element) -> None:
        if not self._by_id:
            for each in self.tree.top.descendants():
                self._by_id.setdefault(each.get("xml:id"), []).append(each)
        name = element.get("spanTo").lstrip("#")
        # If a file repeats an ID, the nearest one deletes the least.
        named = self._by_id.get(name, []) if name else []
        if (at := bisect_right(named, element.end, key=attrgetter("end"))) < len(named):
            self._deletions = [span for span in self._deletions[-1:] if self._is_reading_asides]
            self._deletions.append((element.end, named[at].end))
        else:
            warn(
                str(self.tree.source.error(element.start, "this <delSpan> has no end, so it deletes nothing"))
            )

    def _is_in_deletion(self, node: Element | Text) -> bool:
        return any(start <= node.start and node.end <= end for start, end in self._deletions)

    def _edge(self, element: Element, reading: str, opens: bool) -> None:
        flow = self.flow
        if reading in ("inline", "alternatives") or self._word:
            return
        if reading in ("stage", "unknown") and not self._is_in_running_text(element):
            reading = "block" if reading == "stage" else "selected"
        if reading == "line" and element.name == "zone" and element.parent and element.parent.name == "line":
            reading = "apart"
        if reading == "selected" and flow.ends_in_hyphen:
            flow.gap(LINE)  # A project's own element may stand for a line.
        elif reading in ("block", "selected"):
            flow.gap(PARAGRAPH)
            self._read_asides()
        elif reading == "line":
            flow.gap(LINE)
        elif reading == "sentence" and not (_continues(element) if opens else _is_continued(element)):
            flow.end_sentence()
            self._part_words(element, opens)
        elif reading == "stage":
            flow.end_sentence()
            flow.gap(SPACE if opens or self._next_character(element).isalnum() else "")
        elif reading in ("apart", "phrase"):
            if reading == "apart" or (opens and element.start == self._phrase_end):
                following = self._first_character(element) if opens else self._next_character(element)
                is_open = flow.last.endswith(_OPENING_MARKS) or flow.ends_in_hyphen
                flow.gap(SPACE if following.isalnum() and not is_open else "")
            self._phrase_end = self._phrase_end if opens else element.end

    def _is_in_running_text(self, element: Element) -> bool:
        parent = element.parent
        if not parent or not parent.parent:
            return False
        if element.name == "stage":
            return "w" in self.vocabulary[parent.namespace, parent.name].may_hold
        return self.vocabulary.is_tei or self.has_own_text(parent)

    def has_own_text(self, element: Element) -> bool:
        if element not in self._has_own_text:
            texts = (self._raw(child) for child in element.children if isinstance(child, Text))
            self._has_own_text[element] = not all(map(str.isspace, texts))
        return self._has_own_text[element]

    def _part_words(self, element: Element, opens: bool) -> None:
        """A file that marks tokens may do without spaces, which shows when two words touch."""
        following = self._first_character(element) if opens else self._next_character(element)
        if following.isalnum():
            self._context.lacks_spaces |= self.flow.ends_in_letter
            if self._context.lacks_spaces and not self.flow.last.endswith(_OPENING_MARKS):
                self.flow.gap(SPACE)

    def _read_asides(self) -> None:
        """Notes follow the paragraph that they interrupt."""
        if self._is_reading_asides or not self._asides:
            return
        flow, self._is_reading_asides = self.flow, True
        outer = flow.protection, flow.language, self._is_selected
        while self._asides:
            aside, flow.protection, flow.language, self._is_selected = self._asides.popleft()
            flow.gap(PARAGRAPH)
            self._read_content(aside)
        flow.gap(PARAGRAPH)
        flow.protection, flow.language, self._is_selected = outer
        self._is_reading_asides = False

    def _read_word(self, element: Element) -> None:
        flow = self.flow
        continues = _continues(element) and self._follows_given_token()
        if element.get("join") in ("left", "both"):
            flow.glue()
        elif not continues:
            self._part_words(element, opens=True)
        self._word = element
        self._read_content(element)
        self._word = None
        if span := self.extents.get(element):
            flow.given_tokens.append((flow.given_tokens.pop()[0] if continues else span[0], span[1], None))
        if element.get("join") in ("right", "both"):
            flow.glue()

    def _follows_given_token(self) -> bool:
        return bool(self.flow.given_tokens) and self.flow.given_tokens[-1][1] == self.flow.length

    def _is_hyphen(self, element: Element) -> bool:
        """A <pc> or <metamark> that belongs to the word before it."""
        if element.name not in ("pc", "metamark") or not self.flow.ends_in_letter:
            return False
        if not self._word and self._follows_given_token():
            return False
        sign = self.tree.text_of(element).strip()
        says_so = "hyphen" in f"{element.get('function')} {element.get('type')}".lower()
        return (len(sign) == 1 and sign in HYPHENS and element.get("force") != "strong") or (
            says_so and not sign
        )

    def _add_sign(self, text: str, element: Element) -> None:
        self.flow.add(text, (element.start, element.end), self._word or element)

    def _read_glyph(self, element: Element) -> None:
        text, name = self.tree.text_of(element), element.get("ref").rpartition("#")[2]
        if element.name == "g" and (not text.strip() or is_private(text)):
            unknown = "-" if "hyphen" in name.lower() else _ILLEGIBLE * self._touches_word(element)
            text = self._context.glyphs.get(name) or text or unknown
        if text.isspace():
            self.flow.gap(SPACE)
        self._add_sign(text.strip(), element)

    def _read_gap(self, element: Element) -> None:
        self.flow.skip(element, "description")
        size, count = f"{element.get('unit')} {element.get('extent')}".lower(), element.get("quantity")
        # `fm` is the DTA's reason for words in a foreign script.
        if _WHOLE_WORDS.search(size) or element.get("reason") in ("fm", "sampling", "irrelevant"):
            self.flow.gap(SPACE * self._next_character(element).isalnum())
        elif self._touches_word(element):
            # One lost letter can be filled in. For more, or an unknown number, that would be guessing.
            outer = self.flow.protection
            self.flow.protection = outer if count == "1" or size.split() == ["1", "char"] else outer or "name"
            self._add_sign(_ILLEGIBLE, element)
            self.flow.protection = outer

    def _touches_word(self, element: Element) -> bool:
        return self.flow.ends_in_letter or self._next_character(element).isalpha()

    def _break(self, element: Element) -> None:
        flow, says = self.flow, element.get("break")
        is_line = element.name == "lb" or element.get("unit") == "line"
        if element.name == "milestone" and not (is_line or says or _WHOLE_WORDS.match(element.get("unit"))):
            return
        if flow.ends_in_hyphen:
            flow.gap(LINE)
        elif says == "no":
            flow.glue()
        elif is_line:
            flow.gap(LINE)
        # Editions without line breaks put a page break in the middle of a word.
        elif says == "yes" or not flow.ends_in_letter:
            flow.gap(SPACE * self._next_character(element).isalnum())
        elif self._next_character(element).isupper() and not flow.last.isupper():
            flow.gap(SPACE)

    def _raw(self, text: Text) -> str:
        return self.tree.source.text[text.start : text.end]

    def _first_character(self, node: Element | Text) -> str:
        text = node if isinstance(node, Text) else next(node.texts(), None)
        return self.tree.first_character(text) if text else ""

    def _next_character(self, element: Element) -> str:
        """Also across the edges of inline elements, as far as no other empty element comes between."""
        for outer in element.lineage():
            if not (parent := outer.parent):
                break
            if outer.index + 1 < len(parent.children):
                following = parent.children[outer.index + 1]
                is_block = (
                    isinstance(following, Element)
                    and self.vocabulary[following.namespace, following.name].reading == "block"
                )
                return "" if is_block else self._first_character(following)
            if self.vocabulary[parent.namespace, parent.name].reading not in ("inline", "phrase"):
                break
            if parent.parent and parent.parent.name in ("choice", "app", "subst", "rdgGrp"):
                break
        return ""


def _continues(element: Element) -> bool:
    return element.get("part") in ("M", "F") or bool(element.get("prev"))


def _is_continued(element: Element) -> bool:
    return element.get("part") in ("I", "M") or bool(element.get("next"))
