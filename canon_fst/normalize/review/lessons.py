"""What a correction says about other words: where the same letters were read in the same way."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from canon_fst.normalize.review.questions import Question
from canon_fst.text.alignment import cut_alike, differences

# Two words are alike if they share this many letters at an edit, its own and a word's edge included.
_LEAST_SHARED = 3
_EDGE = "\n"


class Edit(NamedTuple):
    """The letters that were `printed` had become `wrong`, and should be `right`."""

    printed: str
    wrong: str
    right: str


class Match(NamedTuple):
    question: int
    start: int
    """Where the edit fits into the question's form."""
    shared: int


class Lesson(NamedTuple):
    edit: Edit
    matches: list[Match]
    """The most promising first."""
    questions: frozenset[int]


class Lessons:
    def __init__(self, questions: Sequence[Question]) -> None:
        self._questions = questions
        forms = [_lowered(question) for question in questions]
        self._forms = _EDGE + _EDGE.join(forms) + _EDGE
        self._starts = list(accumulate((len(form) + 1 for form in forms), initial=1))
        self._known: dict[tuple[int, str], list[Lesson]] = {}

    def of(self, number: int, answer: str) -> list[Lesson]:
        """One for each run of letters that `answer` changes in the form of that question."""
        if (number, answer) not in self._known:
            self._known[number, answer] = list(self._learn(self._questions[number], answer.lower()))
        return self._known[number, answer]

    def _learn(self, question: Question, answer: str) -> Iterator[Lesson]:
        form = _lowered(question)
        for start, end, new_start, new_end in differences(form, answer) if form else ():
            edit = Edit(_printed(question, start, end), form[start:end], answer[new_start:new_end])
            matches = sorted(self._matches(edit, _EDGE + form[:start], form[end:] + _EDGE), key=self._rank)
            yield Lesson(edit, matches, frozenset(match.question for match in matches))

    def _rank(self, match: Match) -> float:
        question = self._questions[match.question]
        return -match.shared - question.log_doubt - math.log(question.size)

    def _matches(self, edit: Edit, before: str, after: str) -> Iterator[Match]:
        size, forms = len(edit.wrong), self._forms
        needed = max(0, _LEAST_SHARED - size)
        found: set[int] = set()
        for left in range(max(0, needed - len(after)), min(needed, len(before)) + 1):
            pattern, at = before[len(before) - left :] + edit.wrong + after[: needed - left], -1
            while (at := forms.find(pattern, at + 1)) >= 0:
                found.add(at + left)
        for at in sorted(found):
            number = bisect_right(self._starts, at) - 1
            begin, end = self._starts[number], self._starts[number + 1]
            if _printed(self._questions[number], at - begin, at - begin + size) == edit.printed:
                shared = Postfix.similarity(before, forms[begin - 1 : at])
                shared += size + Prefix.similarity(after, forms[at + size : end])
                yield Match(number, at - begin, shared)


def _lowered(question: Question) -> str:
    """Empty for a form that takes no part in lessons."""
    form = question.form.lower()
    return "" if question.is_local or len(form) != len(question.form) or _EDGE in form else form


def _printed(question: Question, start: int, end: int) -> str:
    """The letters of the print behind those of the form."""
    form = question.form.lower()
    return form[start:end] if form == question.plain else cut_alike(question.plain, form, [start, end])[1]
