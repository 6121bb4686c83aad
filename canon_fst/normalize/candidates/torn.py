"""Words that a scribe, a printer or a transcriber has torn apart: `Nach„⏎richt`, `ge ſagt`, `T h e i l`.

Each sign of a tear has an innocent reading too, so the lexicon must have the whole word. Where the pieces
are words as well, they are joined only if the passage shows the same habit in plainer cases.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import cython

from canon_fst.normalize.candidates.analysis import LONGEST_WORD, Analyzer
from canon_fst.normalize.candidates.options import Analysis
from canon_fst.text.document import SURE, Passage
from canon_fst.text.marks import BAR
from canon_fst.text.tokenizer import CONJUNCTION

_LINE_END = r"[ \t]*(?:\r\n?|\n)[ \t]*"
# What may stand between the pieces. A hyphen before a space is what remains when lines are run together.
_TEAR = re.compile(rf"[„“\"—–]{_LINE_END}[„“\"—–]?|[„=¬⸗] ?|- |\|\|?")
_SIGNS = frozenset('„“"—–=¬⸗-' + BAR)
_MOST_SIGNS = 2
_CONJUNCTION = re.compile(CONJUNCTION)

# These are no words by themselves.
_PREFIXES = frozenset(
    form for prefix in ("ge", "be", "ver", "ent", "zer") for form in (prefix, prefix.title())
)
# `un` is also `und` in dialect and an article in French, and a wrong join would reverse the sense.
_NEGATIONS = frozenset(("un", "Un"))
_ENDINGS = ("", "e", "em", "en", "er", "es", "eſ")
_SUFFIXES = frozenset(
    [
        noun + ending
        for noun in ("heit", "keit", "ung", "ſchafft", "ſchaft", "schaft")
        for ending in ("", "en")
    ]
    + ["lich" + ending for ending in _ENDINGS]
)
# These are also forms of `schaffen`.
_VERBS_TOO = ("ſchaf", "schaf")
_AFFIXES = _PREFIXES | _NEGATIONS | _SUFFIXES
_MOST_PIECES = 4
# With fewer letters after a prefix, English and Latin make German words: `be in`.
_SHORTEST_REST = 3
_TIES = frozenset("-⸗=¬'’")

# Fraktur keeps its ligatures when it is spaced.
_LIGATURES = frozenset(("ch", "ck", "tz", "ſt", "aͤ", "oͤ", "uͤ"))
_SPACES = frozenset(" \u00a0\u2009\u202f")
_LAST_LATIN = "ſ"
# Shorter rows of letters are more often the points of a figure or the factors of a formula.
_FEWEST_SPACED, _FEWEST_RESPELT, _FEWEST_BESIDE_OTHERS = 4, 5, 2
# So many plain cases make a habit.
_FEWEST_FOR_HABIT = 2


class Join(NamedTuple):
    begin: int
    end: int
    whole: Analysis


class TornWords:
    def __init__(
        self,
        passage: Passage,
        analyses: list[Analysis],
        analyze: Callable[[int, str], Analysis],
        analyzer: Analyzer,
    ) -> None:
        self._passage, self._analyses, self._analyze, self._analyzer = passage, analyses, analyze, analyzer
        self._signs: list[int] = []
        self._affixes: list[int] = []
        self._letters: list[int] = []
        self._scan(passage.words)

    def _scan(self, words: list[str]) -> None:
        """The one pass over all tokens."""
        affixes: frozenset[str] = _AFFIXES
        word: str
        index: cython.Py_ssize_t
        for index in range(len(words)):
            word = words[index]
            if len(word) == 1:
                sign: cython.Py_UCS4 = word[0]
                if sign.isalpha():
                    self._letters += [index] if word <= _LAST_LATIN else []
                elif sign not in ",./" and word in _SIGNS:
                    self._signs.append(index)
            elif word in affixes:
                self._affixes.append(index)

    def _gap(self, first: int, second: int) -> str:
        return self._passage.text[self._passage.ends[first] : self._passage.starts[second]]

    def _join(self, begin: int, end: int, pieces: list[str]) -> Join:
        return Join(begin, end, self._analyze(begin, "".join(pieces)))

    def _is_listed(self, join: Join) -> bool:
        """A common little word is not respelt to make a whole: `er„⏎zu` is not `herzu`."""
        last = self._analyses[join.end - 1].options[0]
        is_little = last.source == "lexicon" and last.entry is not None and last.entry.is_function_word
        is_little = is_little and self._passage.words[join.end - 1] not in _SUFFIXES
        return self._analyzer.is_listed(join.whole) and not (is_little and join.whole.source != "lexicon")

    def _is_sure(self, join: Join) -> bool:
        """Whether the whole is listed beyond doubt. Much rewriting makes a word of anything."""
        return self._is_listed(join) and join.whole.coverage >= SURE

    def at_signs(self) -> Iterator[Join]:
        """`Nach„⏎richt`, `Wiſſen—⏎ſchaft`, `pro= biren`, `Frey|heit`."""
        words = self._passage.words
        by_sign: dict[str, list[Join]] = {}
        for index in self._signs:
            if not index or self._gap(index - 1, index) or not self._analyses[index - 1].key:
                continue
            following = range(index + 1, min(index + 1 + _MOST_SIGNS, len(words)))
            last = next((at for at in following if words[at][0].isalpha()), 0)
            are_pieces = last and words[last].islower() and min(len(words[index - 1]), len(words[last])) > 1
            is_tear = are_pieces and _TEAR.fullmatch(self._gap(index - 1, last))
            if is_tear and not self._is_suspended(last):
                join = self._join(index - 1, last + 1, [words[index - 1], words[last]])
                by_sign.setdefault(words[index], []).append(join)
        for joins in by_sign.values():
            listed = [join for join in joins if self._is_sure(join)]
            is_habit = len(listed) >= _FEWEST_FOR_HABIT and 2 * len(listed) > len(joins)
            for join in joins:
                if self._has_fragment(join):
                    if is_habit or self._is_sure(join):
                        yield join
                elif is_habit and self._is_listed(join):
                    yield join

    def _is_suspended(self, following: int) -> bool:
        """Whether the sign stands for a missing member: `Ein- und Ausgang`, `Feld- Baum- Garten-Früchte`."""
        passage = self._passage
        goes_on = "-" in passage.words[following] or passage.text.startswith("-", passage.ends[following])
        return goes_on or _CONJUNCTION.match(passage.text, passage.starts[following]) is not None

    def _has_fragment(self, join: Join) -> bool:
        """Whether a piece is no word, or needs a new spelling that is less likely than the whole."""
        # The first piece says nothing before a hyphen, which may stand for a missing member.
        is_hyphen = self._passage.words[join.begin + 1] == "-"
        for index in (join.end - 1,) if is_hyphen else (join.begin, join.end - 1):
            piece = self._analyses[index]
            if self._passage.words[index] in _SUFFIXES:
                return True
            if piece.source != "lexicon" and (
                not self._analyzer.is_listed(piece) or piece.options[0].score > join.whole.options[0].score
            ):
                return True
        return False

    def at_affixes(self) -> Iterator[Join]:
        """`ge ſagt`, `Frey heit`, `un einig keit`. The longest word wins."""
        words = self._passage.words
        plain, doubtful, lone_negations, taken = list[Join](), list[Join](), 0, 0
        for index in self._affixes:
            if index < taken:
                continue
            if not (join := self._around(index, taken)):
                lone_negations += words[index] in _NEGATIONS
                continue
            taken = join.end
            pieces = words[join.begin : join.end]
            is_plain = any(
                piece in _AFFIXES and piece not in _NEGATIONS and not piece.startswith(_VERBS_TOO)
                for piece in pieces
            )
            (plain if is_plain else doubtful).append(join)
        yield from plain
        if len(plain) >= _FEWEST_FOR_HABIT and not lone_negations:
            yield from doubtful

    def _around(self, index: int, earliest: int) -> Join | None:
        words = self._passage.words
        begin, end = (index - 1, index + 1) if words[index] in _SUFFIXES else (index, index + 2)
        if begin < earliest or end > len(words):
            return None
        # Only a further affix leads on: `un ver ſtand`, `ver bind lich keit`.
        while end < min(len(words), begin + _MOST_PIECES) and (
            words[end - 1] in _AFFIXES - _SUFFIXES or words[end] in _SUFFIXES
        ):
            end += 1
        for stop in range(end, max(index, begin + 1), -1):
            pieces = words[begin:stop]
            is_row = all(self._gap(at, at + 1).isspace() for at in range(begin, stop - 1))
            are_pieces = all(self._analyses[at].key for at in range(begin, stop))
            rest = "".join(pieces[1:])
            if (
                is_row
                and are_pieces
                and rest.islower()
                and len(rest) >= _SHORTEST_REST
                and self._is_free(begin, stop)
            ):
                join = self._join(begin, stop, pieces)
                if self._is_sure(join):
                    return join
        return None

    def _is_free(self, begin: int, end: int) -> bool:
        """Whether no hyphen or apostrophe ties the row to something else."""
        text, start, stop = self._passage.text, self._passage.starts[begin], self._passage.ends[end - 1]
        return text[start - 1 : start] not in _TIES and text[stop : stop + 1] not in _TIES

    def letter_spaced(self) -> Iterator[Join]:
        """`T h e i l`. A capital or a wider space begins the next word."""
        words, joins = self._passage.words, []
        for begin, end in self._rows():
            join = self._join(begin, end, words[begin:end])
            if self._is_sure(join):
                joins.append(join)
        edges = {edge for join in joins if self._is_long(join) for edge in join[:2]}
        for join in joins:
            is_beside = not edges.isdisjoint(join[:2]) and join.whole.source == "lexicon"
            if is_beside or self._is_long(join):
                yield join

    def _is_long(self, join: Join) -> bool:
        fewest = _FEWEST_SPACED if join.whole.source == "lexicon" else _FEWEST_RESPELT
        return join.end - join.begin >= fewest

    def _rows(self) -> Iterator[tuple[int, int]]:
        words, end = self._passage.words, 0
        for index in self._letters:
            if index < end:
                continue
            begin = index
            while begin > end and words[begin - 1] in _LIGATURES and self._gap(begin - 1, begin) in _SPACES:
                begin -= 1
            end = index + 1
            while end < len(words) and self._goes_on(end):
                end += 1
            if _FEWEST_BESIDE_OTHERS <= end - begin <= LONGEST_WORD:
                yield begin, end

    def _goes_on(self, index: int) -> bool:
        before, word = self._passage.words[index - 1], self._passage.words[index]
        is_letter = (len(word) == 1 and word.isalpha() and word <= _LAST_LATIN) or word in _LIGATURES
        begins_word = word.isupper() and not before.isupper()
        return is_letter and not begins_word and self._gap(index - 1, index) in _SPACES
