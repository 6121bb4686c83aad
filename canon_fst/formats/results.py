"""Normalized passages put together again, as the whole document or as the parts in which it was read."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from typing import TypeVar

from canon_fst.formats.limits import check_items
from canon_fst.formats.waiting import HasFlow, Waiting
from canon_fst.text.document import Normalized, Passage

_Part = TypeVar("_Part", bound=HasFlow)


def as_one(results: Iterable[Normalized], name: str) -> Normalized:
    whole, texts, length = Normalized(Passage(), [], [], []), [], 0
    for result in results:
        _append(whole, result, 0, len(result.passage.words), length)
        check_items(name, len(whole.chosen))
        texts.append(result.passage.text)
        length += len(result.passage.text)
    whole.passage.text = "".join(texts)
    return whole


def by_part(
    results: Iterable[Normalized], parts: deque[Waiting[_Part]], name: str
) -> Iterator[tuple[_Part, Normalized]]:
    """Takes each part from the queue, and gives it with the tokens of its flow and their chosen forms."""
    share = Normalized(Passage(), [], [], [])
    for result in results:
        passage, begin = result.passage, 0
        while parts:
            flow = parts[0].flow
            limit = flow.at + flow.length - passage.offset
            end = max(begin, bisect_left(passage.starts, limit))
            _append(share, result, begin, end, passage.offset - flow.at)
            check_items(name, len(share.chosen))
            if limit > len(passage.text):
                break
            share.passage.text = flow.text
            yield parts.popleft().reader(), share
            share, begin = Normalized(Passage(), [], [], []), end
    while parts:
        yield parts.popleft().reader(), Normalized(Passage(), [], [], [])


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
