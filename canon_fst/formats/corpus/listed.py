"""Tokens that a file lists one by one, made into passages without holding them all."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from canon_fst.formats.flow import LINE, Flow, Span
from canon_fst.formats.reading import passages_of
from canon_fst.formats.spacing import usual_gap
from canon_fst.text.document import Passage

# In characters. A flow ends with a sentence, unless that goes on for too long.
_SHORTEST_FLOW, _LONGEST_FLOW = 20_000, 200_000


class Listed(NamedTuple):
    text: str
    place: Span
    word: str | None = None
    """If it is not the mended text."""


def listed_passages(tokens: Iterable[Listed | None]) -> Iterator[Passage]:
    """None ends a sentence."""
    return passages_of(_flows(tokens), "")


def _flows(tokens: Iterable[Listed | None]) -> Iterator[Flow]:
    flow, has_ended = Flow(), False
    for token in tokens:
        if token is None:
            if not has_ended:
                flow.end_given_sentence()
            has_ended = True
            continue
        gap = None
        if flow.length > (_SHORTEST_FLOW if has_ended else _LONGEST_FLOW):
            yield flow
            between = LINE if has_ended else usual_gap(flow.last, token.text)
            flow, gap = Flow(), ""
            flow.add(between, (token.place[0], token.place[0]))
        flow.add_token(*token, gap)
        has_ended = False
    yield flow
