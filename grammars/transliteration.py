"""Appendix A.1: historical letters to modern ones, and modern letters to search keys. Both read NFD."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path

from unidecode import unidecode

from canon_fst.fst.strings import Fst, repeated
from canon_fst.io.tables import Row, read_table
from canon_fst.text.alphabet import KEY_LETTERS, LATIN_RANGES, MARK_RANGES

LETTERS_TABLE = Path(__file__).with_name("letters.tsv")
KEYS_TABLE = Path(__file__).with_name("keys.tsv")

# Letters of living alphabets that do not decompose. Names such as Søren and Wałęsa keep them.
_LIVING = "ßẞøØłŁđĐıħĦðÐþÞəƏ"
# Every step costs the same, so the cheapest path is the one with the longest matches.
_STEP = 1.0


def transliterator() -> Fst:
    """`Thuͤꝛ` → `Thür`. Accents and nasal bars stay; so does what neither the table nor Unidecode knows."""
    mapping = {letter: letter if letter in _LIVING else _ascii(letter) or letter for letter in _letters()}
    mapping |= {mark: mark for mark in _characters(MARK_RANGES)}
    mapping |= {old: unicodedata.normalize("NFD", new) for old, new in _read(LETTERS_TABLE)}
    return repeated((old, new, _STEP) for old, new in mapping.items())


def key_maker() -> Fst:
    """`Mañ` → `man~`: lower case, without the accents that German does not use."""
    mapping = {letter: _ascii(letter).lower() for letter in _letters() if _ascii(letter)}
    mapping |= dict.fromkeys(_characters(MARK_RANGES), "")
    for letter in KEY_LETTERS:
        mapping[unicodedata.normalize("NFD", letter)] = letter
        if len(letter.upper()) == 1:
            mapping[unicodedata.normalize("NFD", letter.upper())] = letter
    mapping |= dict(_read(KEYS_TABLE, KEY_LETTERS))
    return repeated((old, new, _STEP) for old, new in mapping.items())


def _ascii(letter: str) -> str:
    spelt = unidecode(letter)
    return spelt if spelt.isalpha() else ""


def _letters() -> Iterator[str]:
    return (letter for letter in _characters(LATIN_RANGES) if unicodedata.is_normalized("NFD", letter))


def _characters(ranges: tuple[tuple[int, int], ...]) -> Iterator[str]:
    return (chr(code) for first, last in ranges for code in range(first, last + 1))


def _read(path: Path, writes: str = "") -> Iterator[tuple[str, str]]:
    for row in read_table(path, ["old", "new", "name"]):
        new = _decode(row, "new")
        if writes and not set(new) <= set(writes):
            raise row.error(f"the column 'new' takes only {writes}")
        yield unicodedata.normalize("NFD", _decode(row, "old")), new


def _decode(row: Row, column: str) -> str:
    """Invisible characters are written as U+XXXX, set off by spaces; `-` is nothing."""
    try:
        return "".join(
            chr(int(item[2:], 16)) if item.startswith("U+") else item
            for item in row[column].split()
            if item != "-"
        )
    except (ValueError, OverflowError):
        raise row.error(f"'{row[column]}' is not a code point such as U+0364") from None
