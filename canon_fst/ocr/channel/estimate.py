"""Which misreadings, patterns and words a text has, by expectation maximization over its types.

A type is always judged by what the other types show. Otherwise a name that recurs would make its own
misreading look common, and a misreading that recurs would vouch for itself as a word.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from canon_fst.ocr.channel.confusions import MARK_COSTS
from canon_fst.ocr.channel.library import Library
from canon_fst.ocr.channel.look import Trace, WordReading
from canon_fst.ocr.channel.readings import UNKNOWN_COST, ReadingSearch
from canon_fst.text.alphabet import LINK

Array = np.ndarray

_EDGE_MARKS = "".join(MARK_COSTS)
# How many words the lexicon's frequencies count for beside the text's own, and their least share.
_LEXICON_WORDS, _LEXICON_SHARE = 3000, 0.4
# The library knows best how a word was printed, but only the modern lexicon reaches rare words.
_LIBRARY_SHARE = 0.7
# How many words the expected share of unknown words counts for.
_PRIOR_WORDS = 100
# Taken from the uses of each rule: so much, and more for each unit of cost beyond that of a likely rule.
_RULE_DISCOUNT, _LIKELY_RULE, _DOUBT = 0.5, 8.0, 0.4
# Added to a rule's chances, so that a few uses in a short text do not make it the rule.
_UNUSED_CONFUSION_CHANCES, _UNUSED_PATTERN_CHANCES = 50, 5
# Taken from a word's count in the text, so that faint shares of other types do not vouch for it.
_WORD_DISCOUNT = 0.3
# A type recurs if it comes this many times as often as its words are expected to.
_EXPECTED_LEEWAY = 3
# How steeply repeats count against a reading that changes the type, and against one that keeps it.
_REPEATED_MISREADING, _REPEATED_WORD = 3, 1.5
# The repeats that a misreading has at little cost: so many for each expected use, and so many anyway.
_FREE_REPEATS_PER_USE, _FREE_REPEATS = 2, 0.7


class Rates(NamedTuple):
    """Of a set of rules, in one text."""

    uses: Array
    chances: Array
    """How often each could have applied."""
    scale: float
    """How much commoner they are, all in all, than was expected."""


class _Substitutions:
    """Confusions or patterns, with the readings that use each."""

    def __init__(
        self, sources: Sequence[str], costs: Sequence[float], traces: Sequence[Trace], fewest_chances: int
    ) -> None:
        self._sources = list(dict.fromkeys(sources))
        numbers = {source: number for number, source in enumerate(self._sources)}
        self._source_of = np.array([numbers[source] for source in sources], dtype=int)
        self._prior, self._fewest_chances = np.exp(-np.array(costs)), fewest_chances
        # An unlikely rule needs more evidence, or k→e would take the place of the pattern k:c with c→e.
        self._discounts = _RULE_DISCOUNT + _DOUBT * np.maximum(np.array(costs) - _LIKELY_RULE, 0)
        self.lengths = np.fromiter(map(len, traces), int, len(traces))
        self._readings = np.repeat(np.arange(len(traces)), self.lengths)
        self._rules = np.array([rule for trace in traces for rule, _ in trace], dtype=int)
        self.prior_costs = self._sum(np.array(costs)[self._rules])

    def _sum(self, values: Array) -> Array:
        return np.bincount(self._readings, values, len(self.lengths)).astype(float)

    def chances(self, text: str) -> Array:
        return np.array([text.count(source) for source in self._sources], dtype=int)[self._source_of]

    def rates(self, weights: Array, chances: Array) -> Rates:
        uses = np.bincount(self._rules, weights[self._readings], len(self._prior))
        return Rates(uses, chances, (uses.sum() + 1) / (self._prior @ chances + 1))

    def costs(self, rates: Rates, rules: Array | slice = slice(None), own: Array | float = 0) -> Array:
        """The prior fades as a rule's chances go by unused."""
        expected, chances = rates.scale * self._prior[rules], rates.chances[rules]
        seen = np.maximum(rates.uses[rules] - own - self._discounts[rules], 0) / (
            chances + self._fewest_chances
        )
        return -np.log(np.clip(seen + expected / (1 + chances * expected), 1e-30, 1))

    def reading_costs(self, rates: Rates, weights: Array) -> Array:
        return self._sum(self.costs(rates, self._rules, weights[self._readings]))


