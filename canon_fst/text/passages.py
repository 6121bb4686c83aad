"""Where running text is cut into passages, whatever format it came in.

A passage has one period and shares its evidence, so a cut can change words. Cuts therefore depend on the
words alone: not on indentation, nor on the pieces in which the text arrives.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import starmap

from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import HYPHENS, tokenize

# Enough words to tell a text's period, few enough to follow a collection from book to book.
_SHORTEST_PASSAGE = 2500
# Overlong runs of letters or of spaces count as several words, so that a passage has a greatest length.
_WORD = r"[ \t\r\n]{0,200}+[^ \t\r\n]{1,100}+|[ \t\r\n]{200}"
_HALF_A_PASSAGE = re.compile(f"(?:{_WORD}){{{_SHORTEST_PASSAGE // 2}}}+")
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
        if not (half := _HALF_A_PASSAGE.match(text, marks[-1])):
            return None
        marks.append(half.end())
    low, high = marks[2:4]
    return next((found.end() for place in _PLACES_TO_CUT if (found := place.search(text, low, high))), high)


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
