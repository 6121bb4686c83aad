"""What a token may stand for, out of context."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from canon_fst.fst.arrays import read_archive
from canon_fst.fst.kbest import Machine
from canon_fst.model.folder import Model
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import Kind, Lexicon
from canon_fst.ocr.channel.beam import Beam
from canon_fst.ocr.channel.confusions import (
    MARK_COSTS,
    WORD_LETTERS,
    Confusion,
    Confusions,
    misreadings,
    single_misreadings,
)
from canon_fst.ocr.suggest.patterns import Patterns

WORD = re.compile(r"[^\W_]+\u0364?(?:(?<=\u0364)[^\W_]+)*")
_PARTS = re.compile(r"([A-Za-zÄÖÜäöüß]+)|.")
# `GOtt`, `Kunſt-werk` and `Kunſt-Werk` are how old prints have them.
_DOUBLE_CAPITAL = re.compile("[A-ZÄÖÜ]{2}[a-zäöüß]+")
_HYPHENATED = re.compile(r"\w{3,}(?:-\w{3,})+")
# The share of words that no lexicon has, before a profile has seen the document.
UNKNOWN_COST = 4.0
_SEEN_COST, _INNER_CAPITAL_COST, _FINAL_LONG_S_COST = 2.0, 6.0, 4.0
# Beyond this a reading is a guess, and garbage would take long to search.
_DEAREST, _DEAREST_PER_LETTER = 21.0, 1.9
_CACHED_TYPES = 30_000

Trace = tuple[tuple[int, int], ...]
"""Pairs of a rule's number and its position."""


class Limits(NamedTuple):
    most: int
    margin: float
    """How much dearer than the token as it stands a reading may be."""
    beam: float
    width: int


FIRST_LOOK, SECOND_LOOK = Limits(6, 5.5, 10.0, 12), Limits(6, 4.0, 12.5, 24)


class WordReading(NamedTuple):
    printed: str
    modern: str
    """In lower case, with LINK in compounds. Empty for a word that the lexicon lacks."""
    confusions: Trace
    patterns: Trace
    cost: float
    """Of the words and marks, without confusions and patterns."""


