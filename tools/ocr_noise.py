"""Clean text as made-up engines would read it, so that the judge meets more than the real ones."""

import math
import random
from collections.abc import Sequence

from canon_fst.formats.spacing import usual_gap
from canon_fst.ocr.channel.confusions import Confusion, Confusions, single_edits
from canon_fst.ocr.letters import SMALL_E
from canon_fst.ocr.train.training import LinePair

_COMPOUNDS, _BLIND_FROM = 0.04, 0.1
_VOWELS = set("aeiouäöüy")


def restyled(sentences: list[list[str]], chance: random.Random) -> list[list[str]]:
    """Some books have no ß. All have more rare compounds than the aligned sentences of a corpus do."""
    nouns = [word for sentence in sentences for word in sentence[1:] if word.istitle() and len(word) > 3]
    is_noun = set(nouns).__contains__

    def compounded(word: str) -> str:
        return chance.choice(nouns) + word.lower() if is_noun(word) and chance.random() < _COMPOUNDS else word

    sentences = [list(map(compounded, sentence)) for sentence in sentences]
    if chance.random() < 0.25:
        sentences = [[word.replace("ß", "ss") for word in sentence] for sentence in sentences]
    return sentences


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
    """Has some of the known confusions, a few of its own, and rare ones of every kind."""

    def __init__(
        self, known: Confusions, lines: Sequence[str], error_rate: float, chance: random.Random
    ) -> None:
        self._chance = chance
        edits = single_edits()
        rates = {confusion: rate * math.exp(chance.gauss(-0.5, 1.6)) for confusion, rate in known.items()}
        background = math.exp(chance.uniform(-2.5, 1.5))
        for confusion, rate in edits.items():
            is_plain = confusion.read.islower() or not confusion.read
            rate *= background * math.exp(chance.gauss(-1, 1.7)) * (1 if is_plain else 0.1)
            rates[confusion] = rates.get(confusion, 0) + rate
        text = "\n".join(lines)
        counts = {printed: text.count(printed) for printed in {confusion.printed for confusion in rates}}
        expected = sum(rate * counts[confusion.printed] for confusion, rate in rates.items())
        scale = error_rate * len(text.split()) / expected
        rates = {confusion: rate * scale for confusion, rate in rates.items()}
        if error_rate >= _BLIND_FROM and chance.random() < 0.5:
            # An engine that was not made for the type gets some sorts wrong most of the time.
            for confusion in chance.choices(
                list(known), [known[each] * counts[each.printed] for each in known], k=3
            ):
                rates[confusion] = chance.uniform(0.2, 0.8) * 0.4 ** (confusion.printed in ("e", "n", " "))
                if not confusion.printed:
                    rates[confusion] = 0.003
        self._rules: dict[str, tuple[list[Confusion], list[float]]] = {}
        for confusion, rate in rates.items():
            if confusion.read != SMALL_E:
                confusions, weights = self._rules.setdefault(confusion.printed, ([], []))
                confusions.append(confusion)
                weights.append(rate)
        self._totals = {printed: min(0.9, sum(weights)) for printed, (_, weights) in self._rules.items()}

    def read(self, lines: Sequence[str]) -> list[LinePair]:
        """Some lines go missing, as at the turn of a page, which leaves halves of words behind."""
        lost = self._chance.choice([0.01, 0.03, 0.08])
        return [(self._read(line), line) for line in lines if self._chance.random() > lost]

    def _read(self, line: str) -> str:
        pieces, position = [], 0
        # Errors come in clusters, where the print is poor.
        quality = self._chance.expovariate(1) * 0.6 + 0.4
        while position < len(line):
            for length in (3, 2, 1, 0):
                printed = line[position : position + length]
                if self._chance.random() < quality * self._totals.get(printed, 0):
                    pieces.append(self._chance.choices(*self._rules[printed])[0].read)
                    position += len(printed)
                    break
            else:
                pieces.append(line[position])
                position += 1
        return "".join(pieces)
