"""Tokens put back into lines, and the modern form of any stretch of text."""

from bisect import bisect_left
from collections.abc import Iterator

from canon_fst.text.document import Normalized, Passage

_NO_SPACE_BEFORE = frozenset(".,;:!?)]“«")
_NO_SPACE_AFTER = frozenset("([„»")


def usual_gap(previous: str, following: str) -> str:
    """For tokens that come without spacing."""
    return "" if previous in _NO_SPACE_AFTER or following in _NO_SPACE_BEFORE else " "


def gap_before(passage: Passage, index: int) -> str:
    if passage.is_running_text:
        return passage.text[passage.ends[index - 1] : passage.starts[index]]
    return usual_gap(passage.words[index - 1], passage.words[index])


def is_joined(normalized: Normalized, index: int) -> bool:
    """Whether there is such a token, and the one before it holds the modern form of both."""
    return 0 < index < len(normalized.chosen) and normalized.chosen[index].source == "joined"


def modern_pieces(normalized: Normalized, begin: int, end: int) -> Iterator[tuple[int, str, str]]:
    """Number, preceding gap and modern form of the tokens that have one. Lines keep their number."""
    passage, is_first, owes_line = normalized.passage, True, False
    for index in range(begin, end):
        gap = "" if is_first else gap_before(passage, index)
        if form := normalized.chosen[index].text:
            yield index, "\n" if owes_line and gap == " " else gap, form
            is_first, owes_line = False, owes_line and not gap
        else:
            owes_line |= "\n" in gap
        owes_line |= "\n" in passage.text[passage.starts[index] : passage.ends[index]]


def modern_between(normalized: Normalized, start: int, end: int) -> str:
    """A word that is broken over two stretches of the text belongs to the first."""
    starts = normalized.passage.starts
    first, last = bisect_left(starts, start), bisect_left(starts, end)
    if last == first + 1:  # As most boxes are.
        return normalized.chosen[first].text
    return "".join(gap + form for _, gap, form in modern_pieces(normalized, first, last))
