"""A passage's period, from how many of its words are plainly old spellings."""

import re

import cython

from canon_fst.model.folder import MODERN
from canon_fst.model.spelling import case_of
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.candidates.cache import Cached

# The least share of old spellings among the lower-case words, for each period.
_THRESHOLDS = (("early", 0.2), ("middle", 0.085), ("late", 0))
_MODERN_SHARE, _FEWEST_MODERN_WORDS = 0.007, 4
# A short text counts as if this many words of the given share came with it.
_PRIOR_WORDS, _PRIOR_SHARE = 40, 0.13
_OLD_LETTER = re.compile("[ſ\u0364]")
# Longer words are many and rare, so they would cost much and tell little.
_LONGEST_TELLTALE = 10


class ProfilePicker:
    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer = analyzer

    def pick(self, tokens: list[Cached]) -> str:
        old: cython.int = 0
        total: cython.int = 0
        for cached in tokens:
            # Capitalized words are left out, since so many of them are names.
            if cached.is_small:
                if cached.is_old is None:
                    cached.is_old = self._is_old(cached.token)
                old, total = old + (cached.is_old is True), total + 1
        if total >= _FEWEST_MODERN_WORDS and old < _MODERN_SHARE * total:
            words = [cached.token for cached in tokens]
            # In a few lines one old noun is all the evidence there may be.
            has_old_noun = total < _PRIOR_WORDS and any(map(self._is_old, words))
            if not has_old_noun and not any(map(_OLD_LETTER.search, words)):
                return MODERN
        share = (old + _PRIOR_WORDS * _PRIOR_SHARE) / (total + _PRIOR_WORDS)
        return next(period for period, least in _THRESHOLDS if share >= least)

    def _is_old(self, word: str) -> bool:
        if not 1 < len(word) <= _LONGEST_TELLTALE:
            return False
        speller = self._analyzer.speller
        return self._analyzer.proposer.is_telltale(
            speller.key(speller.transliterate(word)), case_of(word, True)
        )
