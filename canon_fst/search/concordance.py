"""From a position in a file to a line that people can read."""

import re
import sqlite3
import zlib

from canon_fst.search.blocks import unpack
from canon_fst.text.tokenizer import find_tokens

# Control signs in a text must not reach a terminal.
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
_LETTERS_PER_WORD = 40


def excerpt(
    database: sqlite3.Connection, file: int, first: int, last: int, context: int
) -> tuple[int, int, str, str, str]:
    """Start and end in the file, then left context, match and right context."""
    rows = database.execute(
        """SELECT first, text, spans FROM blocks WHERE file = :file AND first <= :high AND first >= (
            SELECT max(first) FROM blocks WHERE file = :file AND first <= :low) ORDER BY first""",
        {"file": file, "low": max(0, first - context), "high": last + context},
    ).fetchall()
    try:
        text, spans = unpack(tuple(row[1:] for row in rows))
    except zlib.error as error:
        raise sqlite3.DatabaseError(f"its text is damaged ({error})") from None
    first, last = first - rows[0][0], last - rows[0][0]
    (begin, _, start, _), (_, stop, _, end) = spans[first].tolist(), spans[last].tolist()
    low = int(spans[first - context, 0]) if first >= context else 0
    high = int(spans[last + context, 1]) if last + context < len(spans) else len(text)
    reach = context * _LETTERS_PER_WORD
    left, right = text[max(low, begin - reach) : begin], text[stop : min(high, stop + reach)]
    return start, end, _flat(left).lstrip(), _flat(text[begin:stop]), _flat(right).rstrip()


def _flat(text: str) -> str:
    pieces: list[str] = []
    position = 0
    if not text.isprintable():
        for word, start, end in zip(*find_tokens(text), strict=True):
            pieces += text[position:start], word
            position = end
    return _SPACES.sub(" ", "".join(pieces) + text[position:])


def page_at(database: sqlite3.Connection, file: int, start: int) -> str | None:
    query = "SELECT label FROM pages WHERE file = ? AND start <= ? ORDER BY start DESC LIMIT 1"
    return found[0] if (found := database.execute(query, [file, start]).fetchone()) else None