class ReadingSearch:
    def __init__(self, model: Model, confusions: Confusions, patterns: Patterns) -> None:
        self.confusions, self.patterns = list(confusions), list(patterns)
        self.confusion_costs = [-math.log(chance) for chance in confusions.values()]
        self.pattern_costs = list(patterns.values())
        self.numbers = {confusion: number for number, confusion in enumerate(confusions)}
        layout = read_archive(model.file("lexicon.far"))["lexicon"]
        self.lexicon = Lexicon(Machine(*layout), model.file("entries.tsv"))
        self._first, self._second = (
            Beam(layout, WORD_LETTERS, MARK_COSTS, self.confusions, self.patterns) for _ in range(2)
        )
        self._first.set_costs(self.confusion_costs, self.pattern_costs)
        self._german, self._foreign = (load_kenlm(model.ngram_file(name)) for name in ("german", "foreign"))
        self.letter_costs = lru_cache(_CACHED_TYPES)(self._letter_costs)
        self.readings = lru_cache(_CACHED_TYPES)(self._readings)

    def _letter_costs(self, word: str) -> tuple[float, float]:
        """As a German word, and as a name or a foreign word."""
        letters = " ".join(word.lower())
        return -LN_10 * self._german.score(letters), -LN_10 * self._foreign.score(letters)

    def unknown(self, key: str) -> WordReading:
        """The token as it stands, whether or not the lexicon has its parts."""
        printed, cost = key.replace("ſ", "s"), _FINAL_LONG_S_COST * key.endswith("ſ")
        for part in _PARTS.finditer(printed):
            if word := part[1]:
                entry, listed = self.lexicon.look_up(word.lower())
                spelt = min(self.letter_costs(word)) + UNKNOWN_COST
                # A whole token that is listed has a reading of its own.
                is_initial = _DOUBLE_CAPITAL.fullmatch(word)
                is_seen = entry and (entry.kind is Kind.SEEN or word != printed or is_initial)
                cost += min(spelt, listed + _SEEN_COST) if is_seen else spelt
                if len(word) > 1 and not (word[1:].islower() or (is_seen and is_initial)):
                    cost += _INNER_CAPITAL_COST
            else:
                cost += MARK_COSTS[part[0]]
        return WordReading(printed, "", (), (), cost)

    def _readings(self, key: str) -> list[WordReading]:
        """The first is that of an unknown word."""
        return self._search(self._first, key, FIRST_LOOK, self.pattern_costs)

    def second_readings(
        self, keys: Sequence[str], confusion_costs: list[float], pattern_costs: list[float]
    ) -> list[list[WordReading]]:
        """A wider search, under a document's own costs."""
        self._second.set_costs(confusion_costs, pattern_costs)
        return [self._search(self._second, key, SECOND_LOOK, pattern_costs) for key in keys]

    def _search(self, beam: Beam, key: str, limits: Limits, pattern_costs: list[float]) -> list[WordReading]:
        count, margin, spread, width = limits
        found = [self.unknown(key)]
        token, cost = found[0].printed, found[0].cost
        for fields in beam.readings(token, 1, 0, cost + margin, spread, width):
            found.append(kept := WordReading(*fields))
            cost = min(cost, kept.cost + sum(pattern_costs[number] for number, _ in kept.patterns))
        if len(token) > 1:
            cutoff = min(cost + margin, _DEAREST + _DEAREST_PER_LETTER * len(token))
            cutoff += _FINAL_LONG_S_COST * key.endswith("ſ")
            changed = map(
                WordReading._make, beam.readings(token, count, 2 + len(token) // 6, cutoff, spread, width)
            )
            is_old_style = _DOUBLE_CAPITAL.fullmatch(token) or (
                len(found) > 1 and _HYPHENATED.fullmatch(token)
            )
            found += [
                reading
                for reading in changed
                if _changes_words(token, reading.printed)
                and not (is_old_style and _bare(reading.printed) == _bare(token))
            ]
        if key.endswith("ſ"):
            found[1:] = [
                reading._replace(cost=reading.cost + _FINAL_LONG_S_COST * reading.printed.endswith("s"))
                for reading in found[1:]
            ]
        return found

    def joined_readings(self, key: str, may_be_misread: bool, cutoff: float) -> list[WordReading]:
        """As one word, without the spaces in `key`."""
        space, whole = self.numbers[Confusion("", " ")], key.replace(" ", "")
        gaps = tuple((space, at) for at, sign in enumerate(key) if sign == " ")
        places = [at for at, sign in enumerate(key + ".") if sign != " "]
        cutoff -= self.confusion_costs[space] if gaps else 0
        found = map(
            WordReading._make, self._first.readings(whole, 3, may_be_misread, cutoff, *FIRST_LOOK[2:])
        )
        return [
            reading._replace(confusions=(*gaps, *((number, places[at]) for number, at in reading.confusions)))
            for reading in found
            if " " not in reading.printed
        ]

    def reading_as(self, key: str, word: str) -> WordReading:
        """`key` as a misreading of a word that the lexicon lacks."""
        token = key.replace("ſ", "s")
        runs = list(misreadings(word, token))
        if not all(confusion in self.numbers for confusion, _ in runs):
            runs = list(single_misreadings(word, token))
        if not all(confusion in self.numbers for confusion, _ in runs):
            return self.unknown(key)
        trace = tuple((self.numbers[confusion], position) for confusion, position in runs)
        return self.unknown(word)._replace(confusions=trace)


def _bare(word: str) -> str:
    return word.replace("-", "").lower()


def _changes_words(token: str, printed: str) -> bool:
    """Marks between words and beside them are left alone, unless they stand for letters."""
    if token.isalpha():
        return printed != token
    words = WORD.findall(token)
    return WORD.findall(printed) != words
