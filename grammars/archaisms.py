"""The rewrite grammar turned round, from modern letters to old ones: for `expand`, and as OCR's patterns.

A rule's own cost does not serve in that direction: `ë → e` is cheap since every ë is an e, though hardly any
e was ever an ë. So each costs minus the log of the share of its chances that it took in a library's words.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from canon_fst.io.tables import read_table
from canon_fst.model.derivation import Deriver
from canon_fst.model.rules import CLASSES, LEAST_COST, NOTHING, Rule
from canon_fst.normalize.candidates.entries import OldWord
from canon_fst.ocr.suggest.patterns import Pattern, Patterns, rule_patterns, word_patterns
from canon_fst.text.alphabet import BOUNDARY, LETTERS, SPLIT

# Modern letters, and the letters before and after them or their classes.
Place = tuple[str, str, str]

_FEWEST_WORDS, _DEAREST = 4, 7.5
# Added to a rule's chances, so that a few words do not make it certain.
_UNSEEN_CHANCES = 50
# A rule for one letter is kept if it is this much cheaper than the rule for that letter's class.
_GAIN = 0.5
# `^t:^th` beside `t:th` would list each word twice, so a narrower pattern has to be this much cheaper.
_PATTERN_GAIN = 2.5
# What holds for vowels or consonants at large is less sure for any one of them.
_CLASS_COST = 0.7
# On top of its own cost, for a rule that the library hardly shows. That keeps a new rule within reach.
_UNSEEN_COST, _DEAREST_UNSEEN = 7.0, 11.5
# The library has three times as many later works as old ones. Rarer spellings would only slow the build.
_OLD_WEIGHT, _FEWEST_WORKS = 2, 8
# Rules that cost more together turn nearly any word into any other.
_FAR_FETCHED = 16.0
_KIND = {letter: name for name, letters in CLASSES.items() for letter in letters} | {BOUNDARY: BOUNDARY}


class Derived(NamedTuple):
    """A printed spelling of a modern key, and the rules that lead to it with their places in that key."""

    modern: str
    weight: int
    uses: list[tuple[int, Rule]]


def derive_all(spellings: Iterable[tuple[str, str, int, int]], rules: Sequence[Rule]) -> list[Derived]:
    """From each printed key, its modern key, and its numbers of old and of later works."""
    derived, deriver = [], Deriver(rules)
    for key, modern, old, later in spellings:
        if old + later >= _FEWEST_WORKS and not modern.strip(LETTERS):
            uses, shift = [], 0
            for position, rule in (deriver.derive(key, modern) or ()) if key != modern else ():
                uses.append((position + shift, rule))
                shift += len(rule.new) - len(rule.old)
            derived.append(Derived(modern, _OLD_WEIGHT * old + later, uses))
    return derived


def unexplained(table: Path, rules: Sequence[Rule]) -> Iterator[tuple[str, str]]:
    """The keys of the lexicon's old words with their modern keys, where the rules do not lead there."""
    deriver = Deriver(rules)
    for row in read_table(table, ["key", "label"]):
        for modern, (_, place) in OldWord(row["key"], row["label"]).ranks.items():
            if not place and modern != row["key"] and SPLIT not in modern:
                uses = deriver.derive(row["key"], modern)
                if uses is None or sum(rule.cost for _, rule in uses) > _FAR_FETCHED:
                    yield row["key"], modern


def ocr_patterns(
    rules: Sequence[Rule], derived: Sequence[Derived], old_words: Iterable[tuple[str, str]]
) -> Patterns:
    """Every rule's patterns, and one for each old word, as its key and its modern key."""
    of_rule = {rule.name: rule_patterns(rule) for rule in rules}
    uses = Counter[Pattern]()
    for modern, weight, steps in derived:
        for place, rule in steps:
            for pattern, before in of_rule[rule.name].items():
                uses[pattern] += weight * f"^{modern}$".startswith(pattern.modern, place + 1 - before)
    chances = _chances(derived, {*(pattern.modern for pattern in uses), *(rule.new for rule in rules)})
    costs: Patterns = {}
    for rule in rules:
        for pattern in of_rule[rule.name]:
            counted = _cost(uses[pattern], chances[pattern.modern])
            costs[pattern] = min(costs.get(pattern, math.inf), counted, _unseen_cost(rule))
    for rule in rules:
        general = Pattern(rule.new, rule.old)
        for narrow in sorted(of_rule[rule.name].keys() & costs.keys() - {general}):
            if costs.get(general, math.inf) < costs[narrow] + _PATTERN_GAIN:
                uses[general] += uses[narrow]
                costs[general] = min(costs[general], _cost(uses[general], chances[general.modern]))
                del costs[narrow]
    return word_patterns(old_words) | costs


