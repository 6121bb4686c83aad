"""Where running text is cut into passages, whatever format it came in.

A passage has one period and shares its evidence, so a cut can change words. Cuts therefore depend on the
words alone: not on indentation, nor on the pieces in which the text arrives.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import starmap

import cython
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ

from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import HYPHENS, tokenize

# Enough words to tell a text's period, few enough to follow a collection from book to book.
_SHORTEST_PASSAGE = 2500
# Overlong runs of letters or of spaces count as several words, so that a passage has a greatest length.
_MOST_LETTERS = cython.declare(cython.int, 100)
_MOST_BLANKS = cython.declare(cython.int, 200)
_LINE_END = r"[ \t]*+(?:\r\n?+|\n)"
# The best place comes first.
_PLACES_TO_CUT = [
    re.compile(pattern)
    for pattern in (
        f"[^{HYPHENS}\\s]{_LINE_END}{_LINE_END}",
        r"\w{3}[.!?](?:\r\n|\s)",
        f"[^{HYPHENS}\\s](?:\r\n|\\s)",
        r"\s",
    )
]


def passage_end(text: str, begin: int) -> int | None:
    """None if the rest of the text is too short for two passages."""
    marks = [begin]
    for _ in range(4):
        if not (half := _after_words(text, marks[-1], _SHORTEST_PASSAGE // 2)):
            return None
        marks.append(half)
    low, high = marks[2:4]
    return next((found.end() for place in _PLACES_TO_CUT if (found := place.search(text, low, high))), high)


@cython.cfunc
def _after_words(text: str, position: cython.Py_ssize_t, count: cython.int) -> cython.Py_ssize_t:
    """0 if the text has fewer."""
    size: cython.Py_ssize_t = len(text)
    kind: cython.int = PyUnicode_KIND(text)
    data: cython.p_void = PyUnicode_DATA(text)
    for _ in range(count):
        limit: cython.Py_ssize_t = position + _MOST_BLANKS
        while position < min(size, limit) and PyUnicode_READ(kind, data, position) in " \t\r\n":
            position += 1
        if position >= size and position < limit:
            return 0
        limit = min(size, position + _MOST_LETTERS)
        while position < limit and PyUnicode_READ(kind, data, position) not in " \t\r\n":
            position += 1
    return position


def text_stretches(chunks: Iterable[str]) -> Iterator[tuple[str, int]]:
    """Each passage's text and offset."""
    text, offset = "", 0
    for chunk in chunks:
        text, begin = text + chunk, 0
        while end := passage_end(text, begin):
            yield text[begin:end], offset + begin
            begin = end
        text, offset = text[begin:], offset + begin
    if text:
        yield text, offset


def text_passages(chunks: Iterable[str]) -> Iterator[Passage]:
    return starmap(tokenize, text_stretches(chunks))
