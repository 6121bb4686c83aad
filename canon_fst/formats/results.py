"""Normalized passages put together again, as the whole document or as the parts in which it was read."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Protocol, TypeVar

from canon_fst.formats.flow import Flow
from canon_fst.text.document import Normalized, Passage


class _Reader(Protocol):
    flow: Flow


_Part = TypeVar("_Part", bound=_Reader)


def as_one(results: Iterable[Normalized]) -> Normalized:
    whole, texts, length = Normalized(Passage(), [], [], []), [], 0
    for result in results:
        _append(whole, result, 0, len(result.passage.words), length)
        whole.candidates += result.candidates
        whole.confidences += result.confidences
        texts.append(result.passage.text)
        length += len(result.passage.text)
    whole.passage.text = "".join(texts)
    return whole


def by_part(results: Iterable[Normalized], parts: deque[_Part]) -> Iterator[tuple[_Part, Normalized]]:
    """Takes each part from the queue, and gives it with the tokens of its flow and their chosen forms."""
    share = Normalized(Passage(), [], [], [])
    for result in results:
        passage, begin = result.passage, 0
        while parts:
            flow = parts[0].flow
            limit = flow.at + flow.length - passage.offset
            end = max(begin, bisect_left(passage.starts, limit))
            _append(share, result, begin, end, passage.offset - flow.at)
            if limit > len(passage.text):
                break
            share.passage.text = flow.text
            yield parts.popleft(), share
            share, begin = Normalized(Passage(), [], [], []), end
    while parts:
        yield parts.popleft(), Normalized(Passage(), [], [], [])


def _append(whole: Normalized, result: Normalized, begin: int, end: int, shift: int) -> None:
    into, passage = whole.passage, result.passage
    moved, ends = len(into.words) - begin, passage.sentence_ends
    first = bisect_right(ends, begin) if begin else 0
    into.sentence_ends += [moved + each for each in ends[first : bisect_right(ends, end)]]
    into.protected |= {moved + at: kind for at, kind in passage.protected.items() if begin <= at < end}
    into.starts += [shift + each for each in passage.starts[begin:end]]
    into.ends += [shift + each for each in passage.ends[begin:end]]
    into.places += passage.places[begin:end]
    into.words += passage.words[begin:end]
    into.is_running_text, into.year = passage.is_running_text, passage.year
    whole.chosen += result.chosen[begin:end]
    whole.annotations += result.annotations[begin:end]
    whole.profile = result.profile
