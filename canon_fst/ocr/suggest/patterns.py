"""Historical patterns: how an old spelling differs from the modern one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, display_name, read_lines
from canon_fst.io.tables import read_table
from canon_fst.model.rules import Context, Rule
from canon_fst.text.alphabet import APOSTROPHE, BOUNDARY, LETTERS, SPLIT

# The labels that the kernels use for the edges of a word.
BEGIN, END = "\x01", "\x02"
_SIDE = re.compile(r"([\^@]?)([^\s^@$:\x00-\x1f]*)(\$?)")
_LONGEST_SIDE, _MOST_PATTERNS = 12, 5000
# For a pattern that comes without a probability.
USUAL_COST = 6.0
# For an old word that no rule explains. It is listed because it is common.
_WORD_COST = 4.0
# Of the letters beside a rule. More would give the rule too many patterns.
_MOST_CHOICES = 3
# What a folded token can have of a key's letters.
_LETTERS = LETTERS + "ëï" + APOSTROPHE


class Pattern(NamedTuple):
    """`^` and `$` on both sides tie it to the start and the end of a word."""

    modern: str
    historical: str

    def framed(self) -> tuple[str, str]:
        edges = str.maketrans("^$", BEGIN + END)
        return self.modern.translate(edges), self.historical.translate(edges)

    @property
    def is_whole_word(self) -> bool:
        return self.modern.startswith("^") and self.modern.endswith("$")


Patterns = dict[Pattern, float]
"""Each with minus the log of the chance that it applies where it can."""


def parse_pattern(line: str, place: str) -> Pattern:
    if ":" not in line:
        raise CanonError(f"{place}: expected modern:historical, such as t:th, but found '{line[:40]}'")
    left, right = (
        _SIDE.fullmatch(side.strip()) for side in unicodedata.normalize("NFC", line).lower().split(":", 1)
    )
    if not left or not right:
        raise CanonError(
            f"{place}: a side of '{line[:40]}' has a space, a second colon, or an anchor in its middle"
        )
    if bool(left[1]) != bool(right[1]) or left[3] != right[3]:
        raise CanonError(f"{place}: an anchor of '{line[:40]}' must stand on both sides, as in ^u:^v")
    if not left[0]:
        raise CanonError(f"{place}: the modern side of '{line[:40]}' is empty")
    if max(len(left[2]), len(right[2])) > _LONGEST_SIDE:
        raise CanonError(f"{place}: a side of '{line[:40]}' has more than {_LONGEST_SIDE} letters")
    return Pattern(*("^" * bool(side[1]) + side[2] + side[3] for side in (left, right)))


def rule_patterns(rule: Rule) -> dict[Pattern, int]:
    """A rewrite rule turned round, with the number of signs that each pattern has before the rule's own.

    A pattern has no context, so it takes in the letters that the rule names, and disregards wide classes.
    """
    modern, is_split, _ = rule.new.partition(SPLIT)
    if rule.old.strip(_LETTERS) or modern == rule.old:
        return {}
    befores = [signs[::-1] for signs in _beside(rule.left[::-1], "^")]
    afters = [signs for signs in _beside(rule.right, "$") if signs == "$" or not is_split]
    if befores != [""] and len(afters) > 1:
        afters = [""]  # One side narrows it enough, and the other's letter may have a pattern of its own.
    if not modern and befores == afters == [""]:
        # The modern side may not be empty, so each letter that can stand beside the rule gets a pattern.
        left, right = (
            [c for c in LETTERS if not near or c in near[0]] for near in (rule.left[-1:], rule.right)
        )
        befores, afters = (left, afters) if len(left) <= len(right) else (befores, right)
    return {Pattern(a + modern + b, a + rule.old + b): len(a) for a in befores for b in afters}


def _beside(context: Context, edge: str) -> list[str]:
    """What can stand next to a rule, from the rule outwards, as far as there is little choice."""
    found = [""]
    for allowed in context:
        if len(allowed) * len(found) > _MOST_CHOICES or not allowed <= set(LETTERS + BOUNDARY):
            break
        signs = [sign.replace(BOUNDARY, edge) for sign in sorted(allowed)]
        found = [each if each.endswith(edge) else each + sign for each in found for sign in signs]
    return found


def with_rules(patterns: Patterns, rules: Iterable[Rule]) -> Patterns:
    return {pattern: USUAL_COST for rule in rules for pattern in rule_patterns(rule)} | patterns


def word_patterns(old_words: Iterable[tuple[str, str]]) -> Patterns:
    """From the keys of old words and of their modern forms."""
    return {
        Pattern(f"^{modern}$", f"^{old}$"): _WORD_COST
        for old, modern in old_words
        if old != modern and not old.strip(_LETTERS) and not modern.strip(LETTERS)
    }


def pattern_table(patterns: Patterns) -> str:
    rows = (f"{cost:.1f}\t{modern}\t{old}\n" for (modern, old), cost in sorted(patterns.items()))
    return "cost\tmodern\thistorical\n" + "".join(rows)


def read_default_patterns(path: StrPath) -> Patterns:
    rows = read_table(path, ["cost", "modern"], ["historical"])
    return {Pattern(row["modern"], row["historical"]): row.number("cost") for row in rows}


def own_patterns(
    source: StrPath | Iterable[str], default: Patterns, fold: Callable[[str], str], encoding: str | None
) -> Patterns:
    """From a pattern file of the CIS Profiler, or from its lines.

    Tokens are folded before the search, so a pattern such as `s:ſ` has nothing left to do.
    """
    name, lines = lines_of(source, "patterns", encoding)
    patterns = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if line and not line.startswith("#"):
            pattern = Pattern(*(fold(side).lower() for side in parse_pattern(line, f"{name}:{number}")))
            if pattern.modern != pattern.historical:
                patterns[pattern] = min(default.get(pattern, math.inf), USUAL_COST)
            if len(patterns) > _MOST_PATTERNS:
                raise CanonError(f"{name}:{number}: more than {_MOST_PATTERNS:,} patterns")
    return patterns


def lines_of(source: StrPath | Iterable[str], kind: str, encoding: str | None) -> tuple[str, Iterable[str]]:
    """A name for messages and the lines, of a file or as they are given."""
    if isinstance(source, str) or not isinstance(source, Iterable):
        return display_name(source), read_lines(source, encoding)
    return f"<{kind}>", source
