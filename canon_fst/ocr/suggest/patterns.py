"""Historical patterns: how an old spelling differs from the modern one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, display_name, read_lines
from canon_fst.io.tables import read_table

# The labels that the kernels use for the edges of a word.
BEGIN, END = "\x01", "\x02"
_SIDE = re.compile(r"([\^@]?)([^\s^@$:\x00-\x1f]*)(\$?)")
_LONGEST_SIDE, _MOST_PATTERNS = 12, 5000
# For a pattern that comes without a probability.
USUAL_COST = 6.0


class Pattern(NamedTuple):
    """`^` and `$` on both sides tie it to the start and the end of a word."""

    modern: str
    historical: str

    def framed(self) -> tuple[str, str]:
        edges = str.maketrans("^$", BEGIN + END)
        return self.modern.translate(edges), self.historical.translate(edges)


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


def read_default_patterns(path: StrPath) -> Patterns:
    patterns = {}
    for row in read_table(path, ["modern", "historical", "cost"], ["example"]):
        pattern = parse_pattern(f"{row['modern']}:{row['historical']}", row.place)
        if pattern in patterns:
            raise row.error("the pattern is listed twice")
        patterns[pattern] = row.number("cost", 0)
    return patterns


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
