"""A token's letters as they are searched: `Thuͤr` is `Thür`, and `iſt` is `ist`."""

import re
import unicodedata
from functools import lru_cache

from canon_fst.model.folder import Model
from canon_fst.model.spelling import Speller
from canon_fst.text.alphabet import MARK_RANGES, character_class

MARKS = character_class(*MARK_RANGES)
SMALL_E = "\u0364"
CLUSTER = re.compile(f"(?s).[{MARKS}]*")
_UNUSUAL = re.compile(f"[^\\W\\d][{MARKS}]+|[^\0-\x7fäöüÄÖÜß]")


class Letters:
    """Transliterates letter by letter, so that each letter of the result has a place in the original."""

    def __init__(self, model: Model) -> None:
        spelling = model.archive("spelling")
        self._speller = Speller(spelling["transliterate"], spelling["key"])
        self.fold_cluster = lru_cache(10_000)(self._fold_cluster)

    def fold(self, text: str) -> str:
        return _UNUSUAL.sub(lambda found: self.fold_cluster(found[0]), text)

    def _fold_cluster(self, cluster: str) -> str:
        composed = unicodedata.normalize("NFC", cluster)
        # An umlaut with dots and a small e is a misreading, which must stay visible.
        if composed[0] in "äöüÄÖÜ" and composed[1:] == SMALL_E:
            return composed
        return self._speller.transliterate(cluster) or cluster
