"""A file that is being read, and additions to it."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.text.document import Passage

MOST_CHARACTERS = 200_000_000
# A file that is streamed is read in parts of at least this many bytes, which is about four passages.
SHORTEST_PART = 1 << 16
# A part is held as objects, which take up to a hundred times as much.
LONGEST_PART = 16_000_000


@dataclass(eq=False)
class Document:
    name: str
    format: str
    passages: Iterator[Passage]
    markup: Any = None
    """The reader of a format with markup, from which that format's writer learns where to add."""
    source: "Source | None" = None
    """The whole file, unless it is streamed."""
    stretches: Iterator[tuple[str, int]] | None = None
    """Plain text's passages and their offsets before they are tokenized. Use these or `passages`."""
    parts: deque[Any] = field(default_factory=deque)
    """If markup is streamed: the readers of those parts that have given passages, and are not written yet."""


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
        position = 0
        for edit in sorted(edits, key=attrgetter("start", "rank")):
            yield self.text[position : edit.start] + edit.text
            position = edit.end
        yield self.text[position:]


class Part(NamedTuple):
    """A stretch of a file, with what it needs before and after it to be read on its own."""

    source: Source
    offset: int
    """What leads from a place in `source` to that in the file."""
    begin: int
    end: int
    """Where `source` has the stretch itself."""
    is_last: bool

    def edited(self, edits: Iterable[Splice]) -> str:
        text = "".join(self.source.edited(edits))
        return text[self.begin : len(text) - len(self.source.text) + self.end]


def too_long(name: str, line: int) -> CanonError:
    return CanonError(
        f"{name}:{line}: more than {LONGEST_PART:,} bytes follow without the end of a paragraph or sentence; "
        "split the document"
    )


def count_lines(text: str) -> int:
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def read_whole(name: str, chunks: Iterable[str]) -> Source:
    kept, length = [], 0
    for chunk in chunks:
        kept.append(chunk)
        length += len(chunk)
        if length > MOST_CHARACTERS:
            raise CanonError(f"{name}: more than {MOST_CHARACTERS:,} characters; split the document")
    return Source(name, "".join(kept))
