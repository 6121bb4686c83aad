"""A passage's profile, from its year and from how many of its words are plainly old spellings."""

import re

import cython

from canon_fst.model.folder import MODERN, UPPER_GERMAN
from canon_fst.model.lexicon import Entry, Kind
from canon_fst.model.spelling import case_of
from canon_fst.normalize.candidates.analysis import LONGEST_WORD, Analyzer
from canon_fst.normalize.candidates.cache import Cached

# For each period: the year before which it lies, the least share of old spellings among the lower-case
# words, and the usual share.
_PERIODS = (("early", 1650, 0.2, 0.27), ("middle", 1760, 0.085, 0.13), ("late", 1999, 0, 0.04))
# A text counts as if this many words of the usual share came with it: of its year, or of the middle period.
_PRIOR_WORDS, _DATED_PRIOR_WORDS = 40, 400
_UNDATED = 1700
# Today's texts have this share of loans and slips that look old, and fewer quotations of true old spellings.
_MODERN_SHARE, _QUOTED_SHARE = 0.007, 0.0015
# Fewer words are a query, not a text.
_FEWEST_MODERN_WORDS = 3
_OLD_LETTER = re.compile("[ſꝛ\u0364]")
_OLD_GRAPH = re.compile("th|dt|[ae][yw]|[^aeiouäöü](ck|tz|ff)|c[aoulr]|^[vj][^aeiouäöü]|ß")
# Longer words are many and rare, so they would cost much and tell little.
_LONGEST_TELLTALE = 10
# Small words with the long vowels that Alemannic kept where the standard has ei, au and eu.
_ALEMANNIC = re.compile(
    "[mds][iy]n(e[mnrs]?)?|[uv]ff?|[uv](ß|ss?)|[uüv](ch|wer(e?[mns])?)|ouch|b[iy]|z[iy]tt?(en)?|gl[iy]ch|n[uü]tt?"
)
_FEWEST_ALEMANNIC, _ALEMANNIC_SHARE = 3, 0.02


def period_of_year(year: int) -> str:
    return next((period for period, end, _, _ in _PERIODS if year < end), MODERN)


class ProfilePicker:
    def __init__(
        self, analyzer: Analyzer, profiles: tuple[str, ...], usual_period: str | None = None
    ) -> None:
        """An undated text is taken for one of `usual_period` until its words say otherwise."""
        self._undated = next((end - 1 for period, end, _, _ in _PERIODS if period == usual_period), _UNDATED)
        self._analyzer, self._has_upper_german = analyzer, UPPER_GERMAN in profiles

    def pick(self, tokens: list[Cached], year: int | None = None) -> str:
        old: cython.int = 0
        known_old: cython.int = 0
        total: cython.int = 0
        alemannic = []
        cached: Cached
        for cached in tokens:
            # Capitalized words are left out, since so many of them are names.
            if cached.is_small:
                if not cached.is_judged:
                    self._judged(cached)
                old, known_old, total = old + cached.is_old, known_old + cached.is_known_old, total + 1
                if cached.is_alemannic:
                    alemannic.append(cached)
        is_dated_old = year is not None and period_of_year(year) != MODERN
        if not is_dated_old and self._is_modern(tokens, old, known_old, total):
            return MODERN
        prior_words = _DATED_PRIOR_WORDS if is_dated_old else _PRIOR_WORDS
        usual = next(
            usual for _, end, _, usual in _PERIODS if (year if is_dated_old and year else self._undated) < end
        )
        share = (old + prior_words * usual) / (total + prior_words)
        period = next(period for period, _, least, _ in _PERIODS if share >= least)
        is_alemannic = len(alemannic) > _ALEMANNIC_SHARE * total and len(
            set(map(self._key, alemannic))
        ) >= min(_FEWEST_ALEMANNIC, 1 + total // 8)
        return UPPER_GERMAN if is_alemannic and period != "late" and self._has_upper_german else period

    def _is_modern(self, tokens: list[Cached], old: int, known_old: int, total: int) -> bool:
        if known_old > _QUOTED_SHARE * total or (total >= _PRIOR_WORDS and old >= _MODERN_SHARE * total + 1):
            return False
        words = [cached for cached in tokens if cached.is_small or cached.is_capitalized]
        if len(words) < _FEWEST_MODERN_WORDS or any(_OLD_LETTER.search(cached.token) for cached in words):
            return False
        if total >= _PRIOR_WORDS:
            known_old = sum(self._judged(cached).is_known_old for cached in words)
            return known_old <= _QUOTED_SHARE * len(words)
        # In a few lines one old word, even a noun, is all the evidence there may be.
        return not any(map(self._looks_old, words))

    def _looks_old(self, cached: Cached) -> bool:
        """A word with a capital may be a name, so it must also have letters that are typical of old texts."""
        self._judged(cached)
        proposer, key = self._analyzer.proposer, self._key(cached)
        entry, _ = proposer.lexicon.look_up(key)
        old_word = proposer.old_words.get(key)
        is_itself = old_word.ranks.get(key, (1,))[0] == 0 if old_word else entry is not None and entry.is_word
        # A word that neither a list nor a label has may be a slip of today.
        is_met = old_word is not None or (entry is not None and entry.kind is not Kind.SEEN)
        if cached.is_known_old or (cached.is_small and cached.is_old and is_met and not is_itself):
            return True
        if (entry and entry.is_word) or len(key) > LONGEST_WORD or not _OLD_GRAPH.search(key):
            return False
        is_long = entry is None and len(key) > _LONGEST_TELLTALE
        return proposer.is_telltale(key, case_of(cached.token, True), is_long)

    def _key(self, cached: Cached) -> str:
        return self._analyzer.speller.key(self._analyzer.speller.transliterate(cached.token))

    def _judged(self, cached: Cached) -> Cached:
        """Notes whether a rule makes a common word of a token, if it is known for old, and its dialect."""
        if cached.is_judged:
            return cached
        analyzer, proposer = self._analyzer, self._analyzer.proposer
        key = analyzer.speller.key(word := analyzer.speller.transliterate(cached.token))
        is_short = 1 < len(cached.token) <= _LONGEST_TELLTALE
        entry: Entry | None
        if cached.is_small and analyzer.common and (facts := analyzer.common.facts(word)):
            entry, is_telltale = facts
        else:
            entry, _ = proposer.lexicon.look_up(key)
            is_telltale = is_short and proposer.is_telltale(key, case_of(cached.token, True))
        is_taught = proposer.memory is not None and proposer.memory.always_changes(key)
        is_word = entry is not None and entry.is_word
        cached.is_old = is_short and is_telltale
        # With a small letter, `todt` is not the name that the lists have.
        is_no_name = cached.is_old and cached.is_small and _OLD_GRAPH.search(key) is not None
        is_obsolete = entry is not None and entry.kind is Kind.OBSOLETE
        cached.is_known_old = is_obsolete or (not is_word and (is_no_name or is_taught))
        cached.is_alemannic = is_short and _ALEMANNIC.fullmatch(key) is not None
        cached.is_judged = True
        return cached
