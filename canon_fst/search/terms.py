"""The terms that lead to a spelling, for files and queries alike."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from canon_fst.errors import CanonError
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import ILLEGIBLE_SIGNS, MARK_RANGES, character_class
from canon_fst.text.marks import bare
from canon_fst.text.tokenizer import find_tokens

# An index stores these numbers.
CANONICAL, SOUND, REWRITE, LEMMA, PRINTED, PIECE, MEMBER = range(7)
# A term of PIECE stands for a whole spelling whose printed and modern words do not go one for one.
RELATIONS = {
    "canonical": {CANONICAL, PRINTED},
    "sound": {SOUND},
    "rewrite": {CANONICAL, PRINTED, REWRITE},
    "lemma": {LEMMA},
    "modern": {CANONICAL},
    "printed": {PRINTED},
}
WILDCARD = "*"

_WORD = re.compile(f"(?:[^\\W_]|[{character_class(*MARK_RANGES)}\ue000-\uf8ff{ILLEGIBLE_SIGNS}])+")
_NO_BRACKETS = str.maketrans("", "", "[]()<>{}⟨⟩〈〉〈〉⟦⟧")
# Stands in for the wildcard while a query is tokenized: a hieroglyph, which counts as a letter.
_WILD_LETTER = "\U00013000"
LONGEST_WORD = 70
LONGEST_PHRASE = 32


def words_of(token: str) -> list[str]:
    """Hyphens and apostrophes part words as spaces do, so that `Weimar` finds `Sachſen-Weimar`.

    Brackets inside a token are an editor's, and part nothing.
    """
    if token.isalpha():
        return [token]
    return _WORD.findall(" ".join(map(bare, bare(token).split())).translate(_NO_BRACKETS))


def fold(word: str) -> str:
    """Not casefold, which would make `Maße` and `Masse` one word."""
    return unicodedata.normalize("NFC", word.lower())


def sound_of(pipeline: Pipeline, word: str) -> str:
    analyzer = pipeline.analyzer
    key = analyzer.speller.key(analyzer.speller.transliterate(word)) if len(word) <= LONGEST_WORD else ""
    return (key and analyzer.proposer.sound(key)) or fold(word)


def letters_of(pipeline: Pipeline, word: str) -> str:
    """A printed word in today's letters and in lower case."""
    return fold(pipeline.analyzer.speller.transliterate(word))


def piece(words: Sequence[str], has_more_before: bool, has_more_after: bool) -> str:
    """The term for some of the printed words of one token."""
    return " " * has_more_before + " ".join(words) + " " * has_more_after


def query_words(
    query: str, has_wildcards: bool = False, is_word: Callable[[str], bool] = lambda sign: False
) -> list[str]:
    """The query is read as a text is. Other signs than the wildcard are passed over, so none is syntax."""
    text = unicodedata.normalize("NFC", query.encode(errors="ignore").decode())
    words = []
    for token in find_tokens(text.replace(WILDCARD, _WILD_LETTER))[0]:
        found = [word.replace(_WILD_LETTER, WILDCARD) for word in words_of(token) if word.strip(_WILD_LETTER)]
        words += found or [token] * is_word(token)
    if not has_wildcards and any(WILDCARD in word for word in words):
        raise CanonError("a wildcard can only be expanded with an index")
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
    return {relation for name in names or ["canonical"] for relation in RELATIONS[name]}


def is_listed(pipeline: Pipeline, word: str) -> bool:
    entry, _ = pipeline.analyzer.proposer.lexicon.look_up(word.lower())
    return entry is not None and entry.is_word


def modern_form(pipeline: Pipeline, word: str) -> str:
    """Queries come in old spelling too: `Schloß` means `Schloss`, but `wider` means itself."""
    analyzer = pipeline.analyzer
    plain = analyzer.speller.transliterate(word)
    if is_listed(pipeline, plain):
        return plain
    profiles = pipeline.model.profiles
    best = analyzer.analyze(word, False, "middle" if "middle" in profiles else profiles[0]).candidates[0]
    return best.text if len(words_of(best.text)) == 1 else plain
