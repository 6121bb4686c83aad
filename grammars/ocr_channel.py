"""The confusion channel: a transducer from what an engine read to what was printed."""

import math
from pathlib import Path

from canon_fst.fst.strings import Fst, repeated
from canon_fst.ocr.channel.confusions import (
    CAPITALS,
    MARK_COSTS,
    WORD_LETTERS,
    Confusion,
    Confusions,
    mixture,
    read_confusions,
)
from canon_fst.text.alphabet import LETTERS

WRITTEN_TABLE = Path(__file__).with_name("ocr_confusions.tsv")
LEARNT_TABLE = Path(__file__).parents[1] / "weights" / "ocr_learnt.tsv"

_SYMBOLS = tuple(dict.fromkeys([*WORD_LETTERS, *MARK_COSTS]))
# For edits that no table lists: another letter, a mark for a letter, a symbol too many, a letter too few.
_SWAPPED, _SWAPPED_CAPITAL, _MARKED, _SPURIOUS, _DROPPED = 11.0, 9.5, 11.5, 12.0, 9.5
_OTHER_CASE = 13.0
# The two tables have much in common.
_TABLE_SHARE = 0.7
# The text alone cannot tell these from a printer's or a transcriber's habit. Only one's own line pairs can.
CONVENTIONS = {("ss", "ß"), ("c", "k"), ("Ue", "Ü"), ("Ae", "Ä"), ("Oe", "Ö"), ("J", "I")}


def single_edits() -> Confusions:
    """Every edit of one symbol is possible, if unlikely."""
    costs = {Confusion(letter, ""): _DROPPED for letter in LETTERS}
    for read in _SYMBOLS:
        costs[Confusion("", read)] = _SPURIOUS
        for printed in LETTERS + CAPITALS:
            if not read.isalpha():
                cost = _MARKED
            elif printed.isupper() != read.isupper():
                cost = _SWAPPED if printed.lower() == read.lower() or printed.isupper() else _OTHER_CASE
            else:
                cost = _SWAPPED_CAPITAL if printed.isupper() else _SWAPPED
            if printed != read:
                costs[Confusion(printed, read)] = cost
    return {confusion: math.exp(-cost) for confusion, cost in costs.items()}


def default_confusions(learnt: Confusions) -> Confusions:
    mixed = mixture(
        (1, single_edits()), (_TABLE_SHARE, read_confusions(WRITTEN_TABLE)), (_TABLE_SHARE, learnt)
    )
    return {confusion: chance for confusion, chance in mixed.items() if confusion not in CONVENTIONS}


def channel(confusions: Confusions) -> Fst:
    """`fiir` → `für`, among much else. A symbol that was read right costs nothing."""
    misread = [(read, printed, -math.log(chance)) for (printed, read), chance in confusions.items()]
    return repeated([*((symbol, symbol, 0.0) for symbol in _SYMBOLS), *misread])
