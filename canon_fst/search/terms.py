"""The terms that lead to a spelling, for files and queries alike."""

import re
import unicodedata
from collections.abc import Iterable

from canon_fst.errors import CanonError
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import ILLEGIBLE_SIGNS, MARK_RANGES, character_class

# An index stores these numbers.
CANONICAL, SOUND, REWRITE, LEMMA = range(4)
RELATIONS = {"canonical": CANONICAL, "sound": SOUND, "rewrite": REWRITE, "lemma": LEMMA}

_WORD = re.compile(f"(?:[^\\W_]|[{character_class(*MARK_RANGES)}\ue000-\uf8ff{ILLEGIBLE_SIGNS}])+")
LONGEST_WORD = 70
LONGEST_PHRASE = 32


def words_of(text: str) -> list[str]:
    """Hyphens and apostrophes part words as spaces do, so that `Weimar` finds `Sachſen-Weimar`."""
    return [text] if text.isalpha() else _WORD.findall(text)


def fold(word: str) -> str:
    """Not casefold, which would make `Maße` and `Masse` one word."""
    return unicodedata.normalize("NFC", word.lower())


def sound_of(pipeline: Pipeline, word: str) -> str:
    analyzer = pipeline.analyzer
    key = analyzer.speller.key(analyzer.speller.transliterate(word)) if len(word) <= LONGEST_WORD else ""
    return (key and analyzer.proposer.sound(key)) or fold(word)


def query_words(query: str) -> list[str]:
    """Every other sign is passed over, so nothing in a query is syntax."""
    words = words_of(unicodedata.normalize("NFC", query))
    if not words:
        raise CanonError("the query has no word in it")
    if len(words) > LONGEST_PHRASE:
        raise CanonError(f"the query has {len(words)} words, but a phrase may have {LONGEST_PHRASE}")
    return words


def relations(by: str | Iterable[str]) -> set[int]:
    names = [by] if isinstance(by, str) else list(by)
    for name in names:
        if name not in RELATIONS:
            raise CanonError(f"unknown relation '{name}'; choose from {', '.join(RELATIONS)}")
    return {RELATIONS[name] for name in names} or {CANONICAL}


def modern_form(pipeline: Pipeline, word: str) -> str:
    """Queries come in old spelling too: `Schloß` means `Schloss`, but `wider` means itself."""
    analyzer = pipeline.analyzer
    plain = analyzer.speller.transliterate(word)
    entry, _ = analyzer.proposer.lexicon.look_up(plain.lower())
    if entry and entry.kind == "word":
        return plain
    profiles = pipeline.model.profiles
    best = analyzer.analyze(word, False, "middle" if "middle" in profiles else profiles[0]).candidates[0]
    return best.text if len(words_of(best.text)) == 1 else plain
