"""A reading put into the text, in the letters that the document uses."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from canon_fst.formats.source import Splice
from canon_fst.ocr.channel.confusions import Confusion
from canon_fst.ocr.channel.look import Trace
from canon_fst.ocr.correct.units import Unit
from canon_fst.ocr.letters import CLUSTER, SMALL_E, Letters

_UMLAUTS = dict(zip("äöü", "aou", strict=True))
# Where an s begins a syllable or a group of consonants, it is long. What was read as one of these was, too.
_AFTER_LONG_S, _LIKE_LONG_S = frozenset("aeiouäöüycptſs"), frozenset("fſlj")
_SS_FOR_SHARP_S = re.compile(r"\b(?:da[sſ]s\b|gro[sſ]{2}|lie[sſ]{2}|au[sſ]{2}er)")
_J_FOR_I, _CAPITAL_I = (re.compile(rf"\b{letter}[b-df-hk-tſ]") for letter in "JI")


class Typeface(NamedTuple):
    has_long_s: bool
    umlaut_mark: str
    """What follows the vowel of an umlaut, if that is not one character."""
    # How often the text has these, and what some prints and transcriptions have in their place.
    sharp_s: int
    ss_for_sharp_s: int
    capital_i: int
    j_for_i: int

    @classmethod
    def of(cls, text: str) -> "Typeface":
        umlauts = {
            "": sum(map(text.count, _UMLAUTS)),
            **{mark: text.count(mark) for mark in (SMALL_E, "\u0308")},
        }
        return cls(
            10 * text.count("ſ") > text.count("s"),
            max(umlauts, key=umlauts.__getitem__),
            text.count("ß"),
            len(_SS_FOR_SHARP_S.findall(text)),
            len(_CAPITAL_I.findall(text)),
            len(_J_FOR_I.findall(text)),
        )

    def with_habits_of(self, other: "Typeface") -> "Typeface":
        return self._replace(
            sharp_s=self.sharp_s + other.sharp_s,
            ss_for_sharp_s=self.ss_for_sharp_s + other.ss_for_sharp_s,
            capital_i=self.capital_i + other.capital_i,
            j_for_i=self.j_for_i + other.j_for_i,
        )

    def own_letters(self, printed: str) -> str:
        """A text that hardly ever has ß or I is taken to follow a convention."""
        printed = printed.replace("ß", "ss") if self.ss_for_sharp_s > 3 * self.sharp_s else printed
        return printed.replace("I", "J") if self.j_for_i > 2 + 8 * self.capital_i else printed

    def spell(self, letters: str, read: str, following: str) -> str:
        spelt = ""
        for letter, after in zip(letters, [*letters[1:], following], strict=False):
            if letter == "s" and self.has_long_s and after.isalpha():
                letter = "ſ" if after in _AFTER_LONG_S or _LIKE_LONG_S.intersection(read) else "s"
            elif letter in _UMLAUTS and self.umlaut_mark:
                letter = _UMLAUTS[letter] + self.umlaut_mark
            spelt += letter
        return spelt


def rewrite(
    text: str, unit: Unit, trace: Trace, confusions: Sequence[Confusion], letters: Letters, typeface: Typeface
) -> Iterator[Splice]:
    """An edit for each of the unit's spans that changes. Letters that were read right keep their form."""
    # For each symbol of the key: what it becomes, if that is something else, and what comes in before it.
    symbols = unit.key.replace("ſ", "s")
    replaced: dict[int, str] = {}
    inserted = [""] * (len(symbols) + 1)
    for number, position in trace:
        printed, read = confusions[number]
        printed = typeface.own_letters(printed)
        if printed == read:
            continue
        if not read:
            inserted[position] += printed
            continue
        places = [at for at in range(position, len(symbols)) if symbols[at] != " " or " " in read][
            : len(read)
        ]
        replaced |= dict.fromkeys(places, "") | {position: printed}
    results = [replaced.get(at, symbol) + inserted[at + 1] for at, symbol in enumerate(symbols)]
    results[0] = inserted[0] + results[0]

    position = 0
    for start, end in unit.spans:
        pieces = []
        for cluster in CLUSTER.findall(text, start, end):
            stop = position + len(letters.fold(cluster))
            old, new = symbols[position:stop], "".join(results[position:stop])
            following = "".join(results[stop:])[:1]
            if new == old:
                pieces.append(cluster)
            elif position not in replaced and len(old) == 1 and new.startswith(old):
                pieces.append(cluster + typeface.spell(new[1:], "", following))
            else:
                pieces.append(typeface.spell(new, unicodedata.normalize("NFC", cluster), following))
            position = stop
        if (corrected := "".join(pieces).strip()) != text[start:end]:
            yield Splice(start, end, corrected)
