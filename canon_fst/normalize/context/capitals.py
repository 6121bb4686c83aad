"""Today's capitals: `der ſohn` → `der Sohn`, and after a virgule `Vnd` → `und`."""

from collections.abc import Callable

import cython

from canon_fst.model.lexicon import NOUN_TAGS, Entry
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.text.document import Candidate, Passage

# A text that prints this share of its plain nouns small does not mark nouns at all.
_SMALL_NOUNS, _PRIOR_NOUNS = 0.15, 10
# Forms of address keep the author's capital.
_ADDRESS_TAGS = ("PPER", "PPOSAT", "PPOSS", "PRF")
_CLAUSE_MARKS = ("/", ",", ";")
# With a capital these are often nouns: `das Schreiben`, `im Dunkeln`.
_NOMINAL_TAGS = ("ADJA", "ADJD", "VVINF", "VVPP", "VAINF", "VMINF", "PIS", "CARD", "ITJ", "FM", "XY", "TRUNC")


class Capitals:
    def __init__(self, passage: Passage, analyses: list[Analysis], lowers: bool) -> None:
        """`lowers` says whether the period put capitals on other words than nouns."""
        self._passage, self._analyses = passage, analyses
        capitals: cython.int = 0
        small_nouns = 0
        recasable = []
        analysis: Analysis
        for index, analysis in enumerate(analyses):
            capitals += analysis.is_upper
            if analysis.may_recase and (lowers or not analysis.is_upper):
                recasable.append(index)
                if not analysis.is_upper and not analysis.is_foreign:
                    small_nouns += _is_noun(analysis.options[0])
        self._marks_nouns = small_nouns < _SMALL_NOUNS * (small_nouns + capitals + _PRIOR_NOUNS)
        self.positions = [index for index in recasable if self._is_in_question(index)]
        """The tokens whose case depends on their tag."""

    def _is_in_question(self, index: int) -> bool:
        analysis: Analysis = self._analyses[index]
        if not analysis.is_upper:
            return not self._marks_nouns or any(map(_is_noun, analysis.options))
        passage = self._passage
        gap = passage.text[passage.ends[index - 1] : passage.starts[index]] if passage.is_running_text else ""
        return index > 0 and "\n" not in gap and "\r" not in gap  # It may begin a line of verse.

    def modernize(self, choices: list[int], chosen: list[Candidate], tag_at: Callable[[int], str]) -> None:
        """Change `chosen` in place."""
        for index in self.positions:
            analysis: Analysis = self._analyses[index]
            option: Option = analysis.options[choices[index]]
            text, cost, source = chosen[index]
            if not option.entry or " " in text:
                continue
            if analysis.is_upper:
                if option.entry.may_have_other_case(True) and _is_needless(
                    self._passage, index, option.entry, tag_at
                ):
                    chosen[index] = Candidate(text[:1].lower() + text[1:], cost, source)
            elif tag_at(index) in NOUN_TAGS and (
                not self._marks_nouns or self._is_german_noun(index, option)
            ):
                chosen[index] = Candidate(text[:1].upper() + text[1:], cost, source)

    def _is_german_noun(self, index: int, option: Option) -> bool:
        """Where nouns have their capitals, a small one beside a foreign word is foreign too."""
        near = self._analyses[max(0, index - 1) : index + 2]
        return _is_noun(option) and not any(analysis.is_foreign for analysis in near)


def _is_noun(option: Option) -> bool:
    return option.entry is not None and option.entry.is_word and option.entry.is_mostly_noun


def _is_needless(passage: Passage, index: int, entry: Entry, tag_at: Callable[[int], str]) -> bool:
    tag = tag_at(index)
    if tag in NOUN_TAGS:
        return False
    if tag == "ADJA":
        return index + 1 < len(passage.words) and tag_at(index + 1) in ("NN", "NE", "ADJA")
    if passage.words[index - 1] in _CLAUSE_MARKS:
        return tag not in _ADDRESS_TAGS or passage.words[index - 1] == "/"
    may_be_noun = any(possible in _NOMINAL_TAGS for possible, _ in entry.tags)
    return tag not in _ADDRESS_TAGS and not may_be_noun and tag_at(index - 1) not in ("ART", "ADJA", "$(")
