"""Back-off n-gram models in arrays, and their estimation."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from canon_fst.errors import CanonError

BEGIN, END, UNKNOWN = "<s>", "</s>", "<unk>"
# Every vocabulary begins with these.
MARKERS = (UNKNOWN, BEGIN, END)
_UNKNOWN_NUMBER, _BEGIN_NUMBER, _END_NUMBER = range(len(MARKERS))
# For corpora too small to estimate discounts from.
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)
_TINY = 1e-12

Ngram = tuple[str, ...]


class Level(NamedTuple):
    """The n-grams of one length. `contexts` and `suffixes` are rows of the level below."""

    contexts: np.ndarray
    words: np.ndarray
    suffixes: np.ndarray
    probabilities: np.ndarray


class NgramModel(NamedTuple):
    vocabulary: list[str]
    levels: list[Level]
    """Shortest first. The first has a row for each word of the vocabulary."""

    def backoffs(self, length: int) -> np.ndarray:
        """The weights with which each n-gram of this length, as a context, sums to one."""
        level = self.levels[length - 1]
        if length == len(self.levels):
            return np.ones(len(level.words))
        longer = self.levels[length]
        left, left_below = (
            np.maximum(1 - np.bincount(longer.contexts, taken, len(level.words)), _TINY)
            for taken in (longer.probabilities, level.probabilities[longer.suffixes])
        )
        return left / left_below

    def columns(self, length: int, rows: slice | np.ndarray = slice(None)) -> list[np.ndarray]:
        """The numbers of the n-grams' words, from the first word to the last."""
        level = self.levels[length - 1]
        return [*(self.columns(length - 1, level.contexts[rows]) if length > 1 else ()), level.words[rows]]


def estimate(sentences: Iterable[Sequence[str]], order: int = 3, prune: int = 0) -> NgramModel:
    """Interpolated modified Kneser-Ney (Chen and Goodman 1998).

    `prune` drops n-grams of two or more words that occur at most that often.
    """
    vocabulary, tokens = _number(sentences)
    counted = list(_count(tokens, len(vocabulary), order))
    del tokens
    levels: list[Level] = []
    is_initial = np.arange(len(vocabulary)) == _BEGIN_NUMBER
    for length, (contexts, words, suffixes, counts) in enumerate(counted, 1):
        if length < order:
            # How many different words precede an n-gram counts, but nothing precedes BEGIN.
            is_initial = is_initial[contexts] if levels else is_initial
            counts = np.where(is_initial, counts, np.bincount(counted[length][2], minlength=len(words)))
        discounts = np.array(_discounts(counts), np.float32)[np.minimum(counts, 3)]
        probabilities = np.bincount(contexts, discounts)[contexts]
        probabilities *= levels[-1].probabilities[suffixes] if levels else 1 / (len(words) - 1)
        probabilities += counts
        probabilities -= discounts
        probabilities /= np.bincount(contexts, counts)[contexts]
        levels.append(Level(contexts, words, suffixes, probabilities))
    levels[0].probabilities[_BEGIN_NUMBER] = 0
    return NgramModel(
        vocabulary, _pruned(levels, [counts > prune for *_, counts in counted]) if prune else levels
    )


def _number(sentences: Iterable[Sequence[str]]) -> tuple[list[str], np.ndarray]:
    numbers = dict.fromkeys(MARKERS, _UNKNOWN_NUMBER)
    tokens = array("i")
    for sentence in filter(None, sentences):
        tokens.append(_BEGIN_NUMBER)
        tokens.extend([numbers.setdefault(word, len(numbers)) for word in sentence])
        tokens.append(_END_NUMBER)
    if not tokens:
        raise CanonError("the corpus has no words")
    return list(numbers), np.frombuffer(tokens, np.int32)


