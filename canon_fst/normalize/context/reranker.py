"""The last word on tokens in doubt, from what the rest of the passage shows without any labels."""

import math
import re
from typing import Any

import cython
from cython.cimports.libcpp.vector import vector

from canon_fst.model.weights import Features, Tally
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.normalize.context.chooser import Decoded, Doubt
from canon_fst.text.alphabet import LOWER, SPLIT, UPPER

_FOREIGN_WINDOW = 2
_RECURRING = 3
_NUMBER = re.compile(
    r"\d+|zwei|drei|vier|fünf|sechs|sieben|acht|neun|elf|zwölf|.*(zehn|zig|ßig|hundert|tausend)"
)
_NEVER = 6.0
_LONGEST_ABBREVIATION = 6
_FEWEST_WITH_HABITS = 300
_LOGS = [math.log1p(times) for times in range(30)]
_EDGE = "</s>"
# Words are first sifted by this many bits of their hash.
_SIEVE = cython.declare(cython.Py_ssize_t, (1 << 14) - 1)


@cython.cfunc
def _weight(times: cython.int) -> float:
    """Capped, so that a list which repeats one word cannot outvote the rules."""
    return _LOGS[min(times, len(_LOGS) - 1)]


@cython.final
@cython.cclass
class _Usage:
    """A word in one passage: how often it is printed, and its keys and neighbours where it was chosen."""

    printed: cython.int
    after_article: cython.int
    chosen: cython.int
    keys: dict[str, int]
    before: dict[str, int]
    after: dict[str, int]

    def __init__(self) -> None:
        self.keys, self.before, self.after = {}, {}, {}

    @cython.cfunc
    def add(self, key: str, before: str, after: str) -> None:
        self.chosen += 1
        self.keys[key] = self.keys.get(key, 0) + 1
        self.before[before] = self.before.get(before, 0) + 1
        self.after[after] = self.after.get(after, 0) + 1


