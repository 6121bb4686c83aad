"""A long XML file cut into parts, so that only one tree of modest size is needed at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from canon_fst.formats import limits, source
from canon_fst.formats.source import Part, Source, count_lines
from canon_fst.formats.xml.tree import DEEPEST_NESTING, CheckedParser

_START_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
# Expat remembers every name of the file.
_MOST_NAMES, _USUAL_NAME = 50_000, 100
_NAME = re.compile(r"<([^\s/>]+)")

# Gets an element's namespace and name, its attributes, and the same two of those around it. A part may begin
# before the element if the answer is True, and must if it is ALWAYS.
Name = tuple[str, str]
IsBoundary = Callable[[Name, dict[str, str], list[Name]], int]
ALWAYS = 2


def xml_parts(
    name: str, chunks: Iterable[str], is_boundary: IsBoundary, longest: int, unit: str
) -> Iterator[Part]:
    """Each is well-formed by itself: it repeats the prolog, and opens and closes the elements around it."""
    return _Cutter(name, is_boundary).parts(chunks, longest, unit)


class _Cutter(CheckedParser):
    def __init__(self, name: str, is_boundary: IsBoundary) -> None:
        super().__init__(name)
        self._is_boundary = is_boundary
        self.expat.StartNamespaceDeclHandler = lambda *_: None  # So that prefixes are counted as names.
        self._waiting, self._waiting_at = bytearray(), 0
        self._open: list[Name] = []
        self._tags: list[int | str] = []
        """The open elements' start tags, or where they are as long as no part has needed them."""
        self._prolog = self._head = ""
        self._part_at = self._character = self._lines = 0
        self._finished: list[Part] = []

    def parts(self, chunks: Iterable[str], longest: int, unit: str) -> Iterator[Part]:
        for chunk in chain(chunks, [None]):
            data = (chunk or "").encode(errors="replace")
            self._waiting += data
            self.feed(data, is_last=chunk is None)
            names = self.expat.intern
            if len(names) > _MOST_NAMES or sum(len(name or "") for name in names) > _MOST_NAMES * _USUAL_NAME:
                raise self.error(
                    f"more than {_MOST_NAMES:,} different names of elements and attributes, or very long ones"
                )
            del self._waiting[: self._part_at - self._waiting_at]
            self._waiting_at = self._part_at
            while self._finished:
                yield self._finished.pop(0)
            if len(self._waiting) + len(self._head) > longest:
                raise limits.too_long(self.name, self._lines + 1, longest, unit)
        self.expat = None  # It has buffers as long as the longest tag.
        last, self._waiting = self._part(self._waiting.decode(), is_last=True), bytearray()
        yield last

    def unclosed(self) -> str:
        return self._open[-1][1] if self._open else ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        byte, own = self.expat.CurrentByteIndex, self.split(name)[:2]
        if not self._open:
            self._prolog = self._waiting[:byte].decode()
        if urge := self._is_boundary(own, attributes, self._open):
            # The head is parsed again for each part, so it must stay a small share of it.
            shortest = len(self._prolog) + len(self._head) + (0 if urge == ALWAYS else source.SHORTEST_PART)
            if self._open and byte - self._part_at >= shortest:
                self._cut(byte)
        self._open.append(own)
        self._tags.append(byte)
        if len(self._open) > DEEPEST_NESTING:
            raise self.error(f"elements are nested more than {DEEPEST_NESTING} deep")

    def end(self, _name: str) -> None:
        del self._open[-1], self._tags[-1]

    def _cut(self, byte: int) -> None:
        tags = [tag if isinstance(tag, str) else self._tag_at(tag) for tag in self._tags]
        text = self._waiting[self._part_at - self._waiting_at : byte - self._waiting_at].decode()
        tail = "".join(f"</{_NAME.findall(tag)[0]}>" for tag in reversed(tags))
        self._finished.append(self._part(text, tail))
        self._tags[:], self._head, self._part_at = tags, self._prolog + "".join(tags), byte

    def _tag_at(self, byte: int) -> str:
        tag = _START_TAG.match(self._waiting, byte - self._waiting_at)
        assert tag
        return tag[0].decode()

    def _part(self, text: str, tail: str = "", is_last: bool = False) -> Part:
        head = self._head
        whole = Source(self.name, head + text + tail, 1 + self._lines - count_lines(head))
        part = Part(whole, self._character - len(head), len(head), len(head) + len(text), is_last)
        self._character += len(text)
        self._lines += count_lines(text)
        return part
