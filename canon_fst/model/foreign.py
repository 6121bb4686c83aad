"""The lexicon of foreign words."""

import math

from canon_fst.fst.kbest import Machine
from canon_fst.text.alphabet import FIRST_ENTRY

FOREIGN_END = chr(FIRST_ENTRY)


def folded(key: str) -> str:
    """Old Latin and French make no difference between u and v, or i and j."""
    return key.replace("v", "u").replace("j", "i")


def foreign_cost(words: Machine, key: str) -> float:
    """Minus the log of a key's frequency among quoted words; infinite if it is not listed."""
    label, cost = words.last_arc_after(folded(key))
    return cost if label == FIRST_ENTRY else math.inf
