"""Today's capitals: `der ſohn` → `der Sohn`, and after a virgule `Vnd` → `und`."""

import math
import re
from collections.abc import Callable

import cython

from canon_fst.model.lexicon import Entry
from canon_fst.model.weights import Features, Tally
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.text.document import Candidate, Passage

# A text that prints this share of its plain nouns small does not mark nouns at all.
_SMALL_NOUNS, _PRIOR_NOUNS = 0.05, 10
# In verse at least this share of the lines begins with a capital.
_VERSE = 0.7
_ADDRESS = re.compile("sie|er|du|dir|dich|euch|dero|ihro|ih(m|n|nen)|(ihr|dein|eue?r|sein)(e[mnrs]?)?")
_LEAST_SHARE = 0.003
# A case is changed only at these log odds, since a changed case that is wrong does the greater harm.
_RESERVE = 0.3


class Capitals:
    def __init__(self, passage: Passage, analyses: list[Analysis], foreign: dict[int, float]) -> None:
        """`foreign` is from foreign_surroundings."""
        self._passage, self._analyses, self._foreign = passage, analyses, foreign
        capitals: cython.int = 0
        small_nouns = large_others = 0
        recasable = []
        analysis: Analysis
        index: cython.Py_ssize_t
        for index, analysis in enumerate(analyses):
            capitals += analysis.is_upper
            if analysis.may_recase:
                recasable.append(index)
                entry: Entry | None = analysis.options[0].entry
                if entry is not None and entry.is_word and analysis.is_upper:
                    large_others += entry.is_function_word and passage.words[index - 1][:1].isalpha()
                elif entry is not None and entry.is_word:
                    small_nouns += entry.is_mostly_noun and index not in foreign
        self._small_nouns = small_nouns / (small_nouns + capitals + _PRIOR_NOUNS)
        self._large_others = large_others / (capitals + _PRIOR_NOUNS)
        lines = passage.text.split("\n") if passage.is_running_text else []
        firsts = [line.lstrip()[:1] for line in lines]
        self._is_verse = sum(map(str.isupper, firsts)) >= _VERSE * sum(map(str.isalpha, firsts))
        self.positions = [index for index in recasable if self._is_in_question(index)]
        """The tokens whose case depends on their tag."""

    def _is_in_question(self, index: int) -> bool:
        analysis: Analysis = self._analyses[index]
        if analysis.is_upper:
            return index > 0 and not self._may_begin_verse(index)
        if self._small_nouns > _SMALL_NOUNS:
            return True
        option: Option
        return True in [
            option.entry is not None and option.entry.is_mostly_noun for option in analysis.options
        ]

    def _may_begin_verse(self, index: int) -> bool:
        """In prose too a line may be a verse or a heading, unless the line before it runs on."""
        passage = self._passage
        gap = passage.text[passage.ends[index - 1] : passage.starts[index]] if passage.is_running_text else ""
        return ("\n" in gap or "\r" in gap) and (self._is_verse or not passage.words[index - 1].islower())

    def modernize(
        self,
        choices: list[int],
        revised: dict[int, Candidate],
        tag_at: Callable[[int], str],
        weights: Features,
    ) -> None:
        """Add the tokens that get the other case to `revised`."""
        for index in self.positions:
            analysis: Analysis = self._analyses[index]
            option: Option = analysis.options[choices[index]]
            text = option.text
            if " " not in text and self.weigh(index, choices[index], tag_at, weights).score < -_RESERVE:
                first = text[:1].lower() if analysis.is_upper else text[:1].upper()
                revised[index] = Candidate(first + text[1:], option.cost, option.source)

    def weigh(
        self,
        index: int,
        choice: int,
        tag_at: Callable[[int], str],
        weights: Features,
        is_recording: bool = False,
    ) -> Tally:
        """The cost of giving a token the case that it was not printed in."""
        analysis: Analysis = self._analyses[index]
        option: Option = analysis.options[choice]
        tally: Tally = Tally(weights, is_recording)
        entry, tag = option.entry, tag_at(index)
        way: str = "small." if analysis.is_upper else "large."
        before: Analysis = self._analyses[max(index - 1, 0)]
        is_last = index + 1 == len(self._analyses)
        after: Analysis = self._analyses[index if is_last else index + 1]
        tally.add(way + option.source)
        tally.add(f"{way}tag.{tag}")
        tally.add(f"{way}tags:{tag_at(index - 1) if index else ''}>{tag}")
        tally.add(f"{way}tags:{tag}<{'' if is_last else tag_at(index + 1)}")
        tally.add(f"{way}word:{option.key}")
        tally.add(f"{way}after:{before.best}")
        tally.add(f"{way}ending:{option.key[-3:]}")
        if entry is None:
            tally.add(way + "unlisted_adjective", analysis.looks_adjective)
        else:
            share = min(max(entry.capital_share, _LEAST_SHARE), 1 - _LEAST_SHARE)
            tally.add(way + "noun_odds", math.log(share / (1 - share)))
            tally.add(f"{way}{entry.kind}")
            if entry.is_function_word:
                tally.add(way + ("address" if _ADDRESS.fullmatch(option.key) else "function_word"))
                tally.add(way + "habit.function_words", math.sqrt(self._large_others))
                tally.add(f"{way}function_word_after:{before.best if not before.key else 'word'}")
        tally.add(way + "before_capital", after.is_upper and (entry is None or entry.tag == "ADJA"))
        tally.add(way + "habit.small_nouns", math.sqrt(self._small_nouns))
        tally.add(way + "foreign", analysis.foreign_odds > 0)
        if index in self._foreign:
            tally.add(way + "foreign_run", self._foreign[index])
        return tally
