"""The Aho-Corasick automaton that finds the left sides of patterns (Reffle 2010, section 4.3)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from canon_fst.ocr.suggest.patterns import BEGIN, END

_ANY_LETTER = (1 << 64) - 1


class Matcher(NamedTuple):
    """The failure function is folded into the transitions, so that each letter takes one look-up."""

    alphabet: str
    following: list[int]
    """A row for each state: the next state for any other letter, then for each of the alphabet."""
    matches: list[list[int]]
    """The numbers of the patterns whose left side ends in each state."""
    openings: list[int]
    """For each pattern, the bit of the first letter of its right side."""
    begun: list[list[tuple[int, int]]]
    """For each state, the left sides that have begun but not ended: how far back, and their openings."""
    ended: list[list[tuple[int, int]]]
    """The same for those that end."""


def build_matcher(patterns: Sequence[tuple[str, str]]) -> Matcher:
    rights = (right.strip(BEGIN + END) for _, right in patterns)
    openings = [1 << ord(right[0]) % 64 if right else _ANY_LETTER for right in rights]
    numbers: dict[str, list[int]] = defaultdict(list)
    begun, ended = defaultdict(int, {"": 0}), defaultdict[str, int](int)
    for number, (left, _) in enumerate(patterns):
        numbers[left].append(number)
        ended[left] |= openings[number]
        for end in range(1, len(left)):
            begun[left[:end]] |= openings[number]
    states = {prefix: number for number, prefix in enumerate(sorted({*begun, *ended}))}

    matcher = Matcher("".join(sorted(set("".join(ended)))), [], [], openings, [], [])
    for prefix in states:
        suffixes = [prefix[cut:] for cut in range(len(prefix) + 1)]
        growing = [suffix for suffix in suffixes if suffix in begun]
        matcher.following.append(0)
        for letter in matcher.alphabet:
            longer = (states[suffix + letter] for suffix in growing if suffix + letter in states)
            matcher.following.append(next(longer, 0))
        matcher.matches.append([number for suffix in suffixes for number in numbers.get(suffix, ())])
        matcher.begun.append([(len(suffix), begun[suffix]) for suffix in growing if suffix])
        matcher.ended.append([(len(suffix), ended[suffix]) for suffix in suffixes if suffix in ended])
    return matcher
