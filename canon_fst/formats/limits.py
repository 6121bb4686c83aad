"""How much may be held at once. benchmarks/limits.py shows that files at these limits pass in 2 GB."""

import re
from typing import TYPE_CHECKING

from canon_fst.errors import CanonError

if TYPE_CHECKING:
    from canon_fst.formats.source import Source

# Bytes of one paragraph, sentence or row.
LONGEST_PART = 16_000_000
# Of a page, in bytes, or of a file that is read whole. A newspaper's page with its glyphs can have 30 MB.
LONGEST_PAGE = 50_000_000
# Characters of its text. Correcting a line takes 200 bytes for each.
LONGEST_PAGE_TEXT = 4_000_000
# Characters of the reading text of pages in several files.
LONGEST_BOOK = 50_000_000
# Each becomes some objects, which take up to 700 bytes together.
MOST_ITEMS = 2_000_000
# A word may run on into the next page, so several are in hand.
MOST_ON_PAGE = 1_000_000
_ATTRIBUTES_IN_ITEM = 4
_COUNTED_AT_ONCE = 100_000

_TEXT = re.compile(
    r""">(?!\s{0,200}+<)([^<]++)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)|CONTENT\s*+=\s*+(?:"([^"]*+)|'([^']*+))""",
    re.DOTALL,
)
# Some readers keep a number for each character, so a long word counts as several.
_WORD = re.compile(r"\w{1,12}+|\S|\s{12}(?!\s{0,200}+\Z)")


def too_long(name: str, line: int, most: int, unit: str) -> CanonError:
    return CanonError(
        f"{name}:{line}: more than {most:,} bytes follow without the end of {unit}; split the document"
    )


def check_items(place: str, count: int, most: int | None = None) -> None:
    if count > (most := most or MOST_ITEMS):
        raise CanonError(
            f"{place}: more than {most:,} words, signs and elements would have to be held at once; "
            "split the document, or its longest paragraph or page"
        )


def check_markup(source: "Source", most: int | None = None) -> None:
    """Before it is parsed. No item is shorter than a character, so most sources need no counting."""
    if len(source.text) > (most or MOST_ITEMS):
        check_items(f"{source.name}:{max(1, source.first_line)}", items_in(source.text), most)


def items_in(markup: str) -> int:
    """Its elements, words and signs, and a share of its attributes. Counting stops beyond the limit."""
    count = markup.count("<") - markup.count("</") + markup.count("=") // _ATTRIBUTES_IN_ITEM
    for text in _TEXT.finditer(markup):
        if count > MOST_ITEMS:
            break
        start, end = text.span(text.lastindex or 0)
        for at in range(start, end, _COUNTED_AT_ONCE):
            count += len(_WORD.findall(markup, at, min(end, at + _COUNTED_AT_ONCE)))
    return count
