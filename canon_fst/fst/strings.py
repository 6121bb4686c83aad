"""Text to Pynini FSTs. Only this module knows that labels are code points and that brackets need escaping."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

import pynini

Fst = Any  # Pynini's compiled module has no usable types.


def text(string: str, cost: float = 0) -> Fst:
    return pynini.accep(pynini.escape(string), weight=cost, token_type="utf8")


def any_of(symbols: Iterable[str]) -> Fst:
    return table((symbol, symbol, 0) for symbol in sorted(set(symbols)))


def any_string(symbols: Iterable[str]) -> Fst:
    return repeated((symbol, symbol, 0) for symbol in sorted(set(symbols)))


def table(pairs: Iterable[tuple[str, str, float]]) -> Fst:
    """One path for each (input, output, cost), with the letters paired off from the left."""
    return _paths(pairs, loop=False)


def repeated(pairs: Iterable[tuple[str, str, float]]) -> Fst:
    """The closure of `table(pairs)`, without epsilon arcs."""
    return _paths(pairs, loop=True)


def _paths(pairs: Iterable[tuple[str, str, float]], loop: bool) -> Fst:
    fst = pynini.Fst()
    start = fst.add_state()
    end = start if loop else fst.add_state()
    fst.set_start(start).set_final(end)
    for source, output, cost in pairs:
        add_path(fst, start, end, source, output, cost)
    return fst.arcsort()


def add_path(fst: Fst, start: int, end: int, source: str, output: str, cost: float = 0) -> None:
    """The cost goes on the first arc, where a best-first search sees it soonest. NUL is epsilon."""
    steps = list(zip_longest(source, output, fillvalue="\0")) or [("\0", "\0")]
    state = start
    for number, (read, written) in enumerate(steps, 1):
        target = end if number == len(steps) else fst.add_state()
        fst.add_arc(state, pynini.Arc(ord(read), ord(written), cost if number == 1 else 0, target))
        state = target


def word_list(entries: Iterable[tuple[str, float]]) -> Fst:
    """A prefix tree of weighted strings."""
    rows = ((escaped := pynini.escape(word), escaped, f"{cost:g}") for word, cost in entries)
    return pynini.string_map(rows, input_token_type="utf8", output_token_type="utf8")
