"""One file of an OCR format: its reading text, and what the engine and the transcriber say about it."""

import math
import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from importlib.metadata import version
from itertools import accumulate
from pathlib import PurePosixPath
from typing import Generic, Literal, NamedTuple, Self, TypeVar

from canon_fst.errors import CanonError, warn
from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.layout.blocks import Block, in_reading_order
from canon_fst.formats.ledger import account
from canon_fst.formats.source import Source, Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field
from canon_fst.formats.xml.tree import Element, Tree, parse_xml
from canon_fst.text.alignment import kept_places

SOFTWARE, STEP = "canon-fst", "OCR post-correction"
# Of one page, or of a file that is read whole. So many take nearly 2 GB.
MOST_ELEMENTS = 1_200_000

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


class Sheet(ABC, Generic[_Content]):
    _new_flow: Callable[[], Flow] = Flow
    _text_attributes: tuple[str, ...] = ()

    def __init__(self, tree: Tree) -> None:
        self.tree, self.flow = tree, type(self)._new_flow()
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

    def accounted(self) -> Self:
        """Warns of letters that were neither read nor skipped on purpose."""
        account(self.tree, self.flow, *self._text_attributes)
        return self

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

    def recognized(self) -> list[Recognized]:
        """In the order of the text, and only where the file has a confidence or an alternative."""
        found = (each for each in self._recognized() if each.confidence is not None or each.alternatives)
        return sorted(found, key=lambda each: (each.start, -each.end))

    @abstractmethod
    def _recognized(self) -> Iterator[Recognized]: ...

    def is_settled(self, start: int, end: int) -> bool:
        starts, furthest = self._settled
        return furthest[bisect_left(starts, end)] > start

    def is_all_settled(self) -> bool:
        pieces = self.flow.pieces
        words = (piece for piece in pieces if piece.start < piece.end)
        return bool(pieces) and all(self.is_settled(piece.at, piece.at + piece.length) for piece in words)

    @cached_property
    def _settled(self) -> tuple[list[int], list[int]]:
        spans = sorted(self.settled)
        return [start for start, _ in spans], [0, *accumulate((end for _, end in spans), max)]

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


def parsed(source: Source, parse: Callable[[Source], Tree] = parse_xml) -> Tree:
    if source.text.count("<") - source.text.count("</") > MOST_ELEMENTS:
        raise CanonError(
            f"{source.name}: more than {MOST_ELEMENTS:,} elements would have to be held at once; "
            "split it into pages and pass --book"
        )
    return parse(source)


def locate(parts: Sequence[str], text: str, offset: int = 0) -> list[Span | None]:
    """Where a text has the words or glyphs that repeat it. They may be spaced, ordered or spelt otherwise."""
    parts = ["".join(part.split()) for part in parts]
    places = [at for at, sign in enumerate(text, offset) if not sign.isspace()]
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


def release() -> str:
    return version("canon-fst")
