"""Changes to the reading text, letter by letter, for every place where a file holds or repeats that text."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.fields import Field
from canon_fst.text.alignment import differences, kept_places
from canon_fst.text.alphabet import MARK_RANGES, character_class

_CLUSTER = re.compile(f"(?s).[{character_class(*MARK_RANGES)}]*")


class Corrections:
    """`edits` of the reading `text` are in order, and none crosses a line end. Each may have a confidence."""

    def __init__(self, text: str, edits: Sequence[Splice], confidences: Sequence[float] = ()) -> None:
        self.text, self.edits, self.confidences = text, edits, confidences
        self._starts, self._ends = [edit.start for edit in edits], [edit.end for edit in edits]
        # What the characters that change become. Since all levels use it, they agree afterwards.
        self._results = {
            position: result
            for start, end, new, _ in edits
            for position, result in enumerate(_by_letter(text[start:end], new), start)
            if result != text[position]
        }

    def touching(self, span: Span) -> range:
        """The numbers of the edits that overlap a stretch."""
        return range(bisect_right(self._ends, span[0]), bisect_left(self._starts, span[1]))

    def confidence(self, span: Span) -> float | None:
        numbers = self.touching(span)
        return min(self.confidences[numbers.start : numbers.stop], default=None)

    def corrected(self, span: Span) -> str:
        return "".join(self._results.get(position, self.text[position]) for position in range(*span)).strip()

    def closes(self, start: int, end: int) -> bool:
        """Whether this is a space that goes, so that two words become one."""
        return self.text[start:end].isspace() and all(self._results.get(at) == "" for at in range(start, end))

    def results(self, text: str, span: Span, is_piece: bool = False) -> list[str]:
        """What each character becomes in a text that repeats a stretch, as far as the two agree.

        A box's text is spaced from its neighbours anyway, whereas a piece of a line holds its own spaces.
        """
        results = list(text)
        here = [at for at in range(*span) if not self.text[at].isspace()]
        there = [at for at, sign in enumerate(text) if not sign.isspace()]
        kept = kept_places("".join(self.text[at] for at in here), "".join(text[at] for at in there))
        for number in self.touching(span):
            letters = range(bisect_left(here, self._starts[number]), bisect_left(here, self._ends[number]))
            if not all(
                each in kept and kept[each] - each == kept[letters[0]] - letters[0] for each in letters
            ):
                continue
            places = [(here[each], there[kept[each]]) for each in letters]
            for source, target in places:
                result = self._results.get(source, text[target])
                is_spaced = text[target + 1].isspace() if target + 1 < len(text) else not is_piece
                results[target] = result.rstrip() if is_spaced else result
            for (source, target), (next_source, next_target) in pairwise(places):
                if self.closes(source + 1, next_source):
                    results[target + 1 : next_target] = [""] * (next_target - target - 1)
        if is_piece and there:
            if self.closes(span[0] - 1, span[0]):
                results[: there[0]] = [""] * there[0]
            if self.closes(span[1], span[1] + 1):
                results[there[-1] + 1 :] = [""] * (len(text) - there[-1] - 1)
        return results

    def applied(self, field: Field, span: Span, is_piece: bool = False) -> Iterator[Splice]:
        """The edits of the file for a field that holds or repeats a stretch."""
        if self.touching(span):
            yield from field.rewritten(self.results(field.text, span, is_piece))


def _by_letter(old: str, new: str) -> list[str]:
    """What each character becomes. Marks stay with their letter, and a space only stays or goes."""
    olds, news = _CLUSTER.findall(old), _CLUSTER.findall(new)
    symbols = {cluster: chr(number) for number, cluster in enumerate({*olds, *news})}
    results = list(olds)
    for start, end, new_start, new_end in differences(
        *("".join(symbols[cluster] for cluster in side) for side in (olds, news))
    ):
        results[start:end] = [""] * (end - start)
        added = news[new_start:new_end]
        if letters := [at for at in range(start, end) if not olds[at].isspace()]:
            for at, cluster in zip_longest(letters, added):
                results[letters[-1] if at is None else at] += cluster or ""
        elif start and not olds[start - 1].isspace():
            results[start - 1] += "".join(added)
        elif end < len(olds):
            results[end] = "".join(added) + results[end]
    # A word's box cannot begin with a space.
    for at in range(len(olds) - 1, 0, -1):
        if results[at].startswith(" ") and not olds[at].isspace() and not olds[at - 1].isspace():
            results[at - 1 : at + 1] = results[at - 1] + " ", results[at][1:]
    return [
        part
        for cluster, result in zip(olds, results, strict=True)
        for part in (cluster if cluster == result else [result, *[""] * (len(cluster) - 1)])
    ]


def place_in_file(flow: Flow, start: int, end: int) -> Span:
    pieces = flow.pieces_in(start, end)
    return pieces[0].place(start, end)[0], pieces[-1].place(start, end)[1]
