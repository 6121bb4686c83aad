"""Where a new element can go around a stretch of text without crossing the markup that is there."""

from typing import NamedTuple

from canon_fst.formats.source import Splice
from canon_fst.formats.tei.reader import ALTERNATIVES, Tei, names
from canon_fst.formats.xml.tree import Element, Text

# What the schema allows in <w> and in <s>. The second must include the first, or the two would cross.
IN_WORD = names("hi lb pb cb milestone anchor g c gap unclear supplied add damage ex am seg")
IN_SENTENCE = IN_WORD | names(
    "w pc m fw space emph foreign term title mentioned soCalled gloss distinct ref ptr rs date time num"
    " measure name persName placeName orgName geogName surname forename nameLink roleName addName genName"
    " settlement country region choice sic corr orig reg abbr expan subst del surplus app lem rdg formula"
    " desc q"
)


class Fragment(NamedTuple):
    start: int
    end: int
    first: Element | Text
    last: Element | Text

    @property
    def parent(self) -> Element:
        assert self.first.parent
        return self.first.parent

    def wrap(self, opening: str, closing: str, level: int) -> tuple[Splice, Splice]:
        """At one place, elements close before others open, and those of a higher level stand outside."""
        return (
            Splice(self.start, self.start, _outside_cdata(opening, self.first), 10 - level),
            Splice(self.end, self.end, _outside_cdata(closing, self.last), level),
        )


def _outside_cdata(markup: str, node: Element | Text) -> str:
    return f"]]>{markup}<![CDATA[" if isinstance(node, Text) and node.is_cdata else markup


class Fragmenter:
    def __init__(self, tei: Tei, allowed: frozenset[str]) -> None:
        self._tei, self._allowed = tei, allowed
        self._enclosable: dict[Element, bool] = {}

    def fragments(self, start: int, end: int) -> list[Fragment]:
        """As few runs of siblings as will cover this stretch of the reading text."""
        found: list[Fragment] = []
        for piece in self._tei.flow.pieces_in(start, end):
            assert piece.node
            node = self._widest(piece.node, start, end)
            place = piece.place(start, end) if isinstance(node, Text) else (node.start, node.end)
            if found and self._reaches(found[-1].last, node):
                found[-1] = Fragment(found[-1].start, place[1], found[-1].first, node)
            else:
                found.append(Fragment(*place, node, node))
        return found

    def _widest(self, node: Element | Text, start: int, end: int) -> Element | Text:
        while (parent := node.parent) and parent in self._tei.extents:
            first, last = self._tei.extents[parent]
            # Nothing may come between a <choice> and its alternatives.
            whole = parent.parent if parent.parent and parent.parent.name in ALTERNATIVES else parent
            if first < start or end < last or (first, last) == (start, end) or not self._may_enclose(whole):
                break
            node = parent
        return node

    def _reaches(self, node: Element | Text, later: Element | Text) -> bool:
        if node.parent is None or node.parent is not later.parent:
            return False
        between = node.parent.children[node.index + 1 : later.index]
        return all(isinstance(sibling, Text) or self._may_enclose(sibling) for sibling in between)

    def _may_enclose(self, element: Element) -> bool:
        if element not in self._enclosable:
            is_allowed = element.name in self._allowed
            self._enclosable[element] = is_allowed and all(map(self._may_enclose, element.elements()))
        return self._enclosable[element]
