"""A file that is being read, and additions to it."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats import limits
from canon_fst.io.spool import in_chunks
from canon_fst.text.document import Passage

# A file that is streamed is read in parts of at least this many bytes, which is about four passages.
SHORTEST_PART = 1 << 16
# What marks a place for a cut may begin in one chunk and end in the next.
_LONGEST_CUT = 4000
_CHUNK = 1 << 18


@dataclass(eq=False)
class Document:
    name: str
    format: str
    passages: Iterator[Passage]
    markup: Any = None
    """The reader of a format with markup, from which that format's writer learns where to add."""
    stretches: Iterator[tuple[str, int]] | None = None
    """Plain text's passages and their offsets before they are tokenized. Use these or `passages`."""
    parts: deque[Any] = field(default_factory=deque)
    """If markup is streamed: those parts that have given passages, and are not written yet."""


class Splice(NamedTuple):
    start: int
    end: int
    text: str
    rank: int = 0
    """Orders insertions at one place."""


class Source(NamedTuple):
    """A file or a part of one. Writers copy it around their edits, so what they do not know survives."""

    name: str
    text: str
    first_line: int = 1

    def line(self, position: int) -> int:
        return self.first_line + count_lines(self.text[:position])

    def error(self, position: int, cause: str) -> CanonError:
        return CanonError(f"{self.name}:{self.line(position)}: {cause}")

    def edited(self, edits: Iterable[Splice]) -> Iterator[str]:
        return spliced([self.text], sorted(edits, key=attrgetter("start", "rank")))


class Part(NamedTuple):
    """A stretch of a file, with what it needs before and after it to be read on its own."""

    source: Source
    offset: int
    """What leads from a place in `source` to that in the file."""
    begin: int
    end: int
    """Where `source` has the stretch itself."""
    is_last: bool

    @property
    def is_first(self) -> bool:
        return not self.offset + self.begin

    @property
    def is_whole(self) -> bool:
        return self.is_first and self.is_last

    def pieces(self, edits: Iterable[Splice]) -> Iterator[str]:
        """The stretch alone, with those edits that lie in it."""
        inside = (edit for edit in edits if self.begin <= edit.start and edit.end <= self.end)
        chunks = cut_up(self.source.text, self.begin, self.end)
        return in_chunks(spliced(chunks, sorted(inside, key=attrgetter("start", "rank")), self.begin))


def cut_up(text: str, start: int = 0, end: int | None = None) -> Iterator[str]:
    """So that a long text is never copied whole."""
    end = len(text) if end is None else end
    return (text[at : min(at + _CHUNK, end)] for at in range(start, end, _CHUNK))


def spliced(chunks: Iterable[str], edits: Iterable[Splice], offset: int = 0) -> Iterator[str]:
    """For a text or edits too many to hold. The edits are in order, and the text begins at `offset`."""
    chunks, chunk, position = iter(chunks), "", offset
    for start, end, new, _ in edits:
        while offset + len(chunk) < start:
            yield chunk[position - offset :]
            offset, chunk = offset + len(chunk), next(chunks)
            position = max(position, offset)
        yield chunk[position - offset : start - offset] + new
        position = end
    while True:
        yield chunk[max(0, position - offset) :]
        offset += len(chunk)
        if (following := next(chunks, None)) is None:
            return
        chunk = following


def text_parts(
    name: str, chunks: Iterable[str], find_cut: Callable[[str, int], int | None], longest: int, unit: str
) -> Iterator[Part]:
    """`find_cut` gives the first place for a cut in a text, from a position on."""
    text, offset, line = "", 0, 1
    for chunk in chunks:
        searched = max(SHORTEST_PART, len(text) - _LONGEST_CUT)
        text += chunk
        while end := find_cut(text, searched):
            stretch, text, searched = text[:end], text[end:], SHORTEST_PART
            yield Part(Source(name, stretch, line), offset, 0, len(stretch), False)
            offset, line = offset + len(stretch), line + count_lines(stretch)
        if len(text) > longest:
            raise limits.too_long(name, line, longest, unit)
    yield Part(Source(name, text, line), offset, 0, len(text), True)


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def read_whole(name: str, chunks: Iterable[str], longest: int | None = None) -> Source:
    kept, length, longest = [], 0, longest or limits.LONGEST_PAGE
    for chunk in chunks:
        kept.append(chunk)
        length += len(chunk)
        if length > longest:
            raise CanonError(f"{name}: more than {longest:,} characters; split the document")
    return Source(name, "".join(kept))
