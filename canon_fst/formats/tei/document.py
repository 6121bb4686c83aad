"""A TEI file as a stream of parts, and what the reading of one part hands on to the next."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from canon_fst.errors import warn
from canon_fst.formats import limits
from canon_fst.formats.flow import PARAGRAPH
from canon_fst.formats.ledger import Ledger
from canon_fst.formats.source import Part
from canon_fst.formats.tei.elements import ELEMENTS, Vocabulary
from canon_fst.formats.tei.header import glyphs_of, year_of
from canon_fst.formats.tei.reader import Context, TeiPart
from canon_fst.formats.tei.record import file_description
from canon_fst.formats.waiting import Room, Waiting
from canon_fst.formats.xml.parts import ALWAYS, Name, xml_parts
from canon_fst.formats.xml.selection import Selection
from canon_fst.formats.xml.tree import Element, Tree, parse_xml

_ROOTS = ("TEI", "TEI.2", "teiCorpus")
_XML_ID = "http://www.w3.org/XML/1998/namespace\x01id\x01xml"
# Where these begin, and only these are open, no word, note or alternative is under way.
_CUT_BETWEEN = ("block", "register")
_LONG_METADATA = ("standOff", "facsimile")


class Tei:
    separator = PARAGRAPH

    def __init__(self, name: str, chunks: Iterable[str], selection: Selection | None) -> None:
        self.ledger = Ledger(name)
        self.year: int | None = None
        self.pages: list[tuple[int, str]] = []
        """Each page's start in the file and its label, as far as the file has been read."""
        self.keeps_pages = False
        """Unless it is set at once, `pages` has only those of one part."""
        self.has_header = self.is_dta = False
        """The second says whether the prolog or the header points to the DTA base format."""
        self._room = Room[TeiPart]()
        self._selection = selection
        paths = (*selection.skip, *selection.only) if selection else ()
        self._unmet = {step.name for path in paths for step in path} - {"*", *ELEMENTS}
        """Names in the selection that may be slips, since neither TEI nor the file has them."""
        self._deleted_until: set[str] = set()
        self._has_text = False
        parts = map(
            self._read, xml_parts(name, chunks, self._is_boundary, limits.LONGEST_PART, "a paragraph")
        )
        # The first part is read at once, since it has the header.
        self.parts: Iterator[Waiting[TeiPart]] = chain(iter([next(parts)]), parts)

    def _is_boundary(self, name: Name, attributes: dict[str, str], outer: list[Name]) -> int:
        if not outer:
            self._context = Context(Vocabulary(*name), self._selection)
        self._unmet.discard(name[1])
        vocabulary = self._context.vocabulary
        reading, is_deleted = vocabulary[name].reading, bool(self._deleted_until)
        if is_deleted:
            self._deleted_until.discard(attributes.get(_XML_ID, ""))
        if reading == "deletion-start" and "spanTo" in attributes:
            self._deleted_until.add(attributes["spanTo"].lstrip("#"))
        if reading not in _CUT_BETWEEN or is_deleted:
            return False
        is_free = all(vocabulary[each].reading in _CUT_BETWEEN or each[1] in _LONG_METADATA for each in outer)
        # Each document of a corpus has a year of its own.
        return ALWAYS if is_free and name[1] in _ROOTS else is_free

    def _read(self, part: Part) -> Waiting[TeiPart]:
        tree = parse_xml(part.source)
        self._check_root(tree, part)
        self._read_headers(tree)
        if part.is_first and (description := file_description(tree)) and description.parent:
            self.has_header, self.is_dta = True, "/basisformat" in tree.source.text[: description.parent.end]
        if not self.keeps_pages:
            self.pages.clear()
        for page in tree.top.outermost("pb"):
            label = page.get("n") or page.get("facs").lstrip("#") or f"[{len(self.pages) + 1}]"
            self.pages.append((part.offset + page.start, " ".join(label.split())))
        read_again = partial(_read_again, replace(self._context))
        read = TeiPart(part, tree, self._context)
        read.flow.year = self.year
        self.ledger.enter(tree, read.flow)
        if part.is_last:
            self.ledger.close()
            for unmet in sorted(self._unmet):
                warn(f"{part.source.name}: has no element <{unmet}>, which --skip or --only names")
        return self._room.admit(part, read, read_again)

    def _check_root(self, tree: Tree, part: Part) -> None:
        root = tree.top.elements()[0]
        if self._selection:
            return
        if root.name not in ELEMENTS and not self._context.vocabulary.is_tei:
            raise part.source.error(
                root.start, f"not TEI: the root is <{root.name}>; name the elements to read with --only"
            )
        self._has_text = self._has_text or root.name not in _ROOTS or any(root.outermost("text", "sourceDoc"))
        if part.is_last and not self._has_text:
            raise part.source.error(root.start, "this TEI file has no <text> and no <sourceDoc> element")

    def _read_headers(self, tree: Tree) -> None:
        documents: list[Element] = []
        for header in tree.top.outermost("teiHeader"):
            self._context.glyphs = self._context.glyphs | dict(glyphs_of(header, tree))
            documents += [header.parent] if header.parent else []
        if documents:
            years = {year_of(each, tree) for each in documents if each.name != "teiCorpus"}
            self.year = years.pop() if len(years) == 1 else None


def _read_again(context: Context, part: Part) -> TeiPart:
    return TeiPart(part, parse_xml(part.source), replace(context))