def _chances(derived: Sequence[Derived], sides: set[str]) -> Counter[str]:
    weights, chances = Counter[str](), Counter[str]()
    beginnings = {side[:end] for side in sides for end in range(1, len(side) + 1)}
    for modern, weight, _ in derived:
        weights[f"^{modern}$"] += weight
    for framed, weight in weights.items():
        for start in range(len(framed)):
            end = start + 1
            while end <= len(framed) and framed[start:end] in beginnings:
                chances[framed[start:end]] += weight
                end += 1
    return chances


def _cost(uses: float, chances: float) -> float:
    return max(LEAST_COST, -math.log(uses / (chances + _UNSEEN_CHANCES))) if uses else math.inf


def _unseen_cost(rule: Rule) -> float:
    return min(rule.cost + _UNSEEN_COST, _DEAREST_UNSEEN)


def archaism_table(
    rules: Sequence[Rule], derived: Sequence[Derived], old_words: Iterable[tuple[str, str]]
) -> str:
    """A table of rules whose `old` side is the modern one."""
    rows = dict(_counted_rows(derived))
    counted = {(modern, old) for modern, old, _ in rows}
    for rule in rules:
        if (rule.new, rule.old) not in counted and not rule.old.strip(LETTERS) and SPLIT not in rule.new:
            rows[rule.new, rule.old, rule.name.rpartition(" ")[2]] = _unseen_cost(rule)
    for (modern, old), cost in word_patterns(old_words).items():
        if not old[1:-1].strip(LETTERS):
            rows[modern[1:-1], old[1:-1], f"{BOUNDARY}_{BOUNDARY}"] = cost
    lines = (
        f"{new or NOTHING}\t{old or NOTHING}\t{where}\t{cost:.1f}\n"
        for (new, old, where), cost in rows.items()
    )
    return "old\tnew\tcontext\tcost\n" + "".join(lines)


def _counted_rows(derived: Sequence[Derived]) -> Iterator[tuple[tuple[str, str, str], float]]:
    uses: dict[tuple[Place, str], list[int]] = defaultdict(list)
    for modern, weight, steps in derived:
        for at, rule in steps:
            between = (BOUNDARY + modern + BOUNDARY)[at : at + len(rule.new) + 2]
            for place in _places(between) if not rule.old.strip(LETTERS) else ():
                uses[place, rule.old].append(weight)
    signs = LETTERS + BOUNDARY
    edges = str.maketrans("^$", 2 * BOUNDARY)
    stretches = {
        left + side + right
        for side in {place[0] for place, _ in uses}
        for left in "^" + signs
        for right in signs + "$"
    }
    chances = Counter[Place]()
    for between, count in _chances(derived, stretches).items():
        for place in _places(between.translate(edges)) if between in stretches else ():
            chances[place] += count
    costs = {
        (place, old): _cost(sum(weights), chances[place])
        + _CLASS_COST * sum(side in CLASSES for side in place[1:])
        for (place, old), weights in uses.items()
        if len(weights) >= _FEWEST_WORDS
    }
    for ((modern, left, right), old), cost in sorted(costs.items()):
        wider = {(a, b) for a in (left, _KIND.get(left, left)) for b in (right, _KIND.get(right, right))}
        rivals = [costs.get(((modern, *pair), old), math.inf) for pair in wider - {(left, right)}]
        if cost <= _DEAREST and all(cost + _GAIN < rival or rival > _DEAREST for rival in rivals):
            yield (modern, old, f"{left}_{right}"), cost


def _places(between: str) -> set[Place]:
    """Of letters with a neighbour on each side."""
    before, after = between[0], between[-1]
    return {
        (between[1:-1], left, right) for left in (before, _KIND[before]) for right in (after, _KIND[after])
    }
