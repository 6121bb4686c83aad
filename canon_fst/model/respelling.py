"""Today's spelling for any string, by an n-gram model over pairs of old and modern letters.

The model is there twice: as a transducer that finds respellings, and in KenLM, which scores a given one.
"""

from typing import Any

from canon_fst.fst.beam import Beam
from canon_fst.fst.kbest import Machine
from canon_fst.model.language_model import LN_10
from canon_fst.text.alignment import changed_letters

BECOMES = ">"
# The limits of the search; see Beam.best.
_RESULTS, _WIDTH, _SPREAD, _MARGIN = 2, 20, 9.0, 3.0


def spaced(key: str) -> str:
    """A word as a sentence of letters. `join` would take three times as long."""
    return key.replace("", " ")[1:-1]


def letter_pairs(key: str, modern: str) -> str:
    """`t h> ü r` for `thür` and `tür`."""
    if key == modern:
        return spaced(key)
    pairs = list(key)
    for place, output in changed_letters(key, modern).items():
        if output != pairs[place]:
            pairs[place] += BECOMES + output
    return " ".join(pairs)


class Respeller:
    def __init__(self, transducer: Machine, pairs: Any) -> None:
        self._search, self._pairs = Beam(transducer), pairs

    def respellings(self, key: str) -> list[str]:
        hits = self._search.best(key, _RESULTS, _WIDTH, _SPREAD, _MARGIN)
        return [modern for modern, _ in hits if modern]

    def cost(self, key: str, modern: str) -> float:
        return -LN_10 * self._pairs.score(letter_pairs(key, modern).encode())
