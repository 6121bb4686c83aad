"""Words that were torn apart, or broken at a line end without a hyphen that could be read."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from canon_fst.ocr.channel.confusions import STRAY_SPACE
from canon_fst.ocr.channel.estimate import Estimate
from canon_fst.ocr.channel.look import Found, WordReading
from canon_fst.ocr.channel.readings import ReadingSearch
from canon_fst.ocr.correct.units import LONGEST_UNIT, Unit, UnitFinder

# A word that is dearer than this may be a fragment.
_RARE_WORD = 11.5
# The most that a word costs which the text has elsewhere.
_WORD_OF_THE_TEXT = 12.0
_MOST_FRAGMENTS, _SHORT_FRAGMENT = 20, 3
_LOST_HYPHEN_COST, _RESERVE = 3.0, 1.0
# Old prints set these apart on purpose: `zu ſammen`, `dar auß`.
_LOOSE_PREFIXES = frozenset(["zu", "da", "dar", "hin", "her"])
# What may be left of a hyphen that was not read as one.
_LINE_GAP = re.compile(r"\S{0,2}[ \t]*(?:\r\n?|\n)[ \t]*")


class _Join(NamedTuple):
    gain: float
    size: int
    unit: Unit


class Joiner:
    """Makes one unit of neighbours that are likelier as one word. The judge still decides on the change."""

    def __init__(
        self, text: str, units: list[Unit], estimate: Estimate, finder: UnitFinder, reader: ReadingSearch
    ) -> None:
        self._text, self._units, self._finder, self._reader = text, units, finder, reader
        self._costs = {key: cost for key, _, cost in estimate.best_readings()}
        self._kept_costs = dict(zip(estimate.keys, estimate.word_costs[estimate.kept].tolist(), strict=True))
        self._space_cost = reader.confusion_costs[reader.numbers[STRAY_SPACE]]
        self._doubtful = {
            key
            for key, reading, cost in estimate.best_readings()
            if cost > _RARE_WORD or reading.confusions or not reading.modern or len(key) == 1
        }
        self.readings: dict[str, list[WordReading]] = {}
        """Of the new units that hold a space."""

    def units(self) -> Iterator[Unit]:
        index, join = 0, self._best_join(0)
        while index < len(self._units):
            following = self._best_join(index + 1)
            if join and not (following and following.gain > join.gain):
                self._add_readings(join.unit.key)
                yield join.unit
                index += join.size
                join = self._best_join(index)
            else:
                yield self._units[index]
                index, join = index + 1, following

    def _best_join(self, first: int) -> _Join | None:
        units, best = self._units, None
        if first + 1 >= len(units) or not units[first].is_open:
            return None
        key, spans, _ = units[first]
        is_doubtful, apart = key in self._doubtful, self._costs[key] - _RESERVE
        for last in range(first + 1, min(len(units), first + _MOST_FRAGMENTS)):
            unit = units[last]
            is_doubtful |= unit.key in self._doubtful
            if not (is_doubtful and unit.is_open and unit.key[0].islower()):
                break
            gap = self._text[spans[-1][1] : unit.start]
            if (
                gap == " "
                and last == first + 1
                and key.lower() in _LOOSE_PREFIXES
                and len(unit.key) > _SHORT_FRAGMENT
            ):
                break
            if gap == " ":
                key, spans = key + " ", (*spans[:-1], (spans[-1][0], unit.spans[0][1]), *unit.spans[1:])
            elif _LINE_GAP.fullmatch(gap):
                spans, apart = (*spans, *unit.spans), apart - _LOST_HYPHEN_COST
            else:
                break
            key, apart = (key + unit.key).replace("ſ", "s"), apart + self._costs[unit.key]
            if len(key) > LONGEST_UNIT:
                break
            cost = min((cost for _, cost in self._joined(key, last == first + 1, apart)), default=math.inf)
            # A letter-spaced word gets all its spaces at once, so further ones cost little.
            gain = apart - cost - (" " in key) * (self._space_cost + key.count(" ") - 1)
            if (
                gain > (best.gain if best else 0)
                and (joined := self._finder.joined(self._text, spans)).is_open
            ):
                best = _Join(gain, last + 1 - first, joined)
            # Only short fragments come in rows.
            if len(unit.key) > _SHORT_FRAGMENT:
                break
        return best

    def _joined(self, key: str, may_be_misread: bool, cutoff: float) -> Found:
        """Also as a word that only this text has."""
        found, whole = self._reader.joined_readings(key, may_be_misread, cutoff), key.replace(" ", "")
        if whole in self._kept_costs and all(reading.printed != whole for reading, _ in found):
            reading = self._reader.with_spaces(key, self._reader.as_printed(whole, ()))
            found.append((reading, min(self._kept_costs[whole], _WORD_OF_THE_TEXT)))
        return found

    def _add_readings(self, key: str) -> None:
        parts = key.split(" ")
        if len(parts) > 1 and key not in self.readings:
            apart = self._reader.unknown(key)
            if all(part in self._kept_costs for part in parts):
                apart = apart._replace(cost=sum(self._kept_costs[part] for part in parts))
            joined = self._joined(key, len(parts) == 2, apart.cost + _RESERVE)
            self.readings[key] = [apart, *(reading for reading, _ in joined)]
