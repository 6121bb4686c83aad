"""The reading text of a document with markup, and the way back from it into the file."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from canon_fst.formats.spacing import usual_gap
from canon_fst.formats.xml.tree import REFERENCE, Element, Text, Tree
from canon_fst.text.document import PASSAGE_TOKENS, Passage, Protection
from canon_fst.text.tokenizer import HYPHENS, find_sentence_ends, find_tokens, mend

SPACE, LINE, PARAGRAPH = " ", "\n", "\n\n"
_STRENGTH = {"": 0, SPACE: 1, LINE: 2, PARAGRAPH: 3}
# Words with single spaces between them stay one piece.
_PARTS = re.compile(rf"{REFERENCE.pattern}|(?P<space>[ \t\r\n]+)|&|[^& \t\r\n]++(?: [^& \t\r\n]++)*+")
_CDATA_PARTS = re.compile(r"(?P<space>[ \t\r\n]+)|[^ \t\r\n]+")

Span = tuple[int, int]


class Piece(NamedTuple):
    at: int
    """Where it begins in the reading text."""
    length: int
    start: int
    end: int
    is_literal: bool
    """Whether the file has these very characters, so that the piece can be cut."""
    node: Element | Text | None

    def place(self, start: int, end: int) -> Span:
        """Where the file has this piece's share of a stretch of the reading text."""
        if not self.is_literal:
            return self.start, self.end
        return self.start + max(0, start - self.at), min(self.end, self.start + end - self.at)


