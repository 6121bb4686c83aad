"""What a token may stand for, out of context."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache, partial
from heapq import nsmallest

from canon_fst.fst.arrays import read_archive
from canon_fst.fst.kbest import Machine
from canon_fst.model.folder import Model
from canon_fst.model.foreign import foreign_cost
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import Lexicon
from canon_fst.model.respelling import spaced
from canon_fst.ocr.channel.confusions import (
    MARK_COSTS,
    STRAY_SPACE,
    Confusion,
    Confusions,
    misreadings,
    single_misreadings,
)
from canon_fst.ocr.channel.look import Found, Limits, Look, Trace, WordReading
from canon_fst.ocr.channel.prints import PrintedWords
from canon_fst.ocr.suggest.patterns import Patterns

WORD = re.compile(r"[^\W_]+\u0364?(?:(?<=\u0364)[^\W_]+)*")
_PARTS = re.compile(r"([A-Za-zÄÖÜäöüß]+)|.")
# `GOtt`, `Kunſt-werk` and `Kunſt-Werk` are how old prints have them.
_DOUBLE_CAPITAL = re.compile("[A-ZÄÖÜ]{2}[a-zäöüß]+")
_HYPHENATED = re.compile(r"\w{3,}(?:-\w{3,})+")
# The share of words that no lexicon has, before a profile has seen the document.
UNKNOWN_COST = 4.0
# Of the unknown words, few are Latin or French.
_FOREIGN_COST = 2.0
_SEEN_COST, _INNER_CAPITAL_COST, _FINAL_LONG_S_COST = 2.0, 6.0, 4.0
# Beyond this a reading is a guess, and garbage would take long to search.
_DEAREST, _DEAREST_PER_LETTER = 21.0, 1.9
_CACHED_TYPES = 30_000

FIRST_LOOK, SECOND_LOOK = Limits(6, 7.0, 11.0, 14), Limits(6, 5.0, 12.0, 20)
_UNCHANGED = Limits(1, 0.0, 9.0, 8)
# The modern lexicon is slow to search through the patterns, so only the second look does, and only for
# what is at most so much dearer than the best printed word.
_RIVAL_MARGIN = 3.0
# A reading that is this much dearer than another change cannot win.
_SPREAD = 7.0
# Patterns that are dearer hardly ever apply, and only crowd the search.
_DEAREST_PATTERN = 9.5
# The grammar also mends misprints such as `uud`: those that an engine is this much likelier to make.
_MISPRINT_ODDS = 10
_JOINING = FIRST_LOOK._replace(most=3, width=10)
# A modern word is the token's own even if it is this much dearer than an unknown one.
_KEPT_MARGIN = 6.0
# For words that no lexicon has. The letters of a short one say too little.
_COMMON_CONFUSIONS, _MOST_RESPELLINGS, _SHORTEST_RESPELT = 40, 2, 5


class ReadingSearch:
    """Among the words that old prints have, and among today's words and compounds in any old spelling."""

    def __init__(
        self, model: Model, normalizer: Model, confusions: Confusions, patterns: Patterns, old_words: Patterns
    ) -> None:
        """The modern lexicon is that of `normalizer`. `old_words` are patterns of whole words."""
        self._old_words = {old[1:-1]: (modern[1:-1], cost) for (modern, old), cost in old_words.items()}
        self.confusions, self.patterns = list(confusions), list(patterns)
        self.confusion_costs = [-math.log(chance) for chance in confusions.values()]
        self.pattern_costs = list(patterns.values())
        self.numbers = {confusion: number for number, confusion in enumerate(confusions)}
        modern = read_archive(normalizer.file("lexicon.far"))["lexicon"]
        printed = read_archive(model.file("printed.far"))["lexicon"]
        self.lexicon = Lexicon(Machine(*modern), normalizer.file("entries.tsv"))
        self.printed_words = PrintedWords(model.file("printed.npy"))
        self._first, self._second = (Look(printed, modern, self.confusions, self.patterns) for _ in range(2))
        self._first.set_costs(self.confusion_costs, self.pattern_costs)
        self._old_letters = load_kenlm(model.ngram_file("printed-letters"))
        self._foreign_letters, self._name_letters = (
            load_kenlm(model.ngram_file(name)) for name in ("foreign", "names")
        )
        self.foreign_cost = partial(foreign_cost, model.archive("foreign")["words"])
        self.letter_costs = lru_cache(_CACHED_TYPES)(self._letter_costs)
        self.readings = lru_cache(_CACHED_TYPES)(self._readings)
        self._kept = lru_cache(_CACHED_TYPES)(self._find_kept)

    def _letter_costs(self, word: str) -> tuple[float, ...]:
        """As a word of old prints, as a foreign word, and as a name."""
        letters = spaced(word.lower())
        models = self._old_letters, self._foreign_letters, self._name_letters
        return tuple([-LN_10 * model.score(letters) for model in models])

    def unknown(self, printed: str) -> WordReading:
        """The token as it stands, whether or not the lexicon has its parts."""
        cost = 0.0
        for part in _PARTS.finditer(printed):
            if word := part[1]:
                entry, listed = self.lexicon.look_up(word.lower())
                spelt = (
                    min(*self.letter_costs(word), self.foreign_cost(word.lower()) + _FOREIGN_COST)
                    + UNKNOWN_COST
                )
                # A whole token that is listed has a reading of its own.
                is_initial = _DOUBLE_CAPITAL.fullmatch(word)
                is_seen = entry and (entry.is_only_seen or word != printed or is_initial)
                cost += min(spelt, listed + _SEEN_COST) if is_seen else spelt
                if len(word) > 1 and not (word[1:].islower() or (is_seen and is_initial)):
                    cost += _INNER_CAPITAL_COST
            else:
                cost += MARK_COSTS[part[0]]
        return WordReading(printed, "", (), (), cost)

    def _find_kept(self, token: str) -> Found:
        """The token as it stands: as an unknown word, and then as a modern one if it can be any."""
        unknown, key = self.unknown(token), token.lower()
        cutoff = min(unknown.cost, self.lexicon.look_up(key)[1]) + _KEPT_MARGIN
        found = self._first.find(self._first.modern, token, 0, cutoff, _UNCHANGED)
        if not found and key in self._old_words:
            modern, cost = self._old_words[key]
            cost = min(unknown.cost, cost + self.lexicon.look_up(modern)[1])
            found = [(WordReading(token, modern, (), (), cost), cost)]
        return [(unknown, unknown.cost), *found]

    def as_printed(self, word: str, trace: Trace) -> WordReading:
        printed, modern, _, patterns, cost = self._kept(word)[-1][0]
        return WordReading(printed, modern, trace, patterns, cost)

    def _readings(self, key: str) -> list[WordReading]:
        """The first is that of an unknown word."""
        return self._search(self._first, key, FIRST_LOOK)

    def second_readings(
        self, keys: Sequence[str], confusion_costs: list[float], pattern_costs: list[float]
    ) -> list[list[WordReading]]:
        """A wider search, under a document's own costs, and also for words that no lexicon has."""
        self._second.set_costs(confusion_costs, pattern_costs)
        numbers = nsmallest(_COMMON_CONFUSIONS, range(len(confusion_costs)), confusion_costs.__getitem__)
        common = [(number, *self.confusions[number], confusion_costs[number]) for number in numbers]
        common = [each for each in common if each[2] and (each[1].isalpha() or not each[1])]
        found = [self._search(self._second, key, SECOND_LOOK) for key in keys]
        return [[*listed, *self._respelt(key, common)] for key, listed in zip(keys, found, strict=True)]

    def _search(self, look: Look, key: str, limits: Limits) -> list[WordReading]:
        token, long_s_cost = key.replace("ſ", "s"), _FINAL_LONG_S_COST * key.endswith("ſ")
        kept = self._kept(token)
        found = [reading for reading, _ in kept]
        if len(token) > 1:
            own = min(cost for _, cost in (*kept, *look.find(look.printed, token, 0, math.inf, _UNCHANGED)))
            cutoff = long_s_cost + min(own + limits.margin, _DEAREST + _DEAREST_PER_LETTER * len(token))
            changed = self._changed(look, token, 2 + len(token) // 6, cutoff, limits)
            is_old_style = _DOUBLE_CAPITAL.fullmatch(token) or (
                len(kept) > 1 and _HYPHENATED.fullmatch(token)
            )
            found += [
                reading
                for reading, _ in changed
                if _changes_words(token, reading.printed)
                and not (is_old_style and _bare(reading.printed) == _bare(token))
            ]
        if long_s_cost:
            return [
                each._replace(cost=each.cost + long_s_cost * each.printed.endswith("s")) for each in found
            ]
        return found

    def _changed(self, look: Look, token: str, edits: int, cutoff: float, limits: Limits) -> Found:
        """The token itself may be among them."""
        listed = look.find(look.printed, token, edits, cutoff, limits)
        best = min((cost for each, cost in listed if each.confusions), default=math.inf)
        found = {
            each.printed: (self.as_printed(each.printed, each.confusions), cost)
            for each, cost in reversed(listed)
            if cost < best + _SPREAD
        }
        if look is self._second:
            cutoff = min(cutoff, listed[0][1] + _RIVAL_MARGIN) if listed else cutoff
            for each, cost in look.find(look.modern, token, edits, cutoff, limits):
                found.setdefault(each.printed, (each, cost))
        return list(found.values())

    def _respelt(self, key: str, common: list[tuple[int, str, str, float]]) -> list[WordReading]:
        """With one of the text's common misreadings undone, where the letters are the likelier for it."""
        token, options = key.replace("ſ", "s"), []
        for number, printed, read, cost in common if len(token) >= _SHORTEST_RESPELT else ():
            at = token.find(read)
            while at >= 0:
                word = token[:at] + printed + token[at + len(read) :]
                if word.isalpha() and word[1:].islower():
                    cost_of_letters = -LN_10 * self._old_letters.score(spaced(word.lower()))
                    options.append((cost + cost_of_letters + UNKNOWN_COST, word, ((number, at),)))
                at = token.find(read, at + 1)
        limit = min(cost for _, cost in self._kept(token))
        return [
            self.as_printed(word, trace)
            for cost, word, trace in sorted(options)[:_MOST_RESPELLINGS]
            if cost < limit
        ]

    def joined_readings(self, key: str, may_be_misread: bool, cutoff: float) -> Found:
        """As one word, without the spaces in `key`. The costs leave the spaces out."""
        whole, look = key.replace(" ", ""), self._first
        cutoff -= self.confusion_costs[self.numbers[STRAY_SPACE]] * (whole != key)
        found = look.find(look.printed, whole, may_be_misread, cutoff, _JOINING)
        found = [(self.as_printed(each.printed, each.confusions), cost) for each, cost in found]
        found = found or look.find(look.modern, whole, 0, cutoff, _UNCHANGED)
        return [(self.with_spaces(key, each), cost) for each, cost in found if " " not in each.printed]

    def with_spaces(self, key: str, reading: WordReading) -> WordReading:
        """A reading of `key` without its spaces, as one of `key`."""
        gaps = ((self.numbers[STRAY_SPACE], at) for at, sign in enumerate(key) if sign == " ")
        places = [at for at, sign in enumerate(key + ".") if sign != " "]
        return reading._replace(
            confusions=(*gaps, *((number, places[at]) for number, at in reading.confusions))
        )

    def reading_as(self, key: str, word: str) -> WordReading:
        """`key` as a misreading of a word that no search has found."""
        token = key.replace("ſ", "s")
        runs = list(misreadings(word, token))
        if not all(confusion in self.numbers for confusion, _ in runs):
            runs = list(single_misreadings(word, token))
        if not all(confusion in self.numbers for confusion, _ in runs):
            return self.unknown(token)
        trace = tuple((self.numbers[confusion], position) for confusion, position in runs)
        return self.as_printed(word, trace)


def worth_searching(patterns: Patterns, confusions: Confusions) -> Patterns:
    """Of the grammar's patterns. Whole words are looked up instead."""
    return {
        pattern: cost
        for pattern, cost in patterns.items()
        if cost < _DEAREST_PATTERN and not pattern.is_whole_word
        if confusions.get(Confusion(*pattern), 0) < _MISPRINT_ODDS * math.exp(-cost)
    }


def _bare(word: str) -> str:
    return word.replace("-", "").lower()


def _changes_words(token: str, printed: str) -> bool:
    """Marks between words and beside them are left alone, unless they stand for letters."""
    if token.isalpha():
        return printed != token
    words = WORD.findall(token)
    return WORD.findall(printed) != words
