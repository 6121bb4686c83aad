"""Today's spelling for any string, by an n-gram model over pairs of old and modern letters.

The model is there twice: as a transducer that finds respellings, and in KenLM, which scores a given one.
"""

from typing import Any

from canon_fst.fst.beam import Beam
from canon_fst.fst.kbest import Machine
from canon_fst.model.language_model import LN_10
from canon_fst.text.alignment import letter_outputs

BECOMES = ">"
# The limits of the search; see Beam.best.
_RESULTS, _WIDTH, _SPREAD, _MARGIN = 2, 20, 9.0, 3.0


def letter_pairs(key: str, modern: str) -> str:
    """`t h> ü r` for `thür` and `tür`."""
    if key == modern:
        return " ".join(key)
    outputs = letter_outputs(key, modern)
    return " ".join(
        [old if old == new else old + BECOMES + new for old, new in zip(key, outputs, strict=True)]
    )


class Respeller:
    def __init__(self, transducer: Machine, pairs: Any) -> None:
        self._search, self._pairs = Beam(transducer), pairs

    def respellings(self, key: str) -> list[str]:
        hits = self._search.best(key, _RESULTS, _WIDTH, _SPREAD, _MARGIN)
        return [modern for modern, _ in hits if modern]

    def cost(self, key: str, modern: str) -> float:
        return -LN_10 * self._pairs.score(letter_pairs(key, modern).encode())
