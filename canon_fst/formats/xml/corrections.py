"""Changes to the reading text, carried back into the markup. No element is added, moved or removed."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from canon_fst.formats.flow import Flow, Piece, Span
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.tree import Text, escape

_MARKS = re.compile(r"[^\w\s]*")


class Corrections(NamedTuple):
    text: str
    """The reading text."""
    edits: Sequence[Splice]
    """In order, and none across a line end."""

    def within(self, span: Span) -> Sequence[Splice]:
        first, last = (bisect_left(self.edits, limit, key=lambda edit: edit.start) for limit in span)
        return self.edits[first:last]

    def placed(self, flow: Flow) -> Iterator[Splice]:
        """The edits of the file from which `flow` was read."""
        from canon_fst.text.alignment import cut_alike

        for start, end, new, _ in self.edits:
            pieces = flow.pieces_in(start, end)
            if sum(piece.length for piece in pieces) < pieces[-1].at + pieces[-1].length - pieces[0].at:
                # The first of the boxes that are joined takes the whole word, and the marks after it.
                marks = _MARKS.match(self.text, end, pieces[-1].at + pieces[-1].length)
                end, new = (marks.end(), new + marks[0]) if marks else (end, new)
                parts = [new] + [""] * (len(pieces) - 1)
            else:
                parts = cut_alike(new, self.text[start:end], [piece.at - start for piece in pieces[1:]])
            # An entity that holds more than this word cannot be cut.
            if all(piece.is_literal or start <= piece.at <= end - piece.length for piece in pieces):
                for piece, part in zip(pieces, parts, strict=True):
                    if part != self.text[max(start, piece.at) : min(end, piece.at + piece.length)]:
                        yield Splice(*piece.place(start, end), _escaped(part, piece))

    def echoed(self, span: Span, echo: Flow) -> Iterator[Splice]:
        """The edits of a place that repeats a stretch of the reading text, as far as the two agree."""
        from canon_fst.text.alignment import kept_places

        if not (edits := self.within(span)):
            return
        text = "".join(passage.text for passage in echo.passages())
        original = self.text[slice(*span)]
        places = {span[0] + here: there for here, there in kept_places(original, text).items()}
        moved = []
        for start, end, new, _ in edits:
            if start in places and end - 1 in places:
                there = Splice(places[start], places[end - 1] + 1, new)
                if "".join(text[there.start : there.end].split()) == "".join(self.text[start:end].split()):
                    moved.append(there)
        yield from Corrections(text, moved).placed(echo)


def _escaped(text: str, piece: Piece) -> str:
    if isinstance(piece.node, Text):
        return text if piece.node.is_cdata else escape(text)
    return escape(text).replace("'", "&apos;")


def place_in_file(flow: Flow, start: int, end: int) -> Span:
    pieces = flow.pieces_in(start, end)
    return pieces[0].place(start, end)[0], pieces[-1].place(start, end)[1]
