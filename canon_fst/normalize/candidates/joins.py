"""Neighbouring tokens that are one word today: `zu ſammen`, `mit einander`."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import cython

from canon_fst.io.tables import read_table
from canon_fst.model.folder import MODERN
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.candidates.options import Analysis, Option, only
from canon_fst.normalize.candidates.torn import Join, TornWords
from canon_fst.text.document import Passage

_ANY_WORD, _NO_WORD = "*", "?"
# How much likelier the whole must be than its parts, where the second part is no word as it stands.
_ADVANTAGE = 2.0
# In log odds: how much rarer than the whole a second part must be, where it is listed as a word.
_RARER = 4.0
# Two letters are more often the start of the next word: `zu ge ben` is not `Zuge ben`.
_SHORTEST_REMNANT = 3


def read_joins(path: Path) -> dict[str, set[str]]:
    joins = defaultdict(set)
    for row in read_table(path, ["first", "second"], ["example"]):
        for first in row["first"].split():
            joins[first].update(row["second"].split())
    return dict(joins)


def _is_word(option: Option) -> bool:
    return option.source == "lexicon" and option.entry is not None and option.entry.is_word


class Joiner:
    def __init__(self, table: Path, analyzer: Analyzer) -> None:
        self.joins, self._analyzer = read_joins(table), analyzer

    def join(
        self,
        passage: Passage,
        analyses: list[Analysis],
        analyze: Callable[[int, str], Analysis],
        profile: str,
    ) -> None:
        """The first token of each join gets the analysis of the whole word, and the others an empty form."""
        torn = TornWords(passage, analyses, analyze, self._analyzer)
        joins = [*torn.at_signs(), *torn.letter_spaced()]
        if profile != MODERN:
            joins += [*torn.at_affixes(), *self._pairs(passage.words, analyses, analyze)]
        taken, sentence_ends = set(passage.protected), set(passage.sentence_ends)
        for begin, end, whole in joins:
            if taken.isdisjoint(range(begin, end)) and sentence_ends.isdisjoint(range(begin + 1, end)):
                taken.update(range(begin, end))
                analyses[begin:end] = [whole, *(only("", "joined") for _ in range(begin + 1, end))]

    def _pairs(
        self, words: list[str], analyses: list[Analysis], analyze: Callable[[int, str], Analysis]
    ) -> list[Join]:
        joins, taken = self.joins, -1
        found = []
        index: cython.Py_ssize_t
        for index in range(len(analyses) - 1):
            analysis: Analysis = analyses[index]
            following: Analysis = analyses[index + 1]
            if not analysis.is_watched or following.is_upper or analysis.best not in joins or index <= taken:
                continue
            if not following.key or not words[index + 1].islower():
                continue
            first: Option = analysis.options[0]
            second: Option = following.options[0]
            seconds = joins[first.key]
            is_named = second.key in seconds or _ANY_WORD in seconds
            if is_named or (_NO_WORD in seconds and not _is_word(second)):
                whole = analyze(index, words[index] + words[index + 1])
                best = whole.options[0]
                if is_named:
                    is_better = best.key.startswith(first.key) and best.key.endswith(second.key[-2:])
                else:
                    is_better = (
                        best.score + _ADVANTAGE < first.score + second.score
                        and best.key != first.key + second.key
                    )
                    is_better |= second.source in ("unknown", "lexicon") and best.source == "lexicon"
                if is_better and self._analyzer.is_listed(whole):
                    taken = index + 1
                    found.append(Join(index, index + 2, whole))
            elif _NO_WORD in seconds and self._is_remnant(first.key, second.key):
                taken = index + 1
                found.append(Join(index, index + 2, analyze(index, words[index] + words[index + 1])))
        return found

    def _is_remnant(self, first: str, second: str) -> bool:
        """Whether a listed word is hardly ever met outside the whole, as `sammen` is."""
        look_up = self._analyzer.proposer.lexicon.look_up
        entry, cost = look_up(first + second) if len(second) >= _SHORTEST_REMNANT else (None, 0.0)
        return entry is not None and entry.is_word and cost + _RARER < look_up(second)[1]
