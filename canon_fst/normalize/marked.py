"""A word with an editor's marks in it is looked up whole, and its modern form gets the marks back."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import TypeVar

from canon_fst.text.document import Candidate, Normalized, Passage
from canon_fst.text.marks import BAR, SIGNS, bare, marked_alike

_Pipeline = TypeVar("_Pipeline")
_Run = Callable[[_Pipeline, Passage], Normalized]


def around_marks(run: _Run[_Pipeline]) -> _Run[_Pipeline]:
    """Wraps a pipeline's `run`, so that none of its stages needs to know of marks."""

    @wraps(run)
    def run_bare(pipeline: _Pipeline, passage: Passage) -> Normalized:
        if not (marked := _marked(passage)):
            return run(pipeline, passage)
        words = list(passage.words)
        for index in marked:
            words[index] = bare(words[index])
        result = run(pipeline, replace(passage, words=words))
        result.passage = passage
        for begin in {_first_of_word(result, index) for index in marked}:
            _put_back(result, begin)
        return result

    return run_bare


def _marked(passage: Passage) -> list[int]:
    """The words with marks, and the bars, which may turn out to stand inside a word."""
    text = passage.text or "".join(passage.words)
    if not (signs := [sign for sign in SIGNS if sign in text]):
        return []
    found = set[int]()
    if not passage.text:
        found.update(range(len(passage.words)))
    for sign in signs if passage.text else ():
        position = -1
        while (position := text.find(sign, position + 1)) >= 0:
            found.add(max(0, bisect_right(passage.starts, position) - 1))
    words = passage.words
    return [at for at in found if at < len(words) and (words[at] == BAR or bare(words[at]) != words[at])]


def _first_of_word(result: Normalized, index: int) -> int:
    while index and result.chosen[index].source == "joined":
        index -= 1
    return index


def _put_back(result: Normalized, begin: int) -> None:
    words, end = result.passage.words, begin + 1
    while end < len(words) and result.chosen[end].source == "joined":
        end += 1
    if words[begin] == BAR:
        return
    original = "".join(word for word in words[begin:end] if word == BAR or len(word) > 1 or word.isalpha())

    def with_marks(candidate: Candidate) -> Candidate:
        return candidate._replace(text=marked_alike(candidate.text, original))

    result.chosen[begin] = with_marks(result.chosen[begin])
    result.candidates[begin] = tuple(map(with_marks, result.candidates[begin]))
