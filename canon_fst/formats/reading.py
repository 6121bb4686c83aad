"""Flows cut into passages. A long file comes as a stream of flows, and only a few are held at a time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from canon_fst.formats.languages import foreign_tokens
from canon_fst.text.document import Passage
from canon_fst.text.passages import passage_end
from canon_fst.text.tokenizer import find_sentence_ends, find_tokens, mend

if TYPE_CHECKING:
    from canon_fst.formats.flow import Flow

_START, _END = itemgetter(0), itemgetter(1)
# A sentence that a file marks is cut all the same if it goes on for more characters than this.
_LONGEST_SENTENCE = 10_000


def passages_of(
    flows: Iterable["Flow"], separator: str = "\n\n", has_places: bool = True
) -> Iterator[Passage]:
    """Sets each flow's `at`. No passage has two years.

    Tokens get their places in the file only with `has_places`, and then no word may go on into the next flow.
    """
    text, offset, year = "", 0, None
    held: list[Flow] = []
    for flow in flows:
        if flow.length and text:
            text += separator
            if flow.year != year:
                yield _passage(text, offset, held, has_places)
                text, offset, held = "", offset + len(text), []
        flow.at = offset + len(text)
        if not flow.length:
            continue
        text, year, begin = text + flow.text, flow.year, 0
        held.append(flow)
        while end := passage_end(text, begin):
            end = _outside_given(offset + end, held) - offset
            if end >= len(text):
                break
            yield _passage(text[begin:end], offset + begin, held, has_places)
            begin = end
        text, offset = text[begin:], offset + begin
        held = [each for each in held if each.at + each.length > offset]
    if text:
        yield _passage(text + "\n", offset, held, has_places)


def _outside_given(cut: int, flows: list["Flow"]) -> int:
    """Moves a cut out of a sentence or token that the file marks."""
    for flow in flows:
        for span in _overlapping(flow.given_sentences, cut - flow.at, cut - flow.at):
            cut = flow.at + span[1] if flow.at + span[1] - cut < _LONGEST_SENTENCE else cut
        for span in _overlapping(flow.given_tokens, cut - flow.at, cut - flow.at):
            cut = flow.at + span[1]
    return cut


def _overlapping(spans: Sequence[Any], start: int, end: int) -> Sequence[Any]:
    return spans[bisect_right(spans, start, key=_END) : bisect_left(spans, end, key=_START)]


def _passage(text: str, offset: int, flows: list["Flow"], has_places: bool) -> Passage:
    flows = [flow for flow in flows if flow.at < offset + len(text) and offset < flow.at + flow.length]

    def marked(kind: str) -> list[Any]:
        """The flows' spans of one kind, as offsets into the passage."""
        return [
            (span[0] + shift, span[1] + shift, span[-1])
            for flow in flows
            for shift in [flow.at - offset]
            for span in _overlapping(getattr(flow, kind), -shift, len(text) - shift)
        ]

    words, starts, ends = _tokens(text, marked("given_tokens"))
    passage = Passage(words, starts, ends, [], text, offset, is_running_text=True)
    passage.year = flows[0].year if flows else None

    def tokens_in(start: int, end: int) -> range:
        return range(bisect_right(ends, start), bisect_left(starts, end))

    sentence_ends = set(find_sentence_ends(text, words, ends))
    for start, end, _ in marked("given_sentences"):
        sentence_ends.difference_update(range(bisect_right(ends, start) + 1, bisect_right(ends, end)))
    sentence_ends.update(bisect_right(ends, end) for _, end, _ in marked("sentence_ends"))
    passage.sentence_ends = sorted(sentence_ends - {0})

    for start, end, kind in marked("protected"):
        for index in tokens_in(start, end):
            if kind != "capitals":
                passage.protected[index] = kind
            elif words[index][:1].isupper():
                passage.protected.setdefault(index, "name")
    declared = [(tokens_in(start, end), language) for start, end, language in marked("languages")]
    for index in foreign_tokens(words, declared):
        if passage.protected.get(index) not in ("editorial", "foreign"):
            passage.protected[index] = "quoted"

    for flow in flows if has_places else ():
        tokens = tokens_in(flow.at - offset, flow.at - offset + flow.length)
        span = slice(tokens.start, tokens.stop)
        passage.places += flow.places(starts[span], ends[span], offset - flow.at)
    return passage


def _tokens(text: str, given: list[tuple[int, int, str | None]]) -> tuple[list[str], list[int], list[int]]:
    if not given:
        return find_tokens(text)
    words: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    position = 0
    for start, end, word in [*given, (len(text), len(text), None)]:
        if (between := text[position:start]).strip():
            found_words, found_starts, found_ends = find_tokens(between)
            words += found_words
            starts += [position + found for found in found_starts]
            ends += [position + found for found in found_ends]
        if start < end:
            word = word or text[start:end]
            words.append(word if word.isprintable() and " " not in word else " ".join(mend(word).split()))
            starts.append(start)
            ends.append(end)
        position = end
    return words, starts, ends
