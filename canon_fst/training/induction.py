"""Rewrite rules with contexts and first costs, from aligned pairs."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from rapidfuzz.distance import Levenshtein

from canon_fst.io.tables import Row
from canon_fst.model.rules import LEAST_COST, NOTHING, Rule, parse_rule
from canon_fst.text.alignment import differences, single_differences
from canon_fst.text.alphabet import BOUNDARY, KEY_LETTERS, LETTERS, SPLIT

_LONGEST_SIDE = 3
# How many letters of context a rule may have on its left and its right.
_WINDOWS = ((0, 0), (1, 0), (0, 1), (1, 1), (0, 2))
_LEAST_SUPPORT = 3
# A narrower rule must be this much cheaper than a wider one to be worth having.
_LEAST_GAIN = 0.8
_DEAREST = 8.0
_MOST_RULES = 1500
# Rule costs stand beside lexicon costs, which the ranking scales down.
_COST_SCALE, _BASE_COST = 1.3, 1.0

Site = tuple[str, str, str]
"""Left context, old letters, right context."""


def induce_rules(pairs: Iterable[tuple[str, str]], known: Iterable[Rule]) -> list[Rule]:
    """Rules that the distinct (key, modern key) pairs call for and `known` lacks, best attested first."""
    sites, uses = Counter[Site](), Counter[tuple[Site, str]]()
    examples: dict[tuple[Site, str], str] = {}
    for key, modern in pairs:
        if not set(modern) <= set(LETTERS + SPLIT) or Levenshtein.normalized_distance(key, modern) > 0.7:
            continue
        for start in range(len(key) + 1):
            for end in range(start, min(start + _LONGEST_SIDE, len(key)) + 1):
                sites.update(_sites(key, start, end))
        for start, end, new in set(_edits(key, modern)):
            for site in _sites(key, start, end):
                uses[site, new] += 1
                examples.setdefault((site, new), f"{key}>{modern.replace(SPLIT, ' ')}")

    costs = {
        (site, new): _BASE_COST - _COST_SCALE * math.log(min(1, (count - 0.7) / (sites[site] + 1)))
        for (site, new), count in uses.items()
        if count >= _LEAST_SUPPORT
    }
    existing = {rule.name for rule in known}
    rules = []
    for (site, new), cost in sorted(costs.items(), key=lambda item: (-uses[item[0]], item[0])):
        left, old, right = site
        wider = {(left[cut:], old, right[:keep]) for cut in (0, 1) for keep in (0, 1, 2)} - {site}
        if cost < min([_DEAREST, *(costs.get((other, new), math.inf) - _LEAST_GAIN for other in wider)]):
            cells = {"old": old or NOTHING, "new": new or NOTHING, "context": f"{left}_{right}"}
            row = Row("", cells | {"example": examples[site, new]})
            rule = parse_rule(row, KEY_LETTERS, LETTERS + SPLIT, {}, max(LEAST_COST, round(cost, 1)))
            if rule.name not in existing:
                rules.append(rule)
    return rules[:_MOST_RULES]


def called_for(rules: Iterable[Rule], missed: Iterable[tuple[str, str]]) -> list[Rule]:
    """The rules that would help with several of the distinct (key, modern key) pairs that a model missed."""
    needs: dict[tuple[str, str], set[tuple[str, int]]] = defaultdict(set)
    for key, modern in missed:
        for start, end, new in _edits(key, modern):
            needs[key[start:end], new].add((BOUNDARY + key + BOUNDARY, start + 1))
    return [
        rule for rule in rules if sum(rule.applies(*at) for at in needs[rule.old, rule.new]) >= _LEAST_SUPPORT
    ]


def _sites(key: str, start: int, end: int) -> set[Site]:
    framed = BOUNDARY + key + BOUNDARY
    return {
        (framed[start + 1 - left : start + 1], key[start:end], framed[end + 1 : end + 1 + right])
        for left, right in _WINDOWS
        # Two letters only before the end of the word, and no insertion without any context.
        if (right < 2 or end + 1 == len(key)) and (end > start or left or right)
    }


def _edits(key: str, modern: str) -> Iterator[tuple[int, int, str]]:
    """Each single edit, and each run of neighbouring edits, as (start, end, new letters)."""
    for start, end, first, last in (*single_differences(key, modern), *differences(key, modern)):
        if max(end - start, last - first) <= _LONGEST_SIDE and key[start:end] != modern[first:last]:
            yield start, end, modern[first:last]
