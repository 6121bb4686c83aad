"""How often each word was printed in each period, by the counts of a library."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from canon_fst.ocr.channel.confusions import WORD_LETTERS

# The first years of all periods but the oldest.
PERIOD_STARTS = (1700, 1770, 1830, 1880)
PERIODS = len(PERIOD_STARTS) + 1
LONGEST_WORD = 24
PRINTED_WORD = re.compile(f"[{WORD_LETTERS}]{{1,{LONGEST_WORD}}}")
# A word that one period lacks may still have been printed then, as it was in the others.
_OTHER_PERIODS = 0.02
_RECORD = np.dtype([("word", f"S{LONGEST_WORD + 1}"), ("works", "u2"), ("chances", "f4", PERIODS)])
_ENDING = re.compile("(?:e[mnrst]?|st|[nst]|ung|eit|ig|ch)$")
# The virgule of old prints does the comma's work.
STOPS = {**{mark: mark for mark in ",.;:!?"}, "/": ","}


def ngram_class(word: str) -> str:
    """What the n-gram model knows in place of a rare word: `<Xen>` for `Diligenzen`."""
    if word[:1].isdigit():
        return "<0>"
    ending = _ENDING.search(word)
    return f"<{'X' if word[:1].isupper() else 'x'}{ending[0] if ending else ''}>"


def _encoded(words: Sequence[str]) -> np.ndarray:
    return np.array([word.encode("latin-1", "replace") for word in words], _RECORD["word"])


def printed_records(words: Sequence[str], works: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """`counts` has a row for each word and a column for each period."""
    records = np.zeros(len(words), _RECORD)
    shares = counts / np.maximum(counts.sum(0), 1)
    records["word"], records["works"] = _encoded(words), works
    records["chances"] = (1 - _OTHER_PERIODS) * shares + _OTHER_PERIODS * shares.mean(1, keepdims=True)
    return records[np.argsort(records["word"])]


class PrintedWords:
    def __init__(self, path: Path) -> None:
        self._records = np.load(path)
        self._words = np.ascontiguousarray(self._records["word"])

    def look_up(self, words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """For each word, the number of works that have it, and its chance in each period."""
        wanted = _encoded(words)
        rows = np.minimum(np.searchsorted(self._words, wanted), len(self._words) - 1)
        is_listed = self._words[rows] == wanted
        found = self._records[rows]
        return found["works"] * is_listed, found["chances"] * is_listed[:, None].astype(float)
