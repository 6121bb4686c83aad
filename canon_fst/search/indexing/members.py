"""The words that a modern compound is made of, by the lexicon's own grammar of compounds."""

from canon_fst.fst.kbest import KBest
from canon_fst.model.lexicon import Entry
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search.terms import LONGEST_WORD
from canon_fst.text.alphabet import ANY_CASE, BOUNDARY, LINK

_ANALYSES = 5
# How much dearer than the whole word its parts may be: `Sonnen+schein` is, `Wissen+schaft` is not.
_MARGIN = 11.0
_SHORTEST_MEMBER = 3
_LINKING_ELEMENTS = ("s", "es", "n", "en", "ens", "er", "e")


class Splitter:
    def __init__(self, pipeline: Pipeline) -> None:
        self._lexicon = pipeline.analyzer.proposer.lexicon
        self._search = KBest([pipeline.model.archive("editors")["identity"], self._lexicon.machine])

    def members(self, word: str) -> set[str]:
        """`reichshauptstadt` has `reichs`, `reich`, `hauptstadt`, `haupt` and `stadt`."""
        if not 2 * _SHORTEST_MEMBER <= len(word) <= LONGEST_WORD or not word.isalpha():
            return set()
        found: set[str] = set()
        for analysis, _ in self._search.best(BOUNDARY + word + ANY_CASE, _ANALYSES, beam=_MARGIN):
            # Other marks, such as that of a suffix, stand inside a member.
            *firsts, head = parts = ["".join(filter(str.isalpha, part)) for part in analysis.split(LINK)]
            if firsts and min(map(len, parts)) >= _SHORTEST_MEMBER:
                stems = [self._stems(first) for first in firsts]
                # `ver+standen` is no compound, but `Vor+stadt` is.
                if all(stems) or (self._entry(firsts[0]) and self._is_noun(head)):
                    found.update([head], *stems)
        return found

    def _stems(self, first: str) -> set[str]:
        """The member as it stands, and the word that it comes from: `kirch` is `kirche`."""
        bare = [first.removesuffix(link) for link in _LINKING_ELEMENTS]
        forms = dict.fromkeys([first, *bare, first + "e"])
        nouns = [form for form in forms if len(form) >= _SHORTEST_MEMBER and self._may_be_noun(form)]
        stems = {first} if self._is_content_word(first) else set()
        if nouns:
            return stems | {min(nouns, key=lambda noun: self._lexicon.look_up(noun)[1])}
        return stems or ({first + "en"} if self._is_content_word(first + "en") else set())

    def _entry(self, key: str) -> Entry | None:
        entry, _ = self._lexicon.look_up(key)
        return entry if entry and entry.is_word else None

    def _is_noun(self, key: str) -> bool:
        return bool((entry := self._entry(key)) and entry.is_mostly_noun)

    def _may_be_noun(self, key: str) -> bool:
        return bool((entry := self._entry(key)) and entry.may_have_other_case(is_upper=False))

    def _is_content_word(self, key: str) -> bool:
        entry = self._entry(key)
        return bool(entry and entry.tags and entry.tags[0][0].startswith(("N", "ADJ", "VV")))
