"""What the lexicon knows of a key."""

from enum import StrEnum
from pathlib import Path
from typing import Self

import cython

from canon_fst.fst.kbest import Machine
from canon_fst.text.alphabet import FIRST_ENTRY

# Keeps an entry's arc dearer than any role's, so that pushing the weights takes no notice of it.
ENTRY_SURCHARGE = 100.0
NOUN_TAGS = ("NN", "NE", "NNA")
_ARTICLE_TAGS = ("ART", "APPRART", "ADJA", "PPOSAT", "PDAT", "PIAT")
# The share of noun readings above which a word is plainly a noun, and below which it is plainly none.
_NOUN, _NO_NOUN = 0.9, 0.05


class Kind(StrEnum):
    WORD = "word"
    DOUBTFUL = "doubtful"
    """Marked as an older form of another word, or in no list that keeps to current spellings."""
    NAME = "name"
    SEEN = "seen"
    """Occurs in modern text, but in no dictionary: never the target of a change."""
    OLD = "old"
    """Some list has it, but in old prints it stands for another form (`saget`). Never a target either."""
    OBSOLETE = "obsolete"
    """Common in old prints and all but unknown today (`seyn`), so that it gives a text away as old."""

    __hash__ = str.__hash__  # An enum's own is Python code.


_ONLY_SEEN = (Kind.SEEN, Kind.OLD, Kind.OBSOLETE)


class Entry:
    """Entries are equal if their kind and tags are."""

    def __init__(
        self, kind: Kind, tags: tuple[tuple[str, float], ...], number: cython.Py_ssize_t = -1
    ) -> None:
        self.kind, self.tags = kind, tags
        """STTS tags with their shares, commonest first."""
        self.number = number
        """Its line in the table that it was read from."""
        self.is_word, self.is_only_seen = kind is Kind.WORD, kind in _ONLY_SEEN
        self.tag = tags[0][0] if tags else ""
        self.is_article = self.tag in _ARTICLE_TAGS
        """Whether the word usually announces a common noun."""
        self.is_function_word = not self.tag.startswith(("N", "ADJ", "VV", "FM"))
        self.capital_share = sum([share for tag, share in tags if tag in NOUN_TAGS])
        self.is_mostly_noun = self.capital_share >= _NOUN
        self._hash = hash((kind, tags))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Entry) and (self.kind, self.tags) == (other.kind, other.tags)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Entry({self.kind}, {self.tags})"

    def may_have_other_case(self, is_upper: bool) -> bool:
        return self.capital_share < 1 - _NOUN if is_upper else self.capital_share > _NO_NOUN

    def to_line(self) -> str:
        return "\t".join([self.kind, *(f"{tag} {share:g}" for tag, share in self.tags)])

    @classmethod
    def from_line(cls, line: str, number: int = -1) -> Self:
        kind, *tags = line.split("\t")
        return cls(Kind(kind), tuple((tag, float(share)) for tag, share in map(str.split, tags)), number)


class Lexicon:
    def __init__(self, machine: Machine, entries: Path) -> None:
        self.machine = machine
        self._lines = entries.read_text("utf-8").splitlines()
        self._entries: list[Entry | None] = [None] * len(self._lines)

    def look_up(self, key: str) -> tuple[Entry | None, float]:
        """The entry of a key that is listed whole, and its cost: minus the log of its frequency."""
        label, cost = self.machine.follow(key)
        if label < FIRST_ENTRY:
            return None, cost
        return self.entry(label - FIRST_ENTRY), cost - ENTRY_SURCHARGE

    def entry(self, number: cython.Py_ssize_t) -> Entry:
        if (entry := self._entries[number]) is None:
            entry = self._entries[number] = Entry.from_line(self._lines[number], number)
        return entry
