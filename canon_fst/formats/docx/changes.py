"""Where each modern form goes. Lines keep their words, and a letter that stays keeps its formatting."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from canon_fst.formats.docx.reader import Story, Stretch
from canon_fst.formats.source import Splice
from canon_fst.formats.spacing import is_joined
from canon_fst.text.alignment import cut_by_letters
from canon_fst.text.document import Normalized
from canon_fst.text.tokenizer import HYPHENS

# No word is longer, and sharing its letters out among the runs takes quadratic time.
_LONGEST_WORD = 1000
# A line break inside a word stays, with the signs around it.
_BREAK = re.compile(
    f'([{HYPHENS}„“"—–]?[ \t]*\n[ \t\n]*(?:[„“”"»«] ?|,,|[{HYPHENS}—–])?|\u00ad|[ ]*\t[ \t]*)'
)


def changed_words(normalized: Normalized) -> Iterator[Splice]:
    """Edits of the reading text. None holds a line break."""
    passage = normalized.passage
    for index, chosen in enumerate(normalized.chosen):
        last = index
        while is_joined(normalized, last + 1):
            last += 1
        old = passage.text[passage.starts[index] : passage.ends[last]]
        if chosen.text not in ("", old) and chosen.source != "editorial" and len(old) <= _LONGEST_WORD:
            yield from _by_line(passage.offset + passage.starts[index], old, chosen.text)


def _by_line(start: int, old: str, new: str) -> Iterator[Splice]:
    split = _BREAK.split(old)
    olds, breaks = split[::2], [*split[1::2], ""]
    news = cut_by_letters(new, olds) if len(olds) > 1 else [new]
    for number in range(len(olds) - 1):
        if news[number].endswith("c") and news[number + 1].startswith("k"):  # `Zuk-ker` is `Zu-cker`.
            news[number], news[number + 1] = news[number][:-1], "c" + news[number + 1]
    for number, (was, now, after) in enumerate(zip(olds, news, breaks, strict=True)):
        # The hyphen of `Sachsen-Weimar` is there already, and `zu⏎ſammen` needs one.
        now = now.removeprefix("-") if number and not was.startswith("-") else now
        now = now.removesuffix("-") if after and not was.endswith("-") else now
        is_unmarked = after.isspace() and "\n" in after and len(was) > 1 and was[-1].isalpha()
        now += "-" if is_unmarked and now and news[number + 1] else ""
        if now != was:
            yield Splice(start, start + len(was), now)
        start += len(was) + len(after)


def by_stretch(story: Story, edits: Sequence[Splice], shift: int) -> Iterator[tuple[Stretch, list[Splice]]]:
    """The story's stretches that change, with edits of their own text. `shift` leads to the edits' places."""
    stretches, found = story.stretches, dict[int, list[Splice]]()
    starts = [stretch.at + shift for stretch in stretches]
    for start, end, new, _ in _within(edits, shift, shift + story.flow.length):
        numbers = range(max(0, bisect_right(starts, start) - 1), bisect_left(starts, end))
        # What lies between two stretches is an element of its own, such as a hyphen, and must stay.
        limits = [start]
        for number in numbers:
            limits += (
                min(end, max(start, starts[number] + step)) for step in (0, len(stretches[number].text))
            )
        olds = [story.flow.text[first - shift : last - shift] for first, last in pairwise([*limits, end])]
        parts = _shared_out(new, olds)
        for number, place, old, part in zip(numbers, limits[1::2], olds[1::2], parts, strict=False):
            if part != old:
                at = place - starts[number]
                found.setdefault(number, []).append(Splice(at, at + len(old), part))
    for number, own in found.items():
        yield stretches[number], own
    for (start, end), echo in story.echoes:
        if echo.flow.text == story.flow.text[start:end]:
            yield from by_stretch(echo, edits, shift + start)


def _within(edits: Sequence[Splice], start: int, end: int) -> Sequence[Splice]:
    first, last = (bisect_left(edits, limit, key=lambda edit: edit.start) for limit in (start, end))
    return edits[first:last]


def _shared_out(new: str, olds: list[str]) -> list[str]:
    """`olds` are in turn fixed signs and text. Gives what each text becomes."""
    if sum(map(bool, olds)) == 1:
        return [new if old else "" for old in olds[1::2]]
    kept = [number for number, old in enumerate(olds) if old]
    news = dict(zip(kept, cut_by_letters(new, [olds[number] for number in kept]), strict=True))
    texts = [number for number in kept if number % 2]
    for number in kept:
        if number % 2 == 0 and texts:
            # Letters that the alignment gave to a sign go to a text beside it.
            before, _, after = news[number].partition(olds[number])
            left = max((each for each in texts if each < number), default=texts[0])
            right = min((each for each in texts if each > number), default=texts[-1])
            news[left] += before
            news[right] = after + news[right] if right > number else news[right] + after
    return [news.get(number, "") for number in range(1, len(olds), 2)]
