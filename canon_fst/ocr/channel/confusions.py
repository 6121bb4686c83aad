"""Misreadings: what was printed, what the OCR read, and how likely that is."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from canon_fst.fst.arrays import Layout, arcs_of
from canon_fst.io.files import write_text
from canon_fst.io.tables import read_table
from canon_fst.ocr.letters import SMALL_E
from canon_fst.text.alignment import differences, single_differences
from canon_fst.text.alphabet import LETTERS

CAPITALS = LETTERS.removesuffix("ß").upper()
# The apostrophe is a letter to patterns such as e:', and otherwise a mark.
WORD_LETTERS = LETTERS + CAPITALS + "'"
OTHER_MARK = "\ufffd"
# What each sign costs between two words of one token. All other signs count as OTHER_MARK.
MARK_COSTS = {
    **dict.fromkeys("0123456789#$%&*<>\\^_{|}~§°·•" + OTHER_MARK, 11.0),
    **dict.fromkeys("'\"„“”‚‘»«()[]—=", 6.5),
    **{
        " ": 0.0,
        ",": 2.5,
        ".": 3.0,
        "/": 4.0,
        "-": 4.5,
        ";": 4.5,
        ":": 5.0,
        "!": 5.0,
        "?": 5.0,
        SMALL_E: 20.0,
    },
}
_SAME_SIGNS = {"’": "'", "ʼ": "'", "⸗": "-", "¬": "-", "\u2010": "-", "–": "—", "\t": " ", "\xa0": " "}
_OTHER = re.compile(f"[^{WORD_LETTERS}{re.escape(''.join(MARK_COSTS))}]")
_PRINTABLE = re.compile(f"[{LETTERS}{CAPITALS} ,.;:!?-]{{0,3}}")
_LONGEST_READ = 4
# Taken from each count, since much of what is seen once is a fault of the alignment or of the true line.
_DISCOUNT, _FEWEST_CHANCES = 0.7, 100
# How the tables write what would be invisible, or begin a comment, a quotation or a formula.
_NAMES = {"": "∅", " ": "␣", SMALL_E: "◌" + SMALL_E}
_NAMED = re.compile(r"U\+([0-9A-F]{4})")


class Confusion(NamedTuple):
    printed: str
    read: str


STRAY_SPACE = Confusion("", " ")

Confusions = dict[Confusion, float]
"""Each with the chance that the printed side is read so."""


def as_symbols(folded: str) -> str:
    return _OTHER.sub(lambda found: _SAME_SIGNS.get(found[0], OTHER_MARK), folded)


def confusions_of(channel: Layout) -> Confusions:
    """Each loop of the channel that changes something, so that a text can give it a cost of its own."""
    confusions, (_, _, start, _) = {}, channel
    for *first, state, cost in arcs_of(channel, start):
        read, printed = map(chr, first)
        while state != start:
            ((next_read, next_printed, state, _),) = arcs_of(channel, state)
            read, printed = read + chr(next_read), printed + chr(next_printed)
        if read != printed:
            confusions[Confusion(printed.strip("\0"), read.strip("\0"))] = math.exp(-cost)
    return confusions


def mixture(*parts: tuple[float, Mapping[Confusion, float]]) -> Confusions:
    mixed: Confusions = {}
    for weight, part in parts:
        for confusion, chance in part.items():
            mixed[confusion] = min(1, mixed.get(confusion, 0) + weight * chance)
    return mixed


def misreadings(printed: str, read: str) -> Iterator[tuple[Confusion, int]]:
    """Each run of neighbouring edits, with its position in `read`."""
    for start, end, read_start, read_end in differences(printed, read):
        yield Confusion(printed[start:end], read[read_start:read_end]), read_start


def single_misreadings(printed: str, read: str) -> Iterator[tuple[Confusion, int]]:
    for start, end, read_start, read_end in single_differences(printed, read):
        yield Confusion(printed[start:end], read[read_start:read_end]), read_start


def learn_confusions(pairs: Iterable[tuple[str, str]]) -> Confusions:
    """From pairs of an OCR line and its true line, both as symbols."""
    counts, lines = Counter[Confusion](), []
    for read, printed in pairs:
        lines.append(printed)
        for confusion, position in misreadings(printed, read):
            around = f" {read} "[position : position + len(confusion.read) + 2]
            is_inside = around[0].isalpha() and (around[-1].isalpha() or around[1] == SMALL_E)
            # Marks beside a word are no part of it, and are never corrected.
            if _is_possible(confusion) and (is_inside or any(map(str.isalpha, "".join(confusion)))):
                counts[confusion] += 1
    text = "\n".join(lines)
    chances = {printed: text.count(printed) for printed in {confusion.printed for confusion in counts}}
    return {
        confusion: (count - _DISCOUNT) / (chances[confusion.printed] + _FEWEST_CHANCES)
        for confusion, count in counts.items()
        if count > 1 or max(map(len, confusion)) < 3
    }


def _is_possible(confusion: Confusion) -> bool:
    printed, read = confusion
    return bool(_PRINTABLE.fullmatch(printed)) and len(read) <= _LONGEST_READ and printed != read


def shown(side: str) -> str:
    text = "".join(_NAMES.get(sign, sign) for sign in side) or _NAMES[""]
    return f"U+{ord(text[0]):04X}{text[1:]}" if text[0] in '#"=-' else text


def read_confusions(path: Path) -> Confusions:
    confusions = {}
    for row in read_table(path, ["printed", "read", "cost"], ["example"]):
        cells = (_NAMED.sub(lambda name: chr(int(name[1], 16)), row[side]) for side in Confusion._fields)
        confusion = Confusion(*(re.sub("[∅◌]", "", cell).replace("␣", " ") for cell in cells))
        if not _is_possible(confusion) or as_symbols(confusion.read) != confusion.read:
            raise row.error(
                f"expected up to 3 German letters or marks, misread as up to {_LONGEST_READ} others; "
                "write s for ſ, ∅ for nothing and ␣ for a space"
            )
        confusions[confusion] = math.exp(-row.number("cost", 0))
    return confusions


def write_confusions(path: Path, confusions: Confusions, comment: str) -> None:
    rows = sorted((-math.log(chance), confusion) for confusion, chance in confusions.items())
    lines = [f"{shown(printed)}\t{shown(read)}\t{cost:.1f}\n" for cost, (printed, read) in rows]
    write_text(path, "".join([f"# {comment}\n", "printed\tread\tcost\n", *lines]))
