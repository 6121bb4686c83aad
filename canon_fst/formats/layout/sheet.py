"""One file of an OCR format: its reading text, and what the engine and the transcriber say about it."""

import math
import re
import weakref
from abc import ABC, abstractmethod
from array import array
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.metadata import version
from itertools import accumulate
from pathlib import PurePosixPath
from typing import Generic, Literal, NamedTuple, TypeVar

from canon_fst.errors import warn
from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field
from canon_fst.formats.xml.tree import Element, Tree
from canon_fst.text.alignment import kept_places

SOFTWARE, STEP = "canon-fst", "OCR post-correction"

_Content = TypeVar("_Content")
Alternatives = tuple[tuple[str, float | None], ...]


class Recognized(NamedTuple):
    """What the OCR engine says about a stretch of the reading text. Confidences run from 0 to 1."""

    start: int
    end: int
    level: Literal["line", "word", "glyph"]
    confidence: float | None
    alternatives: Alternatives = ()
    """Other readings of the whole stretch, each with its confidence."""


class Spans:
    """Stretches of a text, which may overlap."""

    def __init__(self, spans: Iterable[Span]) -> None:
        spans = sorted(spans)
        self._starts = [start for start, _ in spans]
        self._furthest = [0, *accumulate((end for _, end in spans), max)]

    def __len__(self) -> int:
        return len(self._starts)

    def touch(self, start: int, end: int) -> bool:
        return self._furthest[bisect_left(self._starts, end)] > start


class Sheet(ABC, Generic[_Content]):
    text_attributes: tuple[str, ...] = ()

    def __init__(self, tree: Tree) -> None:
        self.tree, self.flow = tree, Flow()
        weakref.finalize(self, tree.release).atexit = False
        self.spans: dict[Element, Span] = {}
        """Where the reading text has each box."""
        self.blocks: list[tuple[Block, Span]] = []
        self.settled: list[Span] = []
        """What a person has corrected or spelt out, and OCR correction must leave alone."""

    def _read_blocks(self, blocks: Iterable[tuple[Block, _Content]]) -> None:
        """Each block comes with what `_read_block` is to read."""
        spans: dict[Block, Span] = {}
        parts = {block: elements for block, elements in blocks if block.lines}
        for gap, block in in_reading_order(parts):
            if gap:
                self.flow.gap(gap)
            else:
                self.flow.glue()
            piece_count = len(self.flow.pieces)
            self._read_block(parts[block])
            if span := self.flow.span_since(piece_count):
                spans[block] = span
        self.blocks = [(block, spans[block]) for block in parts if block in spans]
        self.text = self.flow.text

    @abstractmethod
    def _read_block(self, content: _Content) -> None: ...

    def _add_expansion(self, text: str, field: Field) -> None:
        """In place of what the field holds."""
        if text:
            self.flow.add(text, field.place())
            self.settled.append((self.flow.length - len(text), self.flow.length))

    def _protect_names(self, spans: Iterable[Span]) -> None:
        protected = self.flow.protected
        for start, end in sorted(spans):
            if (start := max(start, protected[-1][1]) if protected else start) < end:
                protected.append((start, end, "name"))

    def _add_hyphen(self) -> None:
        """For a word that the markup says is broken, though no hyphen is printed."""
        if not self.flow.ends_in_hyphen:
            self.flow.glue()
            self.flow.add("-", (self.flow.pieces[-1].end, self.flow.pieces[-1].end))

    def recognized(self, wanted: Spans) -> Iterator[Recognized]:
        """What begins in these stretches, where the file has a confidence or an alternative."""
        for each in self._recognized(box for box in self.spans.items() if wanted.touch(*box[1])):
            if (each.confidence is not None or each.alternatives) and wanted.touch(
                each.start, each.start + 1
            ):
                yield each

    @abstractmethod
    def _recognized(self, boxes: Iterable[tuple[Element, Span]]) -> Iterator[Recognized]: ...

    def is_all_settled(self) -> bool:
        pieces, settled = self.flow.pieces, Spans(self.settled)
        words = (piece for piece in pieces if piece.start < piece.end)
        return bool(pieces) and all(settled.touch(piece.at, piece.at + piece.length) for piece in words)

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        """The file with the corrections on every level, and with a record of this step if there are any."""
        if self.is_all_settled():
            warn(f"{self.tree.source.name}: is marked as corrected by hand, and was left as it is")
        record = self.step_in_header() or self.step_at_end()
        return self.with_corrections(corrections, record if corrections.edits else [])

    def with_corrections(self, corrections: Corrections, record: list[Splice]) -> Iterator[str]:
        return self.tree.edited([*self._corrected(corrections), *record])

    @abstractmethod
    def _corrected(self, corrections: Corrections) -> Iterator[Splice]: ...

    def step_in_header(self) -> list[Splice]:
        """Empty if the file has no place for it."""
        return []

    def step_at_end(self) -> list[Splice]:
        end = len(self.tree.source.text.rstrip())
        return [Splice(end, end, f"\n<!-- {STEP} by {SOFTWARE} {release()} -->")]

    @abstractmethod
    def page_starts(self) -> list[tuple[int, str]]:
        """Where each page begins in the file, and its label if it has one."""

    def joined(self, words: Iterable[Element], corrections: Corrections) -> list[list[Element]]:
        """Neighbouring words in groups that the corrections make one word."""
        groups: list[list[Element]] = []
        last = None
        for word in words:
            if span := self.spans.get(word):
                if last and corrections.closes(last[1], span[0]):
                    groups[-1].append(word)
                else:
                    groups.append([word])
            last = span
        return groups

    def _locate(self, parts: Sequence[str], span: Span) -> list[Span | None]:
        return locate(parts, self.text[slice(*span)], span[0])


def locate(parts: Sequence[str], text: str, offset: int = 0) -> list[Span | None]:
    """Where a text has the words or glyphs that repeat it. They may be spaced, ordered or spelt otherwise."""
    parts = ["".join(part.split()) for part in parts]
    places = array("q", (at for at, sign in enumerate(text, offset) if not sign.isspace()))
    letters, ends = "".join(text.split()), list(accumulate(map(len, parts)))
    if "".join(parts) == letters:
        return [
            (places[end - len(part)], places[end - 1] + 1) if part else None
            for part, end in zip(parts, ends, strict=True)
        ]
    unused: dict[str, deque[Span]] = defaultdict(deque)
    for found in re.finditer(r"\S+", text):
        unused[found[0]].append((offset + found.start(), offset + found.end()))
    spans = [unused[part].popleft() if unused[part] else None for part in parts]
    taken = {at for span in spans if span for at in range(*span)}
    kept = kept_places("".join(parts), letters)
    for number, (part, end) in enumerate(zip(parts, ends, strict=True)):
        if part and not spans[number] and (first := kept.get(end - len(part))) is not None:
            own = places[first : first + len(part)]
            if letters.startswith(part, first) and taken.isdisjoint(own):
                spans[number] = own[0], own[-1] + 1
                taken.update(own)
    return spans


def number(value: str) -> float | None:
    try:
        return found if math.isfinite(found := float(value)) else None
    except ValueError:
        return None


def share(value: str, whole: int = 1) -> float | None:
    """A confidence from 0 to 1. Engines write -1 where they have none."""
    found = number(value)
    return found / whole if found is not None and 0 <= found <= whole else None


def image_name(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).stem


@cache
def release() -> str:
    return version("canon-fst")
