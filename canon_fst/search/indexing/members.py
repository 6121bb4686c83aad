"""The words that a modern compound is made of, by the lexicon's own grammar of compounds."""

import re
from collections.abc import Iterator

from canon_fst.fst.kbest import KBest
from canon_fst.model.lexicon import Entry
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search.terms import LONGEST_WORD
from canon_fst.text.alphabet import ANY_CASE, BOUNDARY, LINK

_ANALYSES = 4
# How much dearer than the whole word its parts may be: `Sonnen+schein` is, `Stu+denten` is not.
_MARGIN = 11.0
_SHORTEST_MEMBER = 3
_LINKING_ELEMENTS = ("s", "es", "n", "en", "ens", "er", "e")
# How much rarer than a member the noun without its linking element may be, in natural logs.
_RARER_STEM = 2.5
# The lexicon builds words with these, and some of them are nouns by chance.
_SUFFIX = re.compile(
    "(isch|heit|keit|ung|schaft|haft|nis|niss|los|bar|sam|lich|tum|chen|lein|ling|ion)(e[mnrs]?|s)?"
)


class Splitter:
    def __init__(self, pipeline: Pipeline) -> None:
        self._lexicon = pipeline.analyzer.proposer.lexicon
        self._search = KBest([pipeline.model.archive("editors")["identity"], self._lexicon.machine])

    def members(self, word: str) -> set[str]:
        """`reichshauptstadt` has `reichs`, `reich`, `hauptstadt`, `haupt` and `stadt`."""
        if not 2 * _SHORTEST_MEMBER <= len(word) <= LONGEST_WORD or not word.isalpha():
            return set()
        for *firsts, head in self._analyses(word):
            if self._is_compound(word, firsts, head):
                found = {head}.union(*map(self._stems, firsts))
                return found.union(*map(self.members, found))
        return set()

    def _analyses(self, word: str) -> Iterator[list[str]]:
        for analysis, _ in self._search.best(BOUNDARY + word + ANY_CASE, _ANALYSES, beam=_MARGIN):
            # Other marks, such as that of a suffix, stand inside a member.
            parts = ["".join(filter(str.isalpha, part)) for part in analysis.split(LINK)]
            if len(parts) > 1 and min(map(len, parts)) >= _SHORTEST_MEMBER:
                yield parts

    def _is_compound(self, word: str, firsts: list[str], head: str) -> bool:
        """`ver+standen` and `folg+ende` are none, but `Vor+stadt` is."""
        whole, tag = self._tag(word), self._tag(head)
        is_participle = head.startswith("end") and self._tag(firsts[-1] + "en").startswith("V")
        if _SUFFIX.fullmatch(head) or (is_participle and not whole.startswith("N")):
            return False
        if whole and not (
            self._is_noun(head) if whole.startswith("N") else whole[:3] == "ADJ" and tag[:1] != "N"
        ):
            return False
        return all(map(self._stems, firsts)) or (all(map(self._entry, firsts)) and self._is_noun(head))

    def _stems(self, first: str) -> set[str]:
        """The member as it stands, and the word that it comes from: `kirch` is `kirche`."""
        tag, (_, cost) = self._tag(first), self._lexicon.look_up(first)
        if tag and not tag.startswith(("N", "ADJ", "VV")):
            return set()
        forms = [first.removesuffix(link) for link in _LINKING_ELEMENTS if first.endswith(link)]
        if len(first) > _SHORTEST_MEMBER and not tag.startswith(("N", "ADJ")):
            forms += first + "e", first + "en"
        costs = {
            form: self._lexicon.look_up(form)[1]
            for form in forms
            if len(form) >= _SHORTEST_MEMBER
            and (self._is_noun(form) or (len(form) > len(first) and self._tag(form)[:2] == "VV"))
        }
        stem = min(costs, key=costs.__getitem__, default=None)
        stems = {stem} if stem and (not tag or costs[stem] <= cost + _RARER_STEM) else set()
        return stems | {first} if tag else stems

    def _entry(self, key: str) -> Entry | None:
        entry, _ = self._lexicon.look_up(key)
        return entry if entry and entry.is_word else None

    def _tag(self, key: str) -> str:
        return entry.tags[0][0] if (entry := self._entry(key)) and entry.tags else ""

    def _is_noun(self, key: str) -> bool:
        return bool((entry := self._entry(key)) and entry.may_have_other_case(is_upper=False))
