"""OCR text cut into the units that are corrected as a whole.

The tokenizer would cut `Ha.us` and `no<` at their misread signs, so a unit runs from space to space.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from canon_fst.ocr.channel.confusions import as_symbols
from canon_fst.ocr.letters import MARKS, SMALL_E, Letters
from canon_fst.text.alphabet import ILLEGIBLE_SIGNS
from canon_fst.text.tokenizer import ADDRESS, HYPHENS

Span = tuple[int, int]

# Longer runs are garbage or a table's rule, and the bound keeps the search short.
LONGEST_UNIT = 50
_LETTER = f"[^\\W_]|[{MARKS}\ue000-\uf8ff{ILLEGIBLE_SIGNS}]"
# Signs that stand for a letter more often than for themselves, even at the edge of a word.
_LETTER_LIKE = re.compile(f"{_LETTER}|[<>{{}}|$^»«]")
# The marks between units that the language models know.
STOP = re.compile("[,.;:!?/]")
# Old prints set the virgule without spaces.
_CHUNK = re.compile(r"[(<\"]?(?:https?://|www\.)\S*|[^\s/]+")
_HYPHEN_AT_END = re.compile(rf"(?<=[^\W_]|[{MARKS}<])[.,'·]?(?:[{HYPHENS}]+(\w?)|[—–~])\W{{0,2}}$")
_CONJUNCTION = re.compile(r"[uvn][nu]n?d|odd?[ec]r|bzw|sowie|u")
_LEFT_ALONE = re.compile(
    "|".join(
        [
            ADDRESS,
            r".*(?:<.*>|\{.*\}|\\).*",  # Markup.
            r".*\d.*\d.*|\d.?|\d(?:te|ste|mal|fach).*|[IVXLCDM]+",  # Numbers and formulas.
            "[^a-zäöüß]*[A-ZÄÖÜ]{3}[^a-zäöüß]*",
            "(?i:[cdgjlmnstz]|qu)['’].*",  # `d'Alembert`, `g'wiß`.
        ]
    )
)
_GENITIVE = re.compile("(?<=\\w)['’][sſ]$")
_FOREIGN_LETTER = re.compile(f"[^\\W\\d_a-zA-ZäöüÄÖÜß]|(?!{SMALL_E})[{MARKS}\ue000-\uf8ff]")
_CACHED_CHUNKS = 50_000


class Unit(NamedTuple):
    key: str
    """The unit as the symbols that are searched. It ends in ſ if the text does."""
    spans: tuple[Span, ...]
    """One for each line, without the hyphen between them."""
    is_open: bool
    """Whether it may be corrected: numbers, capitals, accents and other scripts are not."""

    @property
    def start(self) -> int:
        return self.spans[0][0]

    @property
    def end(self) -> int:
        return self.spans[-1][1]


class UnitFinder:
    def __init__(self, letters: Letters) -> None:
        self._letters = letters
        self._core = lru_cache(_CACHED_CHUNKS)(self._find_core)

    def units(self, text: str) -> list[Unit]:
        """A word that a hyphen breaks at a line end is one unit."""
        units: list[Unit] = []
        broken: tuple[Span, ...] = ()
        for line in re.finditer(r"[^\r\n]+|(?<=\n)\r?\n|(?<=\r)\r", text):
            found = list(self._in_line(text, *line.span()))
            if broken and found and (whole := self._mended(text, broken, found[0])):
                units[-1] = whole
                del found[0]
                broken = self._broken_end(text, whole, line.end()) if not found else ()
            else:
                broken = ()
            if found:
                units += found
                broken = self._broken_end(text, found[-1], line.end())
        return units

    def _in_line(self, text: str, start: int, end: int) -> Iterator[Unit]:
        for chunk in _CHUNK.finditer(text, start, end):
            if len(chunk[0]) > 2 * LONGEST_UNIT:
                yield Unit("", (chunk.span(),), False)
            elif core := self._core(chunk[0]):
                key, first, last, is_open = core
                yield Unit(key, ((chunk.start() + first, chunk.start() + last),), is_open)

    def _find_core(self, chunk: str) -> tuple[str, int, int, bool] | None:
        """The key of a chunk without its punctuation, where that begins and ends, and whether it is open."""
        places = [found.start() for found in _LETTER_LIKE.finditer(chunk)]
        if not any(map(str.isalnum, chunk)):
            return None
        first, last = places[0], places[-1] + 1
        # A quotation mark that is next to punctuation is no letter.
        while chunk[last - 1] in "»«" and not chunk[last - 2].isalpha():
            places.pop()
            last = places[-1] + 1
        if _GENITIVE.search(chunk, first + 2, last):
            last -= 2
        key, is_open = self._key(self._letters.fold(chunk[first:last]))
        if chunk[last - 1] == "ſ" and key[-1] == "s" and chunk[last:] in ("", ",", ";"):
            key = key[:-1] + "ſ"
        # Square brackets are an editor's: `[sic]`, `vn[d]`.
        return key, first, last, is_open and "[" not in chunk and "]" not in chunk

    @staticmethod
    def _key(folded: str) -> tuple[str, bool]:
        is_open = (
            len(folded) <= LONGEST_UNIT
            and any(map(str.isalpha, folded))
            and not _FOREIGN_LETTER.search(folded)
            and not _LEFT_ALONE.fullmatch(folded)
        )
        return (as_symbols(folded) if is_open else folded), is_open

    @staticmethod
    def _broken_end(text: str, unit: Unit, line_end: int) -> tuple[Span, ...]:
        """The first part of a broken word. A speck after the hyphen may have been read as a letter."""
        start = unit.spans[-1][0]
        if line_end - start > 3 * LONGEST_UNIT:
            return ()
        hyphen = _HYPHEN_AT_END.search(text[start:line_end].rstrip())
        if not hyphen:
            return ()
        speck = [(start + hyphen.start(1), start + hyphen.end(1))] if hyphen[1] else []
        return (*unit.spans[:-1], (start, min(unit.end, start + hyphen.start())), *speck)

    def _mended(self, text: str, broken: tuple[Span, ...], rest: Unit) -> Unit | None:
        """`Sachſen-⏎Weimar` and `Ein-⏎und` are two units."""
        if rest.key[:1].isupper() or _CONJUNCTION.fullmatch(rest.key) or not rest.key:
            return None
        return self.joined(text, (*broken, *rest.spans)) if len(broken) < LONGEST_UNIT else None

    def key_of(self, word: str) -> str:
        """Empty if the word is none that can be corrected."""
        core = self._core(word) if len(word) <= LONGEST_UNIT and len(word.split()) == 1 else None
        return core[0].replace("ſ", "s") if core and core[3] else ""

    def joined(self, text: str, spans: tuple[Span, ...]) -> Unit:
        key, is_open = self._key("".join(self._letters.fold(text[start:end]) for start, end in spans))
        return Unit(key, spans, is_open)