class Flow:
    """Readers add text and gaps in reading order. Of several gaps in a row the strongest counts."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self.length = 0
        self.last = ""
        """The text that was added last."""
        self.protection: Protection | None = None
        """Applies to the text that is added next."""
        self.given_tokens: list[tuple[int, int, str | None]] = []
        """Tokens that the file marks: start, end and, if it is not the mended text, the word."""
        self.given_sentences: list[Span] = []
        self._positions: list[int] = []
        self._texts: list[str] = []
        self._gap = ""
        self._is_glued = False
        self._sentence_ends: list[int] = []
        self._protected: list[tuple[int, int, Protection]] = []

    @property
    def ends_in_hyphen(self) -> bool:
        return self.last.endswith(tuple(HYPHENS))

    @property
    def ends_in_letter(self) -> bool:
        return not (self._gap or self._is_glued) and (self.last[-1:].isalnum() or _ends_in_mark(self.last))

    def gap(self, gap: str) -> None:
        if _STRENGTH[gap] > _STRENGTH[self._gap] and (gap == PARAGRAPH or not self._is_glued):
            self._gap = gap

    def glue(self) -> None:
        """The next text continues the last, whatever spaces and line breaks come between."""
        if self._gap != PARAGRAPH:
            self._gap, self._is_glued = "", True

    def end_sentence(self) -> None:
        self._sentence_ends.append(self.length)

    def add(
        self, text: str, place: Span, node: Element | Text | None = None, is_literal: bool = False
    ) -> None:
        if not text:
            return
        if self._gap and self.length:
            self._texts.append(self._gap)
            self.length += len(self._gap)
        self.pieces.append(Piece(self.length, len(text), *place, is_literal, node))
        self._positions.append(self.length)
        self._texts.append(text)
        if self.protection:
            self._protected.append((self.length, self.length + len(text), self.protection))
        self.length += len(text)
        self.last, self._gap, self._is_glued = text, "", False

    def add_raw(
        self, tree: Tree, place: Span, node: Element | Text | None = None, has_lines: bool = False
    ) -> None:
        """Text as the file has it. A line end in it is only a space, except after a hyphen."""
        is_cdata = isinstance(node, Text) and node.is_cdata
        for part in (_CDATA_PARTS if is_cdata else _PARTS).finditer(tree.source.text, *place):
            is_reference = not is_cdata and part[1] is not None
            text = tree.resolve(part) if is_reference else part[0]
            if text.strip(" \t\r\n") or not text:
                self.add(text, part.span(), node, not is_reference)
            else:
                is_line = ("\n" in text or "\r" in text) and (has_lines or self.ends_in_hyphen)
                self.gap(LINE if is_line else SPACE)

    def add_token(self, text: str, place: Span, word: str | None = None, gap: str | None = None) -> None:
        """For formats that list tokens. `gap` stands before this one."""
        self.gap(usual_gap(self.last, text) if gap is None else gap)
        self.add(text, place)
        self.given_tokens.append((self.length - len(text), self.length, word))

    def end_given_sentence(self) -> None:
        """All since the last such call is one sentence, on a line of its own."""
        self.given_sentences.append((self.given_sentences[-1][1] if self.given_sentences else 0, self.length))
        self.end_sentence()
        self.gap(LINE)

    def span_since(self, piece_count: int) -> Span | None:
        """What was added after there were this many pieces."""
        return (self.pieces[piece_count].at, self.length) if piece_count < len(self.pieces) else None

    def pieces_in(self, start: int, end: int) -> list[Piece]:
        return self.pieces[bisect_right(self._positions, start) - 1 : bisect_left(self._positions, end)]

    def passages(self) -> Iterator[Passage]:
        text = "".join(self._texts) + LINE * bool(self._texts)
        self._texts = []
        words, starts, ends = self._tokens(text)
        sentence_ends = self._sentences(text, words, ends)
        protected = {
            index: kind
            for start, end, kind in self._protected
            for index in range(bisect_right(ends, start), bisect_left(starts, end))
        }
        begin = offset = 0
        while begin < len(words):
            end = _passage_end(begin, sentence_ends)
            limit = starts[end] if end < len(words) else len(text)
            inner = sentence_ends[bisect_right(sentence_ends, begin) : bisect_right(sentence_ends, end)]
            yield Passage(
                words[begin:end],
                [start - offset for start in starts[begin:end]],
                [stop - offset for stop in ends[begin:end]],
                [stop - begin for stop in inner],
                text[offset:limit],
                offset,
                is_running_text=True,
                protected={
                    index - begin: protected[index] for index in range(begin, end) if index in protected
                },
                places=list(map(self._place, starts[begin:end], ends[begin:end])),
            )
            begin, offset = end, limit

    def _place(self, start: int, end: int) -> Span:
        pieces = self.pieces_in(start, end)
        return pieces[0].place(start, end)[0], pieces[-1].place(start, end)[1]

    def _tokens(self, text: str) -> tuple[list[str], list[int], list[int]]:
        words: list[str] = []
        starts: list[int] = []
        ends: list[int] = []
        position = 0
        for start, end, word in [*self.given_tokens, (len(text), len(text), None)]:
            if (between := text[position:start]).strip():
                found_words, found_starts, found_ends = find_tokens(between)
                words += found_words
                starts += [position + found for found in found_starts]
                ends += [position + found for found in found_ends]
            if start < end:
                words.append(" ".join(mend(word or text[start:end]).split()))
                starts.append(start)
                ends.append(end)
            position = end
        return words, starts, ends

    def _sentences(self, text: str, words: list[str], ends: list[int]) -> list[int]:
        found = set(find_sentence_ends(text, words, ends))
        for start, end in self.given_sentences:
            found.difference_update(range(bisect_right(ends, start) + 1, bisect_right(ends, end)))
        found.update(bisect_right(ends, position) for position in self._sentence_ends)
        return sorted(found - {0})


def _ends_in_mark(text: str) -> bool:
    return bool(text) and unicodedata.combining(text[-1]) > 0


def _passage_end(begin: int, sentence_ends: list[int]) -> int:
    """At a sentence end if one is near. A short remainder joins the passage before it."""
    if sentence_ends[-1] - begin < 2 * PASSAGE_TOKENS:
        return sentence_ends[-1]
    return min(sentence_ends[bisect_left(sentence_ends, begin + PASSAGE_TOKENS)], begin + 2 * PASSAGE_TOKENS)
