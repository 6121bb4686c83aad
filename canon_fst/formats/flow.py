"""The reading text of a document with markup, and the way back from it into the file."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import cython

from canon_fst.formats.languages import foreign_language
from canon_fst.formats.reading import passages_of
from canon_fst.formats.spacing import usual_gap
from canon_fst.formats.xml.tree import REFERENCE, Element, Text, Tree
from canon_fst.text.document import Passage, Protection
from canon_fst.text.tokenizer import HYPHENS

SPACE, LINE, PARAGRAPH = " ", "\n", "\n\n"
_HYPHENS = tuple(HYPHENS)
_STRENGTH = {"": 0, SPACE: 1, LINE: 2, PARAGRAPH: 3}
# Words with single spaces between them stay one piece.
_PARTS = re.compile(rf"{REFERENCE.pattern}|(?P<space>[ \t\r\n]+)|&|[^& \t\r\n]++(?: [^& \t\r\n]++)*+")
_CDATA_PARTS = re.compile(r"(?P<space>[ \t\r\n]+)|[^ \t\r\n]+")

Span = tuple[int, int]
# `capitals` takes only the words with a capital for names, as in a signature.
Guard = Protection | Literal["capitals"]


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


# Piece(...) runs Python code, and there is a piece for each line or token.
_piece: Callable[[tuple[object, ...]], Piece] = partial(tuple.__new__, Piece)


class Flow:
    """Readers add text and gaps in reading order. Of several gaps in a row the strongest counts."""

    def __init__(self, offset: int = 0) -> None:
        self.offset = offset
        """If the flow is of a part of a file: what leads from its places to those in the file."""
        self.at = 0
        """Where it begins in the reading text of the whole file."""
        self.year: int | None = None
        """When the file says that its text was written or first printed."""
        self.pieces: list[Piece] = []
        self.length = 0
        self.last = ""
        """The text that was added last."""
        self.protection: Guard | None = None
        """Applies to the text that is added next."""
        self.language = ""
        """The code or name that the file declares for the text that is added next. It counts as evidence."""
        self.given_tokens: list[tuple[int, int, str | None]] = []
        """Tokens that the file marks: start, end and, if it is not the mended text, the word."""
        self.given_sentences: list[Span] = []
        self.sentence_ends: list[Span] = []
        """The last character of each sentence that the markup ends."""
        self.protected: list[tuple[int, int, Guard]] = []
        self.languages: list[tuple[int, int, str]] = []
        """The paragraphs, or parts of them, that are declared foreign."""
        self.skipped: list[tuple[int, int, str]] = []
        """Places in the file, and why they were not read."""
        self._positions: list[int] = []
        self._texts: list[str] = []
        self._gap = ""
        self._is_glued = False

    @property
    def text(self) -> str:
        self._texts = ["".join(self._texts)]
        return self._texts[0]

    @property
    def ends_in_hyphen(self) -> bool:
        return self.last.endswith(_HYPHENS)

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
        self.sentence_ends.append((self.length - 1, self.length))

    def skip(self, what: Element | Text | Span, reason: str) -> None:
        """Says that text is passed over on purpose. What is read from inside it still counts as read."""
        start, end = what if isinstance(what, tuple) else (what.start, what.end)
        self.skipped.append((start, end, reason))

    def add(
        self, text: str, place: Span, node: Element | Text | None = None, is_literal: bool = False
    ) -> None:
        if not text:
            return
        before = self.length
        if self._gap and self.length:
            self._texts.append(self._gap)
            self.length += len(self._gap)
        self.pieces.append(_piece((self.length, len(text), place[0], place[1], is_literal, node)))
        self._positions.append(self.length)
        self._texts.append(text)
        if self.protection:
            self.protected.append((self.length, self.length + len(text), self.protection))
        if self.language and (language := foreign_language(self.language)):
            goes_on = self.languages and self.languages[-1][1:] == (before, language)
            start = self.languages.pop()[0] if goes_on and self._gap != PARAGRAPH else self.length
            self.languages.append((start, self.length + len(text), language))
        self.length += len(text)
        self.last, self._gap, self._is_glued = text, "", False

    def add_raw(
        self, tree: Tree, place: Span, node: Element | Text | None = None, has_lines: bool = False
    ) -> None:
        """Text as the file has it. A line end in it is only a space, except after a hyphen."""
        if (start := _start_of_plain_line(tree.source.text, place[0], place[1])) >= 0:
            if place[0] < start:
                self.gap(LINE if has_lines or self.ends_in_hyphen else SPACE)
            self.add(tree.source.text[start : place[1]], (start, place[1]), node, True)
            return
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
        if gap is None:
            gap = usual_gap(self.last, text)
        if self._gap or self._is_glued:
            self.gap(gap)
        else:
            self._gap = gap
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

    def places(self, starts: list[int], ends: list[int], shift: int) -> list[Span]:
        """Where the file has these tokens. They are in order, and `shift` leads to this reading text."""
        places: list[Span] = []
        number: cython.Py_ssize_t = -1
        limit: cython.Py_ssize_t = 0
        step: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        for index in range(len(starts)):
            start: cython.Py_ssize_t = starts[index]
            end: cython.Py_ssize_t = ends[index]
            # Most tokens lie in the same literal piece as the one before.
            if end > limit:
                # Most others begin the next piece.
                number += 1
                piece = self.pieces[min(number, len(self.pieces) - 1)]
                if piece.at == start + shift and piece.length == end - start:
                    places.append((self.offset + piece.start, self.offset + piece.end))
                    continue
                if piece.is_literal and piece.at == start + shift and piece.length > end - start:
                    limit, step = start + piece.length, self.offset + piece.start - start
                    places.append((start + step, end + step))
                    continue
                number = bisect_left(self._positions, end + shift) - 1
                pieces = self.pieces_in(start + shift, end + shift)
                first, last = pieces[0], pieces[-1]
                limit = last.at + last.length * last.is_literal - shift
                step = self.offset + last.start - last.at + shift
                if first is not last or end > limit:
                    span = start + shift, end + shift
                    places.append((self.offset + first.place(*span)[0], self.offset + last.place(*span)[1]))
                    continue
            places.append((start + step, end + step))
        return places

    def passages(self) -> Iterator[Passage]:
        return passages_of([self])


@cython.cfunc
def _start_of_plain_line(text: str, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> cython.Py_ssize_t:
    """Most text between two tags is words with single spaces, perhaps on a new line. -1 for any other."""
    if start < end and text[start] in "\r\n":
        while start < end and text[start] in " \t\r\n":
            start += 1
    before: cython.Py_UCS4 = " "
    index: cython.Py_ssize_t
    for index in range(start, end):
        sign: cython.Py_UCS4 = text[index]
        if sign in "&\t\r\n" or sign == before == " ":
            return -1
        before = sign
    return -1 if before == " " else start


def _ends_in_mark(text: str) -> bool:
    return bool(text) and unicodedata.combining(text[-1]) > 0
