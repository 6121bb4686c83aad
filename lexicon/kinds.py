"""Whether a listed form is a plain word, a name, or a doubtful spelling."""

import re
from collections.abc import Mapping, Set

from canon_fst.model.lexicon import Kind
from lexicon import sources

_NAME_SENSE = re.compile(
    r"(Familien|Nach|Vor|Kose|Personen|Orts|Eigen|Ruf)name|^(\w+ ){0,3}"
    r"((Haupt|Groß|Klein|Kreis|Hafen)?[Ss]tadt|Gemeinde|Ort|Ortsteil|Dorf|Fluss|Nebenfluss|Insel)"
    r" (in|im|an|der) "
)
_DATED_SENSE = re.compile(r"^(veraltet|veraltend|ältere|veraltete)\b[^|]{0,40}?(:|für|von) (\w+)$")
_NOUN_SUFFIXES = ("ung", "heit", "keit", "schaft", "tum", "ismus", "tät", "nis", "lein", "ei", "ens", "ns")
_NO_UMLAUTS = str.maketrans("äöüÄÖÜ", "aouAOU")
_SHORTEST_HEAD = 4
# Longer words that Wiktionary lacks are compounds; shorter ones are often misspelt.
_LONGEST_DOUBTFUL = 11


class KindJudge:
    def __init__(self, lemmas: Mapping[str, str], current: Set[str], nouns: Set[str]) -> None:
        """`lemmas` has every listed form, `current` those of Wiktionary, `nouns` Wikidata's common nouns."""
        self._lemmas, self._current, self._nouns = lemmas, current, nouns
        self._glosses, self._attested = sources.wiktionary_glosses(), sources.frequencies()
        self._inflected = {lemma for word, lemma in lemmas.items() if word not in (lemma, lemma + "s")}
        # Judged once for a headword, not for each of its forms.
        self._names, self._dated = set(), set()
        for headword, senses in self._glosses.items():
            if all(map(_NAME_SENSE.search, senses)):
                self._names.add(headword)
            if all(_is_dated(headword, sense) for sense in senses):
                self._dated.add(headword)

    def __call__(self, word: str, lemma: str) -> Kind:
        if word[0].isupper() and self._is_name(word, lemma):
            return Kind.NAME
        if lemma in self._dated:
            return Kind.DOUBTFUL
        is_doubtful = len(word) <= _LONGEST_DOUBTFUL and word not in self._current
        if is_doubtful and lemma not in self._current and word.casefold() in self._attested:
            return Kind.DOUBTFUL
        return Kind.WORD

    def _is_name(self, word: str, lemma: str) -> bool:
        # The surname `Haß` is filed under the lemma `Hass`, but is no inflection of it.
        is_own_headword = word != lemma and word in self._glosses and not _is_inflection(word, lemma)
        if (word if is_own_headword else lemma) in self._names:
            return True
        if word == lemma and word[-1] == "s" and word not in self._glosses and word[:-1] in self._lemmas:
            return self._is_name(word[:-1], self._lemmas[word[:-1]])
        if (
            lemma[0].islower()
            or lemma in self._nouns
            or lemma in self._inflected
            or lemma.endswith(_NOUN_SUFFIXES)
        ):
            return False
        heads = (word[cut:].capitalize() for cut in range(3, len(word) - _SHORTEST_HEAD + 1))
        return not any(self._lemmas.get(head) in self._nouns for head in heads)


def _is_inflection(word: str, lemma: str) -> bool:
    return word.translate(_NO_UMLAUTS).startswith(lemma.translate(_NO_UMLAUTS)[:-1])


def _is_dated(lemma: str, sense: str) -> bool:
    """`Hülfe`: `veraltet: Hilfe`. A different word as the gloss (`Oheim`: `Onkel`) does not count."""
    found = _DATED_SENSE.match(sense)
    return found is not None and len(set(lemma.lower()) ^ set(found[3].lower())) <= 2