class Estimate:
    """The readings of all types as arrays, a row each. Rows of one type are together."""

    def __init__(
        self,
        reader: ReadingSearch,
        readings: Mapping[str, Sequence[WordReading]],
        counts: Mapping[str, int],
        known_words: Mapping[str, int],
        stops: str,
    ) -> None:
        """`stops` is the text's punctuation, which is no part of any type but can be misread too."""
        self._stops = stops
        self.keys = list(counts)
        self.readings = rows = list(chain.from_iterable(readings[key] for key in self.keys))
        sizes = np.array([len(readings[key]) for key in self.keys], dtype=int)
        self.firsts = np.cumsum(sizes) - sizes
        self.rows = {
            key: range(first, first + size)
            for key, first, size in zip(self.keys, self.firsts.tolist(), sizes.tolist(), strict=True)
        }
        self.type_of = np.repeat(np.arange(len(sizes)), sizes)
        self._type_counts = np.array(list(counts.values()), dtype=float)
        self.counts, self.total = self._type_counts[self.type_of], sum(counts.values())
        printed, modern, confusions, patterns, costs = zip(*rows, strict=True) if rows else [()] * 5
        self.confusions = _Substitutions(
            [each.printed for each in reader.confusions],
            reader.confusion_costs,
            confusions,
            _UNUSED_CONFUSION_CHANCES,
        )
        self.patterns = _Substitutions(
            [each.modern for each in reader.patterns], reader.pattern_costs, patterns, _UNUSED_PATTERN_CHANCES
        )
        self.is_change = self.confusions.lengths > 0
        self.is_unknown = np.array([not word for word in modern], dtype=bool)
        self.lexicon_costs = np.array(costs, dtype=float)

        self.words = [word if word.isalpha() else word.strip(_EDGE_MARKS) for word in printed]
        self._edge_costs = np.array(
            [
                0 if len(word) == len(whole) else _edge_cost(whole, word)
                for word, whole in zip(self.words, printed, strict=True)
            ]
        )
        numbers: dict[str, int] = {}
        self._word_of = np.array([numbers.setdefault(word, len(numbers)) for word in self.words], dtype=int)
        self.library = Library(reader.printed_words, list(numbers), known_words)
        self.works = self.library.works[self._word_of]
        self.known_counts = self.library.known_counts[self._word_of]
        # A token's counts go to its modern word, if it has one, and not also to the unknown word.
        has_modern = self.by_type(np.add, (~self.is_change & ~self.is_unknown).astype(int)) > 0
        self._is_counted = self.is_change | ~self.is_unknown | ~has_modern

        self.confusion_costs, self.pattern_costs = self.confusions.prior_costs, self.patterns.prior_costs
        self.other_counts, self.unknown_cost = np.zeros(len(rows)), UNKNOWN_COST
        self._weigh()

    def improve(self, rounds: int) -> None:
        # The text changes too little from round to round to count the rules' chances again.
        best = [self.readings[row] for row in self.best.tolist()]
        counts = self._type_counts.astype(int).tolist()
        printed = "".join([f"{each.printed} " * count for each, count in zip(best, counts, strict=True)])
        # Patterns are counted by type: `daß` says no more about other words for being common.
        modern = "".join([f"^{reading.modern}$" for reading in best if reading.modern]).replace(LINK, "")
        chances = self.confusions.chances(printed + self._stops), self.patterns.chances(modern)
        for _ in range(rounds):
            self._count(self.shares, *chances)

    def _count(self, shares: Array, confusion_chances: Array, pattern_chances: Array) -> None:
        weights = shares * self.counts
        self.confusion_rates = self.confusions.rates(weights, confusion_chances)
        self.confusion_costs = self.confusions.reading_costs(self.confusion_rates, weights)
        self.pattern_rates = self.patterns.rates(shares, pattern_chances)
        self.pattern_costs = self.patterns.reading_costs(self.pattern_rates, shares)
        self.library.fit(np.bincount(self._word_of, weights))
        own = np.where(self.is_change, weights, self.by_type(np.add, weights * ~self.is_change))
        self.other_counts = np.maximum(np.bincount(self._word_of, weights)[self._word_of] - own, 0)
        unknown = weights @ self.is_unknown + _PRIOR_WORDS * np.exp(-UNKNOWN_COST)
        self.unknown_cost = -np.log(unknown / (self.total + _PRIOR_WORDS))
        self._weigh()

    def _weigh(self) -> None:
        alone = self.lexicon_costs - self._edge_costs + self.pattern_costs
        alone += self.is_unknown * (self.unknown_cost - UNKNOWN_COST)
        self.modern_costs = alone
        self.library_chances = self.library.chances()[self._word_of] * self._is_counted
        prior = (1 - _LIBRARY_SHARE) * np.exp(-alone) + _LIBRARY_SHARE * self.library_chances
        share = (1 - _LEXICON_SHARE) * self.total / (self.total + _LEXICON_WORDS)
        in_text = self._is_counted * np.maximum(self.other_counts - _WORD_DISCOUNT, 0) / max(self.total, 1)
        chance = np.maximum((1 - share) * prior + share * in_text, 1e-200)
        self.word_costs = self._edge_costs - np.log(chance)
        costs = self.word_costs + self.confusion_costs
        # A word that has come once is likely to come again. A misreading is less so.
        expected = self.total * np.exp(-costs)
        expected_as_read = self.by_type(np.add, expected * ~self.is_change)
        repeats = np.maximum(self.counts - 1 - _EXPECTED_LEEWAY * expected_as_read, 0)
        free_repeats = _FREE_REPEATS_PER_USE * expected + _FREE_REPEATS
        self.repeat_costs = np.where(
            self.is_change,
            _REPEATED_MISREADING * np.log1p(repeats / free_repeats),
            _REPEATED_WORD * np.log1p(repeats),
        )
        self.costs = costs + self.repeat_costs
        lowest = self.by_type(np.minimum, self.costs)
        odds = np.exp(lowest - self.costs)
        self.shares = odds / self.by_type(np.add, odds)
        self.best = self.cheapest(self.costs)
        """The likeliest row of each type."""
        self.kept = self.cheapest(np.where(self.is_change, np.inf, self.costs))
        """The likeliest of those that change nothing."""

    def cheapest(self, costs: Array) -> Array:
        rows = np.flatnonzero(costs == self.by_type(np.minimum, costs))
        return rows[np.unique(self.type_of[rows], return_index=True)[1]]

    def by_type(self, operation: np.ufunc, values: Array) -> Array:
        """For each row, the sum or the least of its type's values."""
        return operation.reduceat(values, self.firsts)[self.type_of] if len(values) else values

    def best_readings(self) -> Iterator[tuple[str, WordReading, float]]:
        for key, row, cost in zip(self.keys, self.best.tolist(), self.costs[self.best].tolist(), strict=True):
            yield key, self.readings[row], cost

    @property
    def error_rate(self) -> float:
        """The share of tokens that seem misread."""
        return float((self.shares * self.counts) @ self.is_change) / max(self.total, 1)


def _edge_cost(whole: str, word: str) -> float:
    return sum(MARK_COSTS[mark] for mark in Counter(whole.replace(word, "", 1)).elements()) if word else 0
