"""One file, normalized and laid out as the index stores it."""

import re
import unicodedata
from array import array
from collections import defaultdict
from functools import lru_cache, partial

import numpy as np

from canon_fst.search.blocks import BLOCK_WORDS, Block
from canon_fst.search.indexing.metadata import Page
from canon_fst.search.terms import words_of
from canon_fst.text.document import Candidate, Normalized

# A word as printed, with a break mended, and its modern form.
Pair = tuple[str, str]

_FORM_FEED = re.compile("\f")


@lru_cache(100_000)
def _length(modern: str) -> int:
    return len(words_of(modern))


class Contents:
    def __init__(self, pages: list[Page], year: int | None) -> None:
        self.pages, self.year = pages, year
        self.length = 0
        self.positions: dict[Pair, array[int]] = defaultdict(partial(array, "I"))
        self.candidates: dict[Pair, tuple[Candidate, ...]] = {}
        self.blocks: list[tuple[int, bytes, bytes]] = []

    def add(self, normalized: Normalized) -> None:
        passage, chosen = normalized.passage, normalized.chosen
        if passage.is_running_text and not passage.places:
            for feed in _FORM_FEED.finditer(passage.text):
                self.pages = self.pages or [(0, "1")]
                self.pages.append((passage.offset + feed.end(), str(len(self.pages) + 1)))
        # For each position, the first and the last token that it covers.
        tokens: list[tuple[int, int]] = []
        for index, candidate in enumerate(chosen):
            last, original, modern = index, passage.words[index], candidate.text
            # A word that an exception drops, or turns into a sign, is still there to be found.
            if not _length(modern) and (candidate.source == "joined" or not _length(modern := original)):
                continue
            while last + 1 < len(chosen) and chosen[last + 1].source == "joined":
                last += 1
                original += " " + passage.words[last]
            pair = unicodedata.normalize("NFC", original), modern
            self.positions[pair].append(self.length + len(tokens))
            self.candidates[pair] = normalized.candidates[index]
            tokens += [(index, last)] * _length(modern)
        if tokens:
            self._add_blocks(normalized, np.array(tokens))

    def _add_blocks(self, normalized: Normalized, tokens: np.ndarray) -> None:
        passage = normalized.passage
        text, spans = passage.text, np.array([passage.starts, passage.ends]).T
        places = np.array(passage.places) if passage.places else spans + passage.offset
        if not passage.is_running_text:  # The text is a table, with further columns.
            text = " ".join(passage.words) + " "
            lengths = np.array(list(map(len, passage.words)))
            ends = (lengths + 1).cumsum() - 1
            spans = np.array([ends - lengths, ends]).T
        firsts, lasts = tokens.T
        rows = np.array([spans[firsts, 0], spans[lasts, 1], places[firsts, 0], places[lasts, 1]]).T
        # A block begins with a token, never with the second word of one.
        begins = sorted(set(np.searchsorted(firsts, firsts[::BLOCK_WORDS]).tolist()))
        cuts = [0, *rows[begins[1:], 0].tolist(), len(text)]
        for begin, end, start, stop in zip(begins, [*begins[1:], len(rows)], cuts, cuts[1:], strict=False):
            block = Block(text[start:stop], rows[begin:end] - (start, start, 0, 0))
            self.blocks.append((self.length + begin, *block.packed()))
        self.length += len(rows)
