"""One beam search through each lexicon, and what it finds."""

from typing import NamedTuple

from canon_fst.fst.arrays import Layout
from canon_fst.ocr.channel.beam import Beam
from canon_fst.ocr.channel.confusions import MARK_COSTS, WORD_LETTERS, Confusion
from canon_fst.ocr.suggest.patterns import Pattern

Trace = tuple[tuple[int, int], ...]
"""Pairs of a rule's number and its position."""


class Limits(NamedTuple):
    most: int
    margin: float
    """How much dearer than the token as it stands a reading may be."""
    beam: float
    width: int


class WordReading(NamedTuple):
    printed: str
    modern: str
    """In lower case, with LINK in compounds. Empty for a word that the lexicon lacks."""
    confusions: Trace
    patterns: Trace
    cost: float
    """Of the words and marks, without confusions and patterns."""


Found = list[tuple[WordReading, float]]
"""Each with all that it costs in the lexicon that gave it."""


class Look:
    """A search through both lexica, under one set of costs."""

    def __init__(
        self, printed: Layout, modern: Layout, confusions: list[Confusion], patterns: list[Pattern]
    ) -> None:
        self.printed = Beam(printed, WORD_LETTERS, MARK_COSTS, confusions, [])
        self.modern = Beam(modern, WORD_LETTERS, MARK_COSTS, confusions, patterns)

    def set_costs(self, confusion_costs: list[float], pattern_costs: list[float]) -> None:
        self._confusion_costs, self._pattern_costs = confusion_costs, pattern_costs
        self.printed.set_costs(confusion_costs, [])
        self.modern.set_costs(confusion_costs, pattern_costs)

    def find(self, beam: Beam, token: str, edits: int, cutoff: float, limits: Limits) -> Found:
        found = []
        for fields in beam.readings(token, limits.most, edits, cutoff, limits.beam, limits.width):
            cost = (reading := WordReading(*fields)).cost
            for number, _ in reading.confusions:
                cost += self._confusion_costs[number]
            for number, _ in reading.patterns:
                cost += self._pattern_costs[number]
            found.append((reading, cost))
        return found