def _count(tokens: np.ndarray, size: int, order: int) -> Iterator[tuple[np.ndarray, ...]]:
    """For each length: contexts, words, suffixes and counts."""
    nothing = np.zeros(size, np.int32)
    counts = np.bincount(tokens, minlength=size)
    counts[_BEGIN_NUMBER] = 0
    yield nothing, np.arange(size, dtype=np.int32), nothing, counts
    rows = tokens  # Of the shorter n-gram that ends at each place, or -1.
    for _ in range(1, order):
        places = np.flatnonzero((rows[:-1] >= 0) & (tokens[1:] != _BEGIN_NUMBER)).astype(np.int32)
        keys = rows[places].astype(np.int64)
        places += 1
        keys *= size
        keys += tokens[places]
        places = places[np.argsort(keys)]
        keys.sort()
        is_new = np.ones(len(keys), bool)
        is_new[1:] = keys[1:] != keys[:-1]
        del keys
        examples = places[is_new]
        counts = np.diff(np.flatnonzero(is_new), append=len(places)).astype(np.int32)
        yield rows[examples - 1], tokens[examples], rows[examples], counts
        rows = np.full(len(tokens), -1, np.int32)
        rows[places] = np.cumsum(is_new, dtype=np.int32) - 1


def _discounts(counts: np.ndarray) -> tuple[float, ...]:
    """What is taken from a count of 0, 1, 2 and 3 or more."""
    types = np.bincount(np.minimum(counts, 5), minlength=5).tolist()
    if not all(types[1:4]):
        return _FALLBACK_DISCOUNTS
    ratio = types[1] / (types[1] + 2 * types[2])
    discounts = [count - (count + 1) * ratio * types[count + 1] / types[count] for count in (1, 2, 3)]
    is_sound = all(0 < discount < count for count, discount in enumerate(discounts, 1))
    return (0.0, *discounts) if is_sound else _FALLBACK_DISCOUNTS


def _pruned(levels: list[Level], kept: list[np.ndarray]) -> list[Level]:
    pruned = levels[:1]
    rows: np.ndarray = np.arange(len(levels[0].words))
    for level, is_kept in zip(levels[1:], kept[1:], strict=True):
        contexts, words, suffixes, probabilities = (column[is_kept] for column in level)
        pruned.append(Level(rows[contexts], words, rows[suffixes], probabilities))
        rows = np.cumsum(is_kept, dtype=np.int32) - 1
    return pruned


def from_rows(vocabulary: list[str], tables: Sequence[tuple[np.ndarray, np.ndarray]]) -> NgramModel:
    """A model from each length's word numbers, an n-gram a row, and their probabilities.

    The first table has the vocabulary in order. Each n-gram's two shorter ones must be there too.
    """
    size, nothing = len(vocabulary), np.zeros(len(vocabulary), np.int32)
    levels = [Level(nothing, np.arange(size, dtype=np.int32), nothing, tables[0][1])]
    keys: list[np.ndarray] = []

    def rows_of(ngrams: np.ndarray) -> np.ndarray:
        rows = ngrams[:, 0].astype(np.int64)
        for known, words in zip(keys, ngrams.T[1:], strict=True):
            wanted = rows * size + words
            rows = np.searchsorted(known, wanted)
            assert (known[rows] == wanted).all(), "an n-gram lacks a shorter one"
        return rows

    for ngrams, probabilities in tables[1:]:
        contexts, suffixes, words = rows_of(ngrams[:, :-1]), rows_of(ngrams[:, 1:]), ngrams[:, -1]
        keys.append(contexts * size + words)
        order = np.argsort(keys[-1])
        keys[-1] = keys[-1][order]
        levels.append(Level(contexts[order], words[order], suffixes[order], probabilities[order]))
    return NgramModel(vocabulary, levels)


def from_probabilities(tables: Sequence[Mapping[Ngram, float]]) -> NgramModel:
    """A model from P(last word | the others) for the n-grams of each length, shortest first."""
    vocabulary = list(dict.fromkeys([*MARKERS, *(word for (word,) in tables[0])]))
    numbers = {word: number for number, word in enumerate(vocabulary)}
    complete: list[Mapping[Ngram, float]] = [
        {(word,): tables[0].get((word,), 0.0) for word in vocabulary},
        *tables[1:],
    ]
    return from_rows(
        vocabulary,
        [
            (np.array([[numbers[word] for word in ngram] for ngram in table]), np.array([*table.values()]))
            for table in complete
        ],
    )
