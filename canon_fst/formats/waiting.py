"""The parts of a file between reading and writing.

A passage is cut by its words, so any amount of markup may wait for it, and a tree takes many times the room
of its text. The readers of the first parts are kept. Later parts go to disk, and are read a second time.
"""

import warnings
from array import array
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, Generic, Protocol, TypeVar, cast
from weakref import WeakSet

from canon_fst.errors import CanonWarning
from canon_fst.formats.flow import Flow, Piece
from canon_fst.formats.source import Part
from canon_fst.io.spool import Spool

# Counted as in `_size`, of which each takes some 200 bytes.
MOST_KEPT = 600_000
_CHARACTERS_IN_SIZE = 20


class HasFlow(Protocol):
    flow: Flow


_Reader = TypeVar("_Reader", bound=HasFlow)


class Waiting(Generic[_Reader]):
    def __init__(self, reader: _Reader, read_again: Callable[[], _Reader], size: int = 0) -> None:
        self.flow = reader.flow if reader.flow.length else Flow()
        self.size = size
        self._reader: _Reader | None = reader
        self._read_again = read_again

    def reader(self) -> _Reader:
        if self._reader is not None:
            return self._reader
        with warnings.catch_warnings(action="ignore", category=CanonWarning):  # They were given before.
            reader = self._read_again()
        reader.flow.at = self.flow.at
        return reader

    def let_go(self, read_again: Callable[[], _Reader] | None = None) -> None:
        """Only the flow stays, and nothing in it leads to the tree."""
        self._reader, self._read_again = None, read_again or self._read_again
        self.flow.skipped.clear()
        self.flow.pieces = cast(list[Piece], _PackedPieces(self.flow.pieces))


class _PackedPieces:
    """As numbers and without their nodes, they take a tenth of the room."""

    _FIELDS = len(Piece._fields) - 1

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._numbers = array("i", chain.from_iterable(piece[:-1] for piece in pieces))

    def __len__(self) -> int:
        return len(self._numbers) // self._FIELDS

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(rows := range(0, len(self._numbers), self._FIELDS)[index], range):
            return list(map(self._piece, rows))
        return self._piece(rows)

    def _piece(self, row: int) -> Piece:
        at, length, start, end, is_literal = self._numbers[row : row + self._FIELDS]
        return Piece(at, length, start, end, bool(is_literal), None)


class Room(Generic[_Reader]):
    """For the waiting parts of one file. A part takes no room once nothing else refers to it."""

    def __init__(self) -> None:
        self._kept = WeakSet[Waiting[_Reader]]()
        self._shelf = Spool()

    def admit(self, part: Part, reader: _Reader, read: Callable[[Part], _Reader]) -> Waiting[_Reader]:
        """`read` gives the same reader again."""
        waiting = Waiting(reader, lambda: read(part), _size(part.source.text))
        if part.is_whole or waiting.size + sum(each.size for each in self._kept) <= MOST_KEPT:
            self._kept.add(waiting)
        else:
            shelf, place, rest = self._shelf, self._shelf.add(part.source.text), _with_text(part, "")
            waiting.let_go(lambda: read(_with_text(rest, shelf.read(*place))))
        return waiting


def _size(text: str) -> int:
    return sum(map(text.count, "<=&\n")) + len(text) // _CHARACTERS_IN_SIZE


def _with_text(part: Part, text: str) -> Part:
    return part._replace(source=part.source._replace(text=text))
