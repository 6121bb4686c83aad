"""The chances of a text's words, by the mixture of periods that suits the text."""

from collections.abc import Mapping, Sequence

import numpy as np

from canon_fst.ocr.channel.prints import PERIODS, PrintedWords

# Keeps every period in the mixture of a short text.
_PRIOR_WORDS, _ROUNDS = 0.5, 4
# Added to the words of one's own lines, so that a few lines do not make their words very common.
_FEWEST_KNOWN_WORDS = 2000


class Library:
    """The words of one's own lines are one more period, which weighs little in a text of another kind."""

    def __init__(self, printed: PrintedWords, words: Sequence[str], known: Mapping[str, int]) -> None:
        """Some of `words` are several, with spaces."""
        parts = [part for word in words for part in word.split(" ")]
        sizes = np.array([word.count(" ") + 1 for word in words], int)
        self._firsts, self._word_of = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(words)), sizes)
        works, self._chances = printed.look_up(parts)
        counts = np.array([known.get(part, 0) for part in parts], float)
        if known:
            self._chances = np.column_stack(
                [self._chances, counts / (sum(known.values()) + _FEWEST_KNOWN_WORDS)]
            )
        self.works, self.known_counts = (self._by_word(np.minimum, each) for each in (works, counts))
        self.shares = np.full(self._chances.shape[1], 1 / self._chances.shape[1])

    def _by_word(self, operation: np.ufunc, values: np.ndarray) -> np.ndarray:
        return operation.reduceat(values, self._firsts) if len(values) else values

    def fit(self, counts: np.ndarray) -> None:
        """To how often the text has each word. Its commonest words alone shall not decide."""
        weights = np.minimum(counts, np.sqrt(counts))[self._word_of]
        for _ in range(_ROUNDS):
            owed = (weights / np.maximum(self._chances @ self.shares, 1e-30)) @ self._chances * self.shares
            self.shares = (owed + _PRIOR_WORDS) / (owed + _PRIOR_WORDS).sum()

    def chances(self) -> np.ndarray:
        return self._by_word(np.multiply, self._chances @ self.shares)

    @property
    def own_share(self) -> float:
        return float(self.shares[PERIODS:].sum())

    @property
    def period(self) -> float:
        """From 0 for the oldest to 1 for the latest."""
        return float(np.average(np.linspace(0, 1, PERIODS), weights=self.shares[:PERIODS]))
