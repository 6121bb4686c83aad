"""Clean text as made-up engines would read it, so that the judge meets more than the real ones."""

import math
import random
import re
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from canon_fst.formats.spacing import usual_gap
from canon_fst.ocr.channel.confusions import Confusion, Confusions
from canon_fst.ocr.letters import SMALL_E
from canon_fst.ocr.train.training import LinePair
from grammars.ocr_channel import single_edits

_VOWELS = set("aeiouäöüy")
# Engines seldom read a capital or a mark for a small letter.
_SINGLE_EDITS = {
    confusion: rate * (1 if confusion.read.islower() or not confusion.read else 0.1)
    for confusion, rate in single_edits().items()
}
_SINGLES, _SINGLE_WEIGHTS = list(_SINGLE_EDITS), list(accumulate(_SINGLE_EDITS.values()))
# The shares of transcriptions that write ss for every ß, and I for every J before a consonant.
_WITHOUT_SHARP_S, _WITH_CAPITAL_I = 0.15, 0.3
_J_FOR_I = re.compile(r"\bJ(?=[b-df-hk-t])")
# An engine that was not made for the type gets a few sorts wrong most of the time.
_BLIND_FROM, _BLIND_SHARE, _BLIND_SORTS = 0.06, 0.4, 2
_EDITS_OF_AN_ENGINE = 150
# How many words are read in pieces, as letter-spaced ones are, and how many umlauts lose their dots.
_SPACED_WORDS, _LOST_DOTS = (0, 0, 0.002, 0.005), (0, 0, 0, 0.03, 0.15)
# How many lines go missing, as at the turn of a page, which leaves halves of words behind.
_LOST_LINES = (0, 0.01, 0.03, 0.08)


def restyled(lines: list[str], chance: random.Random) -> list[str]:
    if chance.random() < _WITHOUT_SHARP_S:
        lines = [line.replace("ß", "ss") for line in lines]
    if chance.random() < _WITH_CAPITAL_I:
        lines = [_J_FOR_I.sub("I", line) for line in lines]
    return lines


def typeset(words: Sequence[str], chance: random.Random) -> list[str]:
    """Lines of one width, with words broken before a consonant and a vowel."""
    width, lines, line, previous = chance.randint(38, 80), [], "", ""
    for word in words:
        gap = usual_gap(previous, word) if line else ""
        previous = word
        if gap and len(line) + len(word) >= width:
            cuts = [
                cut - (word[cut - 1 : cut + 1] in ("ch", "th", "st")) - (word[cut - 2 : cut + 1] == "sch")
                for cut in range(2, min(len(word) - 1, width - len(line) + 2))
                if word[cut + 1] in _VOWELS and word[cut] not in _VOWELS
            ]
            cut = cuts[-1] if cuts and cuts[-1] > 1 and word.isalpha() else 0
            lines.append(f"{line} {word[:cut]}-" if cut else line)
            line = word[cut:]
        else:
            line += gap + word
    return [*lines, line]


class Engine:
    """Has the known confusions at rates of its own, and some rare ones of every kind."""

    def __init__(self, known: Confusions, error_rate: float, chance: random.Random) -> None:
        self._chance, self._error_rate = chance, error_rate
        self._rates = {
            confusion: rate * chance.lognormvariate(-0.5, 1.5) for confusion, rate in known.items()
        }
        background = math.exp(chance.uniform(-3, 0.5)) * _SINGLE_WEIGHTS[-1] / _EDITS_OF_AN_ENGINE
        for confusion in chance.choices(_SINGLES, cum_weights=_SINGLE_WEIGHTS, k=_EDITS_OF_AN_ENGINE):
            self._rates[confusion] = self._rates.get(confusion, 0) + background * chance.lognormvariate(
                -1, 1.5
            )
        self._known = known

    def read(self, lines: Sequence[str]) -> list[LinePair]:
        lost = self._chance.choice(_LOST_LINES) * (len(lines) > 1)
        kept = [line for line in lines if self._chance.random() >= lost]
        if not self._error_rate:
            return [(line, line) for line in kept]
        self._fit_to("\n".join(lines))
        return [(self._read(line), line) for line in kept]

    def _fit_to(self, text: str) -> None:
        chance, count = self._chance, cache(text.count)
        expected = sum(rate * count(confusion.printed) for confusion, rate in self._rates.items())
        scale = self._error_rate * len(text.split()) / (expected or 1)
        rates = {confusion: rate * scale for confusion, rate in self._rates.items()}
        if self._error_rate >= _BLIND_FROM and chance.random() < _BLIND_SHARE:
            weights = [
                rate * (count(each.printed) + 1) * bool(each.printed) for each, rate in self._known.items()
            ]
            for confusion in chance.choices(list(self._known), weights, k=_BLIND_SORTS):
                rates[confusion] = chance.uniform(0.2, 0.8) * (0.2 if confusion.printed in "en " else 1)
        if lost_dots := chance.choice(_LOST_DOTS):
            rates |= {Confusion(*pair): lost_dots * chance.uniform(0.5, 1.5) for pair in ("äa", "öo", "üu")}
        self._spaced = chance.choice(_SPACED_WORDS)
        self._rules: dict[str, tuple[list[str], list[float]]] = {}
        for (printed, read), rate in rates.items():
            if read != SMALL_E:
                self._rules.setdefault(printed, ([], []))[0].append(read)
                self._rules[printed][1].append(rate)
        self._totals = {printed: min(0.9, sum(weights)) for printed, (_, weights) in self._rules.items()}

    def _read(self, line: str) -> str:
        chance, pieces, position = self._chance, [], 0
        # Errors come in clusters, where the print is poor.
        quality = chance.expovariate(1) * 0.6 + 0.4
        while position < len(line):
            for length in (3, 2, 1, 0):
                printed = line[position : position + length]
                if printed in self._totals and chance.random() < quality * self._totals[printed]:
                    pieces += chance.choices(*self._rules[printed])
                    position += len(printed)
                    break
            else:
                pieces.append(line[position])
                position += 1
        return " ".join(
            self._torn(word) if chance.random() < self._spaced else word
            for word in "".join(pieces).split(" ")
        )

    def _torn(self, word: str) -> str:
        return (
            "".join(sign + " " * (self._chance.random() < 0.25) for sign in word).strip()
            if word.isalpha()
            else word
        )
