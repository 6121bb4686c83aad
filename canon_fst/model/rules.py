"""Context-sensitive rules as grammar writers type them: `old  new  context  cost  example`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from canon_fst.io.files import StrPath, write_text
from canon_fst.io.tables import Row, read_table
from canon_fst.text.alphabet import BOUNDARY, KEY_LETTERS, LETTERS, SPLIT

NOTHING = "-"
_VOWELS = "aeiouyäöüëï"
CLASSES = {"V": _VOWELS, "C": "".join(c for c in LETTERS if c not in _VOWELS)}
LEAST_COST = 0.1
_CONTEXT_ITEM = re.compile(r"\[(\^?)([^\[\]]+)\]|(.)")

# The symbols allowed at each position, left to right.
Context = tuple[frozenset[str], ...]


@dataclass(frozen=True)
class Rule:
    """`old` may become `new` where the input, not the output, has `left` before it and `right` after it."""

    old: str
    new: str
    left: Context
    right: Context
    cost: float
    name: str
    example: str = ""
    place: str = ""

    def applies(self, framed: str, start: int) -> bool:
        """Whether the rule matches at `start` of a key between two boundaries."""
        begin, end = start - len(self.left), start + len(self.old)
        if begin < 0 or end + len(self.right) > len(framed) or not framed.startswith(self.old, start):
            return False
        surroundings = framed[begin:start] + framed[end : end + len(self.right)]
        return all(
            symbol in allowed for symbol, allowed in zip(surroundings, self.left + self.right, strict=True)
        )


def read_rules(path: StrPath) -> list[Rule]:
    rules: dict[tuple[object, ...], Rule] = {}
    for row in read_table(path, ["old", "new", "context", "cost"], ["example"]):
        rule = parse_rule(row, KEY_LETTERS, LETTERS + SPLIT, CLASSES, row.number("cost", LEAST_COST))
        first = rules.setdefault((rule.old, rule.new, rule.left, rule.right), rule)
        if first is not rule:
            raise row.error(f"repeats the rule of {first.place}")
    return list(rules.values())


def parse_rule(row: Row, reads: str, writes: str, classes: Mapping[str, str], cost: float = 0) -> Rule:
    old, new = (_side(row, column, alphabet) for column, alphabet in (("old", reads), ("new", writes)))
    if old == new:
        raise row.error("the rule changes nothing")
    if row["context"].count("_") != 1:
        raise row.error(f"the context '{row['context']}' needs one '_' where the old letters stand")
    left, right = (_context(row, side, reads + BOUNDARY, classes) for side in row["context"].split("_"))
    if {BOUNDARY} in (*left[1:], *right[:-1]):
        raise row.error(f"nothing can stand beyond the word boundary '{BOUNDARY}'")
    name = f"{row['old']} → {row['new']} / {row['context']}"
    return Rule(old, new, left, right, cost, name, row["example"], row.place)


def _side(row: Row, column: str, alphabet: str) -> str:
    if row[column] == NOTHING:
        return ""
    _check(row, row[column], alphabet, column)
    return row[column]


def _context(row: Row, text: str, alphabet: str, classes: Mapping[str, str]) -> Context:
    positions = []
    for negated, listed, single in _CONTEXT_ITEM.findall(text):
        symbols = frozenset("".join(classes.get(symbol, symbol) for symbol in listed or single))
        _check(row, symbols, alphabet, "context")
        positions.append(frozenset(alphabet) - symbols if negated else symbols)
    return tuple(positions)


def _check(row: Row, symbols: Iterable[str], alphabet: str, column: str) -> None:
    for symbol in symbols:
        if symbol not in alphabet:
            raise row.error(f"'{symbol}' cannot stand in the column '{column}', which takes {alphabet}")


def write_rules(path: Path, rules: Sequence[Rule], costs: Mapping[str, float]) -> None:
    """A table that `read_rules` reads back, with `costs` in place of the rules' own."""
    lines = ["old\tnew\tcontext\tcost\texample"]
    for rule in rules:
        old, _, new, _, context = rule.name.split(" ")
        lines.append(
            "\t".join([old, new, context, f"{costs.get(rule.name, rule.cost):g}", rule.example]).rstrip()
        )
    write_text(path, "\n".join(lines) + "\n")
