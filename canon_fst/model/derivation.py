"""Which rules turn a key into a candidate. The compiled editors keep no record of that."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from canon_fst.model.rules import Rule
from canon_fst.text.alphabet import BOUNDARY, LETTERS


class RuleUse(NamedTuple):
    position: int
    """Where the rule's old letters begin in the key."""
    rule: Rule


class Deriver:
    def __init__(self, rules: Sequence[Rule]) -> None:
        # By the letter before the rule, if it asks for any, and by its old letters.
        self._rules: dict[tuple[str | None, str], list[Rule]] = defaultdict(list)
        for rule in rules:
            for before in rule.left[-1] if rule.left else (None,):
                self._rules[before, rule.old].append(rule)
        self._longest = max((len(rule.old) for rule in rules), default=0)
        self._matches = lru_cache(1)(self._find_matches)
        self._between = lru_cache(1 << 16)(self._find_between)

    def derive(self, key: str, modern: str) -> tuple[RuleUse, ...] | None:
        """The cheapest rules that do it, or None if none do."""
        # For each number of letters read, the cheapest way to each number of letters written.
        ways: list[dict[int, tuple[float, tuple[RuleUse, ...]]]] = [{} for _ in range(len(key) + 1)]
        ways[0][0] = (0, ())

        def relax(read: int, written: int, cost: float, steps: tuple[RuleUse, ...]) -> None:
            if written not in ways[read] or cost < ways[read][written][0]:
                ways[read][written] = (cost, steps)

        for read, rules in enumerate(self._matches(key)):
            for written in range(len(modern) + 1):
                if written in ways[read]:
                    cost, steps = ways[read][written]
                    if read < len(key) and key[read] in LETTERS and modern.startswith(key[read], written):
                        relax(read + 1, written + 1, cost, steps)
                    for rule in rules.get(modern[written : written + 1] or None, []) + rules[""]:
                        if modern.startswith(rule.new, written):
                            after = read + len(rule.old), written + len(rule.new)
                            relax(*after, cost + rule.cost, (*steps, RuleUse(read, rule)))
        return ways[-1][len(modern)][1] if len(modern) in ways[-1] else None

    def _find_matches(self, key: str) -> list[dict[str | None, list[Rule]]]:
        """For each position, the rules that apply there, by the first letter that they write."""
        framed, matches = BOUNDARY + key + BOUNDARY, []
        for start in range(len(key) + 1):
            here: dict[str | None, list[Rule]] = defaultdict(list)
            for end in range(start, min(start + self._longest, len(key)) + 1):
                for before in (None, framed[start]):
                    if (before, key[start:end]) in self._rules:
                        for rule in self._between(before, key[start:end], framed[end + 1]):
                            if rule.applies(framed, start + 1):
                                here[rule.new[:1]].append(rule)
            matches.append(here)
        return matches

    def _find_between(self, before: str | None, old: str, after: str) -> list[Rule]:
        return [rule for rule in self._rules[before, old] if not rule.right or after in rule.right[0]]
