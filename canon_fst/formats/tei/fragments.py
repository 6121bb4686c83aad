"""Where a new element can go around a stretch of text, without crossing markup or offending the schema."""

from typing import NamedTuple

from canon_fst.formats.flow import Piece, Span
from canon_fst.formats.source import Splice
from canon_fst.formats.tei.reader import TeiPart
from canon_fst.formats.xml.tree import Element, Text

# What goes into a <w> or <orig>, and what into an <s>. The second must include the first, or the two would
# cross. tools/tei_elements.py holds both against the schemas.
_IN_WORD = "hi lb pb cb gb milestone anchor g c pc metamark gap unclear supplied add damage ex am seg retrace"
_IN_SENTENCE = (
    "w m fw space emph foreign term title mentioned soCalled gloss distinct ref ptr rs date time num"
    " measure name persName placeName orgName geogName surname forename nameLink roleName addName genName"
    " settlement country region choice sic corr orig reg abbr expan subst del surplus restore mod delSpan"
    " handShift app lem rdg rdgGrp formula q idno"
)
IN_WORD = frozenset(_IN_WORD.split())
IN_SENTENCE = IN_WORD | frozenset(_IN_SENTENCE.split())
# A <line> may hold no <s>, so one in a <hi> in it would mark only a chance piece of a sentence.
_NO_SENTENCES = ("s", "w", "line", "zone")
_DESCRIBED = ("gap", "space")


class Fragment(NamedTuple):
    start: int
    end: int
    first: Element | Text
    last: Element | Text

    @property
    def parent(self) -> Element:
        assert self.first.parent
        return self.first.parent

    def is_inside(self, *names: str) -> bool:
        return any(element.name in names for element in self.parent.lineage())

    def wrap(self, opening: str, closing: str, level: int) -> tuple[Splice, Splice]:
        """At one place, elements close before others open, and those of a higher level stand outside."""
        return (
            Splice(self.start, self.start, _outside_cdata(opening, self.first), 10 - level),
            Splice(self.end, self.end, _outside_cdata(closing, self.last), level),
        )


class PlainRun(NamedTuple):
    """A stretch of the reading text from one element, with nothing in it but what may go into a word."""

    start: int
    end: int
    prefix: str
    holds_sentences: bool


def _outside_cdata(markup: str, node: Element | Text) -> str:
    return f"]]>{markup}<![CDATA[" if isinstance(node, Text) and node.is_cdata else markup


class Fragmenter:
    def __init__(self, part: TeiPart, enclosed: frozenset[str], needed: str) -> None:
        """`needed` is what an element must be able to hold for a fragment to stand in it."""
        self._part, self._enclosed, self._needed = part, enclosed, needed
        self._enclosable: dict[Element, bool] = {}

    def holds(self, element: Element | None, name: str) -> bool:
        if element is None or element.parent is None:
            return False
        meaning = self._part.vocabulary[element.namespace, element.name]
        if name in meaning.may_hold:
            return True
        # Text that stands directly in a <div> or <sp> is invalid already, and loses nothing by our tags.
        return meaning.reading == "block" and not meaning.may_hold and self._part.has_own_text(element)

    def plain_runs(self) -> list[PlainRun]:
        """Whatever lies within one of these is a single fragment."""
        bounds: list[tuple[Piece, Piece]] = []
        last: Text | None = None
        for piece in self._part.flow.pieces:
            node = piece.node
            if not (piece.is_literal and isinstance(node, Text)) or node.is_cdata:
                last = None
                continue
            if last is not None and self._reaches(last, node):
                bounds[-1] = bounds[-1][0], piece
            else:
                bounds.append((piece, piece))
            last = node
        runs = []
        for first, final in bounds:
            parent = first.node.parent if first.node else None
            if parent and self.holds(parent, self._needed):
                runs.append(
                    PlainRun(first.at, final.at + final.length, parent.prefix, self.holds_sentences(parent))
                )
        return runs

    def holds_sentences(self, element: Element) -> bool:
        return self.holds(element, "s") and not any(
            outer.name in _NO_SENTENCES for outer in element.lineage()
        )

    def fragments(self, start: int, end: int) -> list[Fragment]:
        """As few runs of siblings as will cover this stretch of the reading text."""
        runs: list[tuple[int, int, Element | Text, Element | Text]] = []
        for piece in self._part.flow.pieces_in(start, end):
            assert piece.node
            node = self._widest(piece.node, start, end)
            left, right = piece.place(start, end) if isinstance(node, Text) else (node.start, node.end)
            if runs and self._reaches(runs[-1][3], node):
                runs[-1] = runs[-1][0], right, runs[-1][2], node
            else:
                runs.append((left, right, node, node))
        return list(map(Fragment._make, runs))

    def _widest(self, node: Element | Text, start: int, end: int) -> Element | Text:
        """Nothing may come between a <choice> and its alternatives, nor stand in an <ex>, for example."""
        widest, extents = node, self._part.extents
        while parent := node.parent:
            first, last = extents.get(parent) or self._outer_extent(parent)
            if first < start or end < last or not self._may_enclose(parent):
                break
            if (first, last) == (start, end) and self.holds(widest.parent, self._needed):
                break
            node = parent
            widest = node if self.holds(node.parent, self._needed) else widest
        return widest

    def _outer_extent(self, element: Element) -> Span:
        """The reader goes past an <rdgGrp> straight to the reading, so only the <app> has an extent."""
        extents = self._part.extents
        return next((extents[outer] for outer in element.lineage() if outer in extents), (-1, -1))

    def _reaches(self, node: Element | Text, later: Element | Text) -> bool:
        if node.parent is None or node.parent is not later.parent:
            return False
        for sibling in node.parent.children[node.index + 1 : later.index]:
            if isinstance(sibling, Element) and not self._may_enclose(sibling):
                return False
        return True

    def _may_enclose(self, element: Element) -> bool:
        is_known = element.name in self._enclosed and element.parent is not None
        if not is_known or (element.parent and element.namespace != element.parent.namespace):
            return False
        if not element.children or element.name in _DESCRIBED:
            return True
        if element not in self._enclosable:
            self._enclosable[element] = all(map(self._may_enclose, element.elements()))
        return self._enclosable[element]
