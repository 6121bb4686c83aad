"""What the lexicon knows of a key."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path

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


@dataclass(frozen=True)
class Entry:
    kind: Kind
    tags: tuple[tuple[str, float], ...]
    """STTS tags with their shares, commonest first."""

    @cached_property
    def capital_share(self) -> float:
        return sum(share for tag, share in self.tags if tag in NOUN_TAGS)

    @cached_property
    def is_word(self) -> bool:
        return self.kind is Kind.WORD

    @cached_property
    def is_only_seen(self) -> bool:
        return self.kind in (Kind.SEEN, Kind.OLD, Kind.OBSOLETE)

    @cached_property
    def tag(self) -> str:
        return self.tags[0][0] if self.tags else ""

    @cached_property
    def is_article(self) -> bool:
        """Whether the word usually announces a common noun."""
        return self.tag in _ARTICLE_TAGS

    @cached_property
    def is_function_word(self) -> bool:
        return not self.tag.startswith(("N", "ADJ", "VV", "FM"))

    @cached_property
    def is_mostly_noun(self) -> bool:
        return self.capital_share >= _NOUN

    def may_have_other_case(self, is_upper: bool) -> bool:
        return self.capital_share < 1 - _NOUN if is_upper else self.capital_share > _NO_NOUN

    def to_line(self) -> str:
        return "\t".join([self.kind, *(f"{tag} {share:g}" for tag, share in self.tags)])

    @classmethod
    def from_line(cls, line: str) -> "Entry":
        kind, *tags = line.split("\t")
        return cls(Kind(kind), tuple((tag, float(share)) for tag, share in map(str.split, tags)))


class Lexicon:
    def __init__(self, machine: Machine, entries: Path) -> None:
        self.machine = machine
        self._lines = entries.read_text("utf-8").splitlines()
        self._entries: dict[int, Entry] = {}

    def look_up(self, key: str) -> tuple[Entry | None, float]:
        """The entry of a key that is listed whole, and its cost: minus the log of its frequency."""
        label, cost = self.machine.last_arc_after(key)
        if label < FIRST_ENTRY:
            return None, cost
        if (entry := self._entries.get(label)) is None:
            entry = self._entries[label] = Entry.from_line(self._lines[label - FIRST_ENTRY])
        return entry, cost - ENTRY_SURCHARGE
