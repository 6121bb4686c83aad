"""A token's letters: transliteration, search keys and capitals."""

import re
import unicodedata

import cython

from canon_fst.fst.kbest import KBest, Machine
from canon_fst.text.alphabet import (
    ANY_CASE,
    APOSTROPHES,
    ILLEGIBLE_SIGNS,
    LATIN_RANGES,
    LOWER,
    MARK_RANGES,
    UPPER,
    character_class,
)

_LATIN, _MARKS = character_class(*LATIN_RANGES), character_class(*MARK_RANGES)
_LATIN_RUN = re.compile(f"[{_LATIN}][{_LATIN}{_MARKS}]*")
# One word inside a token: Latin letters with their apostrophes and gaps.
WORD = re.compile(
    f"[{ILLEGIBLE_SIGNS}]*[{_LATIN}](?:[{_LATIN}{_MARKS}{APOSTROPHES}{ILLEGIBLE_SIGNS}]|[?_]+(?=[{_LATIN}]))*"
)
# Most words have no others, and are spared the search.
_USUAL_OLD_LETTERS = ("ſ", "a\u0364", "o\u0364", "u\u0364")


class Speller:
    def __init__(self, transliterator: Machine, key_maker: Machine) -> None:
        self._transliterator = KBest([transliterator])
        self._key_maker = KBest([key_maker])
        self._usual_letters = [(old, self._transliterate_run(old)) for old in _USUAL_OLD_LETTERS]

    def transliterate(self, text: str) -> str:
        """Only Latin letters change, so that other scripts keep even their normalization form."""
        if text.isascii() or is_plain(text):
            return text
        usual: str = text
        for old, new in self._usual_letters:
            usual = usual.replace(old, new)
        if is_plain(usual):
            return usual
        if _LATIN_RUN.fullmatch(text):
            return self._transliterate_run(text)
        return _LATIN_RUN.sub(lambda run: self._transliterate_run(run[0]), text)

    def _transliterate_run(self, run: str) -> str:
        return unicodedata.normalize("NFC", _apply(self._transliterator, run) or run)

    def key(self, word: str) -> str:
        """The search key of a transliterated word; empty if it has a letter that no key can hold."""
        return word.lower() if is_plain(word) else _apply(self._key_maker, word)


def is_plain(word: str) -> bool:
    """Whether it has only today's German letters. Compiled, this loop is faster than a pattern."""
    letter: cython.Py_UCS4
    for letter in word:  # noqa: SIM110
        if not ("a" <= letter <= "z" or "A" <= letter <= "Z" or letter in "äöüÄÖÜß"):
            return False
    return True


def _apply(search: KBest, text: str) -> str:
    text = unicodedata.normalize("NFD", text)
    hits = search.best(text, max_extractions=100 * len(text) + 100)
    return hits[0][0] if hits else ""


def recase(modern: str, original: str) -> str:
    """A lower-case `modern` with the capitals of `original`. `GOtt` and `DJe` get one capital."""
    if not original[:1].isupper() and original[:1].isalpha():
        return modern
    # Old type had no capital ß.
    if original.replace("ß", "").isupper() and sum(map(str.isupper, original)) > 1:
        return modern.upper()
    if original[:1].isupper():
        return modern[:1].upper() + modern[1:]
    return modern


def case_of(word: str, is_first: bool) -> str:
    """At the start of a sentence, and in a word of capitals, a capital says nothing."""
    if not word[:1].isupper():
        return LOWER
    return ANY_CASE if is_first or word[1:2].isupper() else UPPER


def spelling_of(token: str) -> str:
    """A token without the differences that never matter: case, Unicode composition and stray spaces."""
    return unicodedata.normalize("NFC", token).strip().lower()
