"""The safeguard against losing text: each letter of a file is read, skipped for a reason, or reported.

A reader adds text to its flow, and calls `flow.skip` for what it passes over on purpose. It then enters each
part of the file in a ledger, and closes that after the last.
"""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator

from canon_fst.errors import warn
from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.xml.tree import REFERENCE, Tree

METADATA = "metadata"
"""The one reason that does not count as text: a blank page with a header is no cause for a warning."""

_LOG = logging.getLogger(__name__)
_SHOWN_CHARACTERS = 40


class Ledger:
    def __init__(self, name: str) -> None:
        self.name = name
        self.has_read = False
        self.skipped = Counter[str]()
        """Letters, by the reason for which they were passed over."""
        self.missed = 0
        """Letters that the reader neither read nor knew of."""
        self._first_missed = ""

    def enter(self, tree: Tree, flow: Flow, *attributes: str) -> None:
        """A file, or one part of it. Text stands between tags, and in the attributes with these names."""
        self.has_read = self.has_read or any(map(str.isalpha, flow.text))
        skips = sorted(flow.skipped, key=lambda skip: (skip[0], -skip[1]))
        unread = _without(tree.text_places(attributes), sorted((p.start, p.end) for p in flow.pieces))
        number = 0
        for start, end in unread:
            text = tree.source.text[start:end]
            if text.isspace():
                continue
            text = REFERENCE.sub(tree.resolve, text)
            while number < len(skips) and skips[number][1] <= start:
                number += 1
            letters = sum(map(str.isalpha, text))
            if letters and number < len(skips) and skips[number][0] < end:
                self.skipped[skips[number][2]] += letters
            elif letters:
                self.missed += letters
                if not self._first_missed:
                    shown = " ".join(text.split())[:_SHOWN_CHARACTERS]
                    self._first_missed = f"{tree.source.name}:{tree.source.line(start)}: '{shown}'"

    def close(self) -> None:
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in self.skipped.most_common())
        _LOG.debug("%s: letters skipped: %s", self.name, reasons or "none")
        if self.missed:
            warn(
                f"{self._first_missed} stands where no text is expected, and was not read "
                f"({self.missed:,} such letters in all)"
            )
        elif not self.has_read and self.skipped.keys() - {METADATA}:
            warn(f"{self.name}: gives no text, because all its letters were skipped ({reasons})")


def account(tree: Tree, flow: Flow, *attributes: str) -> Ledger:
    """For a file that is read whole. Warns of what was lost."""
    ledger = Ledger(tree.source.name)
    ledger.enter(tree, flow, *attributes)
    ledger.close()
    return ledger


def _without(places: Iterable[Span], holes: list[Span]) -> Iterator[Span]:
    """Both are in order. Holes may overlap."""
    number = 0
    for start, end in places:
        while number < len(holes) and holes[number][0] < end:
            hole_start, hole_end = holes[number]
            if start < hole_start:
                yield start, hole_start
            start = max(start, hole_end)
            if hole_end > end:
                break
            number += 1
        if start < end:
            yield start, end
