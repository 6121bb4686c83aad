"""Latin, French, Italian and English words, which old German texts quote in their own form."""

import math
import re

from canon_fst.fst.acceptors import word_acceptor
from canon_fst.fst.strings import Fst
from canon_fst.model.foreign import FOREIGN_END, folded
from lexicon import sources
from lexicon.labels import Mark, labelled_types
from lexicon.words import without_accents

# What each language's share of the quoted words costs.
_LANGUAGES = {"fr": 1.0, "it": 3.0, "en": 3.5}
_RAREST = 3e-6
# No list that we read counts Latin words, so the shorter ones pass for the commoner.
_LATIN_COST, _LATIN_LETTER_COST, _DEAREST_LATIN = 7.0, 1.0, 14.0
# A labelled word is known to be quoted.
_LABEL_BONUS = 3.0
# The letter model knows longer words for Latin.
_LONGEST_WORD = 11
_WORD = re.compile(f"[a-z]{{2,{_LONGEST_WORD}}}")


def foreign_lexicon() -> Fst:
    def latin(word: str) -> float:
        return min(_LATIN_COST + _LATIN_LETTER_COST * len(word), _DEAREST_LATIN)

    costs = {
        folded(word.lower()): latin(word) for word in sources.latin_lemmas() if len(word) <= _LONGEST_WORD
    }
    others = [
        (key, latin(key) - _LABEL_BONUS)
        for key, _, senses in labelled_types()
        if senses[0].mark is Mark.FOREIGN
    ]
    for language, cost in _LANGUAGES.items():
        common = (
            (word, share) for word, share in sources.frequencies(language, "small").items() if share > _RAREST
        )
        others += [(without_accents(word), cost - math.log(share)) for word, share in common]
    for word, cost in others:
        costs[folded(word)] = min(cost, costs.get(folded(word), cost))
    return word_acceptor(
        {word + FOREIGN_END: round(cost) for word, cost in costs.items() if _WORD.fullmatch(word)}
    )
