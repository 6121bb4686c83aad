"""TEI P5: which text is read, and in which order."""

from collections import deque

from canon_fst.formats.flow import LINE, PARAGRAPH, SPACE, Flow, Guard, Span
from canon_fst.formats.source import Source
from canon_fst.formats.xml.tree import Element, Text, parse_xml


def names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


ADDED_BY_US = "#canon-fst"
ALTERNATIVES = names("choice subst app")
_BLOCKS = names(
    "text front body back group div div1 div2 div3 div4 div5 div6 div7 p ab head lg sp speaker stage list"
    " item table row cell titlePage titlePart docTitle docImprint docEdition byline dateline opener closer"
    " salute signed trailer argument epigraph postscript castList castItem castGroup listBibl entry"
    " floatingText u"
)
_LINES = names("l addrLine")
_ASIDES = names("note figure")
_SKIPPED = names(
    "teiHeader fw del surplus formula figDesc desc metamark index interp interpGrp fs binaryObject"
)
_NAMES = names(
    "name persName placeName orgName geogName surname forename settlement country region docAuthor"
)
# Of the alternatives, the first kind that is present is read.
_PREFERRED = ("corr", "reg", "expan", "add", "lem")
_GERMAN = names("de deu ger gmh goh gml nds gsw und mul")
_ILLEGIBLE = "\ufffd"


class Tei:
    def __init__(self, source: Source) -> None:
        self.tree = parse_xml(source)
        self.flow = Flow()
        self.extents: dict[Element, Span] = {}
        """The stretch of reading text that each element gave."""
        self._asides: deque[tuple[Element, Guard | None]] = deque()
        self._is_reading_asides = self._lacks_spaces = False
        self._word: Element | None = None
        root = self.tree.root("TEI", "TEI", "TEI.2", "teiCorpus", "text")
        self._namespace = root.namespace
        texts = [text for text in self.tree.top.outermost("text", "teiHeader") if text.name == "text"]
        if not texts:
            raise source.error(root.start, "this TEI file has no <text> element")
        for text in texts:
            self._read(text)

    def _read(self, element: Element) -> None:
        flow, name = self.flow, element.name
        if name in _SKIPPED or element.namespace != self._namespace:
            if name in ("fw", "formula"):
                self._interrupt()
        elif name in _ASIDES:
            self._asides.append((element, flow.protection))
        elif name in ("lb", "pb", "cb"):
            self._break(element)
        elif name == "space":
            flow.gap(SPACE)
        elif name == "gap":
            if flow.ends_in_letter or self._next_character(element).isalpha():
                flow.add(_ILLEGIBLE, (element.start, element.end), self._word or element)
        elif name in ("g", "c") and not self._word:
            if (text := self.tree.text_of(element)).isspace():
                flow.gap(SPACE)
            flow.add(text.strip(), (element.start, element.end), element)
        elif name in ("w", "pc") and not self._word:
            self._read_word(element)
        else:
            self._edge(element, opens=True)
            self._read_content(element)
            self._edge(element, opens=False)

    def _read_content(self, element: Element) -> None:
        flow = self.flow
        piece_count, outer = len(flow.pieces), flow.protection
        flow.protection = _protection(element, outer)
        for child in _chosen(element) if element.name in ALTERNATIVES else element.children:
            if isinstance(child, Element):
                self._read(child)
            elif self._word and child.is_cdata:
                flow.add(
                    self.tree.source.text[child.start : child.end].strip(),
                    (child.start, child.end),
                    self._word,
                )
            else:
                flow.add_raw(self.tree, (child.start, child.end), self._word or child)
        flow.protection = outer
        if span := flow.span_since(piece_count):
            self.extents[element] = span
            if element.name == "s":
                flow.given_sentences.append(span)

    def _edge(self, element: Element, opens: bool) -> None:
        name, parent = element.name, element.parent.name if element.parent else ""
        if self._word:
            return
        if name == "s":
            if not (_continues(element) if opens else _is_continued(element)):
                self.flow.end_sentence()
                self._part_words(element, opens)
        elif name == "stage" and parent in ("p", "l", "speaker"):
            self.flow.end_sentence()
            self.flow.gap(SPACE if opens or self._next_character(element).isalnum() else "")
        elif name in _LINES:
            self.flow.gap(LINE)
        elif name in _BLOCKS:
            self.flow.gap(PARAGRAPH)
            if not opens:
                self._read_asides()

    def _part_words(self, element: Element, opens: bool) -> None:
        """A file that marks tokens may do without spaces, which shows when two words touch."""
        following = self.tree.text_of(element)[:1] if opens else self._next_character(element)
        if following.isalnum():
            self._lacks_spaces |= self.flow.ends_in_letter
            if self._lacks_spaces and not self.flow.last.endswith(tuple("([„»")):
                self.flow.gap(SPACE)

    def _read_asides(self) -> None:
        """Notes follow the paragraph that they interrupt."""
        if self._is_reading_asides:
            return
        self._is_reading_asides, outer = True, self.flow.protection
        while self._asides:
            aside, self.flow.protection = self._asides.popleft()
            self._read_content(aside)
            self.flow.gap(PARAGRAPH)
        self._is_reading_asides, self.flow.protection = False, outer

    def _read_word(self, element: Element) -> None:
        flow = self.flow
        continues = (
            _continues(element) and bool(flow.given_tokens) and flow.given_tokens[-1][1] == flow.length
        )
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

    def _break(self, element: Element) -> None:
        flow, says = self.flow, element.get("break")
        if flow.ends_in_hyphen:
            flow.gap(LINE)
        elif says == "no":
            flow.glue()
        # Editions without line breaks put a page break in the middle of a word.
        elif element.name == "lb" or says == "yes" or not flow.ends_in_letter:
            flow.gap(LINE if element.name == "lb" else SPACE * self._next_character(element).isalnum())
        elif self._next_character(element).isupper() and not flow.last.isupper():
            flow.gap(SPACE)

    def _interrupt(self) -> None:
        self.flow.gap(LINE if self.flow.ends_in_hyphen else SPACE)

    def _next_character(self, element: Element) -> str:
        siblings = element.parent.children if element.parent else []
        for node in siblings[element.index + 1 : element.index + 2]:
            if text := node if isinstance(node, Text) else next(node.texts(), None):
                return self.tree.first_character(text)
        return ""


def _continues(element: Element) -> bool:
    return element.get("part") in ("M", "F") or bool(element.get("prev"))


def _is_continued(element: Element) -> bool:
    return element.get("part") in ("I", "M") or bool(element.get("next"))


def _chosen(alternatives: Element) -> list[Element]:
    # Our own <reg> is passed over, so that a second run reads what the first one read.
    children = [
        child for child in alternatives.elements() if child.get("resp") != ADDED_BY_US or child.name != "reg"
    ]
    for name in _PREFERRED:
        if found := [child for child in children if child.name == name]:
            return found if name == "add" else found[:1]
    return children[:1]


def _protection(element: Element, outer: Guard | None) -> Guard | None:
    language = element.get("xml:lang").lower().partition("-")[0]
    if element.name == "foreign" or (language and language not in _GERMAN):
        return "foreign"
    if language and outer == "foreign":
        outer = None
    # An editor's <reg> is a decision, like the spelling of a name.
    return outer or ("name" if element.name in _NAMES or element.name == "reg" else None)
