"""A document's profile: its misreadings, its historical patterns, and its words with ranked suggestions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from canon_fst.ocr.channel.confusions import Confusion, as_symbols, misreadings
from canon_fst.ocr.channel.estimate import Rates
from canon_fst.ocr.channel.look import WordReading
from canon_fst.ocr.channel.readings import ReadingSearch
from canon_fst.ocr.correct.section import Section
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.suggest.patterns import USUAL_COST
from canon_fst.ocr.suggest.suggester import EDIT_COST, Interpretation, Step
from canon_fst.text.alphabet import LINK

_LEAST_SHARE, _LEAST_COUNT, _EXAMPLES = 0.001, 0.5, 3

Sides = tuple[str, str]


class Finding(NamedTuple):
    """A misreading (printed, read) or a pattern (modern, historical)."""

    left: str
    right: str
    uses: float
    """Estimated: in tokens for a misreading, counting a repeated line once, and in types for a pattern."""
    probability: float
    """That it applies where it can."""
    examples: tuple[Sides, ...]


class Profile:
    """Made by `Corrector.profile` and `Corrector.profile_files`."""

    def __init__(self, sections: Iterable[Section], reader: ReadingSearch, letters: Letters) -> None:
        self._reader, self._letters = reader, letters
        self.counts = Counter[str]()
        """How often each token occurs."""
        self._weights: dict[str, dict[Interpretation, float]] = defaultdict(lambda: defaultdict(float))
        self._examples: dict[tuple[bool, Sides], Counter[Sides]] = defaultdict(Counter)
        self._confusion_costs = dict(zip(reader.confusions, reader.confusion_costs, strict=True))
        self._prior_pattern_costs: dict[Sides, float] = dict(
            zip(reader.patterns, reader.pattern_costs, strict=True)
        )
        self._pattern_costs = self._prior_pattern_costs
        self.misreadings: list[Finding] = []
        self.patterns: list[Finding] = []
        self._misread = 0.0
        confusion_rates, pattern_rates, last = [], [], None
        for section in sections:
            self._add(section)
            last = section.estimate
            confusion_rates.append(last.confusion_rates)
            pattern_rates.append(last.pattern_rates)
        self.error_rate = self._misread / max(1, self.counts.total())
        """The share of tokens that seem misread."""
        if last:
            confusions, patterns = _pooled(confusion_rates), _pooled(pattern_rates)
            self._confusion_costs = dict(
                zip(reader.confusions, last.confusions.costs(confusions).tolist(), strict=True)
            )
            self._pattern_costs = dict(
                zip(reader.patterns, last.patterns.costs(patterns).tolist(), strict=True)
            )
            self.misreadings = self._findings(reader.confusions, confusions, is_pattern=False)
            self.patterns = self._findings(reader.patterns, patterns, is_pattern=True)

    def _add(self, section: Section) -> None:
        estimate = section.estimate
        shares, counts = estimate.shares.tolist(), Counter(unit.key for unit in section.units if unit.is_open)
        for key, rows in estimate.rows.items():
            token = key.replace("ſ", "s")
            self.counts[token] += counts[key]
            for row in rows:
                reading, weight = estimate.readings[row], shares[row] * counts[key]
                self._misread += weight * bool(reading.confusions)
                if shares[row] >= _LEAST_SHARE and (reading.modern or reading.confusions):
                    found = self._interpretation(reading)
                    self._weights[token][found] += weight
                    for step in found.ocr_trace if shares[row] > 0.5 else ():
                        self._examples[False, step[:2]][token, found.historical] += round(weight)
                    for step in found.pattern_trace if shares[row] > 0.5 else ():
                        self._examples[True, step[:2]][found.historical, found.modern] += round(weight)

    def _interpretation(self, reading: WordReading) -> Interpretation:
        patterns = tuple(
            Step(*self._reader.patterns[number], position) for number, position in reading.patterns
        )
        misread, shift = [], 0
        for number, position in sorted(reading.confusions, key=lambda use: use[1]):
            printed, read = self._reader.confusions[number]
            misread.append(Step(printed, read, position + shift))
            shift += len(printed) - len(read)
        modern = reading.modern.replace(LINK, "") or reading.printed
        modern = modern[0].upper() + modern[1:] if reading.printed[0].isupper() else modern
        return Interpretation(modern, patterns, reading.printed, tuple(misread), 0)

    def _findings(self, rules: Sequence[Sides], rates: Rates, is_pattern: bool) -> list[Finding]:
        findings = []
        for rule, uses, chances in zip(rules, rates.uses.tolist(), rates.chances.tolist(), strict=True):
            if uses >= _LEAST_COUNT and (examples := self._examples.get((is_pattern, rule))):
                commonest = tuple(pair for pair, _ in examples.most_common(_EXAMPLES))
                findings.append(Finding(*rule, uses, uses / max(uses, chances), commonest))
        return sorted(findings, key=lambda finding: -finding.uses)

    def suggestions(self, token: str) -> list[Interpretation]:
        """For a token of the document, best first. A cost is minus the log of the chance of being right.

        What the chances lack of 1 is the chance that the token is a word which the lexicon lacks.
        """
        key = as_symbols(self._letters.fold(token))
        weights = sorted(self._weights.get(key, {}).items(), key=lambda item: -item[1])
        return [
            found._replace(cost=max(0.0, math.log(self.counts[key] / weight))) for found, weight in weights
        ]

    def rank(self, token: str, interpretations: Iterable[Interpretation]) -> list[Interpretation]:
        """What a Suggester with the same patterns found for any token, at this document's costs."""
        key = as_symbols(self._letters.fold(token.strip()))
        ranked = []
        for found in interpretations:
            cost = found.cost - EDIT_COST * len(found.ocr_trace) + self._misreading_cost(found, key)
            for left, right, _ in found.pattern_trace:
                cost += self.pattern_cost(left, right) - self._prior_pattern_costs.get(
                    (left, right), USUAL_COST
                )
            ranked.append(found._replace(cost=cost))
        return sorted(ranked, key=lambda found: found.cost)

    def _misreading_cost(self, found: Interpretation, key: str) -> float:
        """Neighbouring edits may be one confusion, such as rn for m."""
        singly = sum(self.misreading_cost(left, right) for left, right, _ in found.ocr_trace)
        in_runs = sum(
            self._confusion_costs.get(run, math.inf) for run, _ in misreadings(found.historical, key)
        )
        is_capital = any(position == 0 for _, _, position in found.ocr_trace) and key[:1].isupper()
        return in_runs if is_capital and in_runs < math.inf else min(singly, in_runs)

    def misreading_cost(self, printed: str, read: str) -> float:
        return self._confusion_costs.get(Confusion(printed, as_symbols(read)), 2 * EDIT_COST)

    def pattern_cost(self, modern: str, historical: str) -> float:
        return self._pattern_costs.get((modern, historical), USUAL_COST)


def _pooled(parts: list[Rates]) -> Rates:
    uses, chances, scales = zip(*parts, strict=True)
    return Rates(sum(uses[1:], uses[0]), sum(chances[1:], chances[0]), sum(scales) / len(scales))