@cython.final
@cython.cclass
class PassageEvidence:
    """A passage's spelling habits, recurring words and word sequences, by its first decoding."""

    _analyses: list[Analysis]
    _choices: list[int]
    _usages: dict[str, _Usage]
    _domain: Any
    _foreign: dict[int, float]

    def __init__(
        self, analyses: list[Analysis], decoded: Decoded, foreign: dict[int, float], domain: Any = None
    ) -> None:
        """`foreign` is from foreign_surroundings, and `domain` a trained model's n-grams of modern keys."""
        self._analyses, self._choices, self._domain = analyses, decoded.choices.copy(), domain
        self._foreign = foreign
        # Only the words in doubt and their rivals are counted.
        self._usages = {}
        is_counted = cython.declare(vector[cython.char])
        is_counted.resize(_SIEVE + 1)
        at: cython.Py_ssize_t
        usage: _Usage | None
        for position, rivals in decoded.doubts:
            analysis: Analysis = analyses[position]
            for word in (analysis.key, *[analysis.options[rival[0]].key for rival in rivals]):
                if word not in self._usages:
                    self._usages[word] = _Usage()
                    is_counted[hash(word) & _SIEVE] = True
        for at, analysis in enumerate(analyses):
            if is_counted[analysis.key_hash & _SIEVE] and (usage := self._usages.get(analysis.key)):
                usage.printed += 1
                usage.after_article += at > 0 and cython.cast(Analysis, analyses[at - 1]).is_article
            may_count = analysis.is_ambiguous or is_counted[analysis.best_hash & _SIEVE]
            if may_count and (usage := self._usages.get(self._chosen(at))):
                usage.add(analysis.key, self._chosen(at - 1), self._chosen(at + 1))

    @cython.cfunc
    def _chosen(self, position: cython.Py_ssize_t) -> str:
        if not 0 <= position < len(self._analyses):
            return _EDGE
        analysis: Analysis = self._analyses[position]
        return analysis.options[self._choices[position]].key if self._choices[position] else analysis.best

    def weigh(self, doubt: Doubt, weights: Features, is_recording: bool = False) -> list[Tally]:
        """Each rival's features. The token itself is left out of every count."""
        position: cython.Py_ssize_t = doubt[0]
        analysis: Analysis = self._analyses[position]
        key, before, after = analysis.key, self._chosen(position - 1), self._chosen(position + 1)
        option: Option
        is_listed = "lexicon" in [option.source for option in analysis.options]
        tallies = []
        for index, path_cost, _ in doubt[1]:
            option = analysis.options[index]
            tally: Tally = Tally(weights, is_recording)
            modern, own = option.key, option.key == self._chosen(position)
            usage: _Usage = self._usages[modern]
            tally.add("type", option.cost)
            tally.add("context.listed" if is_listed else "context", path_cost - option.cost)
            self._add_surroundings(tally, position, option)
            tally.add("sequence.left", _weight(usage.before.get(before, 0) - own))
            tally.add("sequence.right", _weight(usage.after.get(after, 0) - own))
            tally.add(f"pair:{key}>{modern}")
            tally.add(f"left:{before}>{modern}")
            tally.add(f"right:{modern}>{after}")
            if modern == key:
                self._add_kept(tally, position, usage, not option.entry or not option.entry.is_word)
            else:
                if otherwise := _weight(usage.chosen - usage.keys.get(key, 0)):
                    tally.add("spelt_otherwise.listed" if is_listed else "spelt_otherwise", otherwise)
                    tally.add("otherwise:" + modern, otherwise)
                tally.add("spelt_modern", usage.printed > 0)
            if self._domain is not None:
                self._add_domain(tally, position, modern)
            tallies.append(tally)
        return tallies

    @cython.cfunc
    def _add_surroundings(self, tally: Tally, position: cython.Py_ssize_t, option: Option) -> None:
        analysis: Analysis = self._analyses[position]
        before, after = self._chosen(position - 1), self._chosen(position + 1)
        is_kept = option.key == analysis.key
        kind = "unlisted" if option.entry is None else "word" if option.entry.is_word else "name"
        kind = ("kept." if is_kept else "changed.") + kind
        tally.add(kind)
        if position in self._foreign:
            tally.add(kind + ".foreign_run", self._foreign[position])
        if after == ".":
            # A stop before a small word or a number marks an abbreviation.
            following: Analysis = self._analyses[min(position + 2, len(self._analyses) - 1)]
            is_inner = following.case == LOWER or following.best[:1] in tuple("0123456789,/")
            tally.add(
                kind + (".inner_stop" if is_inner else ".stop"), len(analysis.key) <= _LONGEST_ABBREVIATION
            )
        if analysis.is_upper and option.entry is None and is_kept:
            tally.add("name_after:" + before)
        if option.adds_ending and _NUMBER.fullmatch(self._chosen(position - 1 - (before == "."))):
            # Measures have no plural: `24 Schuh`. The labels have too few of them to learn from.
            tally.score += _NEVER
        if SPLIT in option.key:
            tally.add(f"split:{option.key[: option.key.find(SPLIT)] == 'zu'}>{after}")
        # A short passage has no habits to show, and their lack must not count as evidence.
        if len(self._analyses) < _FEWEST_WITH_HABITS:
            tally.add("short." + kind)

    @cython.cfunc
    def _add_kept(self, tally: Tally, position: cython.Py_ssize_t, usage: _Usage, is_unusual: bool) -> None:
        analysis: Analysis = self._analyses[position]
        kind = "word" if not is_unusual else {LOWER: "lower", UPPER: "upper"}.get(analysis.case, "first")
        near: list[Analysis] = self._analyses[
            max(0, position - _FOREIGN_WINDOW) : position + _FOREIGN_WINDOW + 1
        ]
        tally.add("keep." + kind)
        tally.add("recurs." + kind, _weight(usage.printed - 1))
        if kind in ("upper", "first"):
            # Nouns come with articles, and names come without.
            tally.add("with_article", _weight(usage.after_article))
            tally.add("without_article", _weight(usage.printed - usage.after_article))
            tally.add("recurring_name", usage.after_article == 0 and usage.printed >= _RECURRING)
        if foreign := sum([other.is_foreign for other in near]) - analysis.is_foreign:
            tally.add("foreign." + kind, foreign)

    @cython.cfunc
    def _add_domain(self, tally: Tally, position: cython.Py_ssize_t, modern: str) -> None:
        places = range(max(0, position - 2), min(position + 3, len(self._analyses) + 1))
        window = " ".join([modern if at == position else self._chosen(at) for at in places])
        tally.add("domain", -self._domain.score(window, bos=False, eos=False))
        tally.add("domain.alone", -self._domain.score(modern, bos=False, eos=False))
