"""Words that share character n-grams (7.1.1), from an inverted index."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import combinations
from math import fsum

_EDGE = "\n"
_ROUNDING = 1e-9


@cache
def _offsets(shortest: int, longest: int, skips: int) -> list[tuple[int, ...]]:
    """Where the letters of an n-gram stand, counted from its first."""
    return [
        (0, *later)
        for length in range(shortest, longest + 1)
        for later in combinations(range(1, length + skips), length - 1)
    ]


def ngrams(word: str, shortest: int, longest: int, skips: int) -> frozenset[str]:
    """`longest` 0 means up to the whole word. An n-gram may leave out `skips` letters in all."""
    framed = _EDGE + word + _EDGE
    return frozenset(
        "".join([framed[start + offset] for offset in offsets]) if skips else framed[start:][: len(offsets)]
        for offsets in _offsets(shortest, min(longest or len(framed), len(framed)), skips)
        for start in range(len(framed) - offsets[-1])
    )


class NgramIndex:
    def __init__(self, words: Collection[str], shortest: int, longest: int, skips: int) -> None:
        self._shape = shortest, longest, skips
        self._ngrams = {word: ngrams(word, *self._shape) for word in words}
        self._holders: defaultdict[str, list[str]] = defaultdict(list)
        for word, grams in self._ngrams.items():
            for gram in grams:
                self._holders[gram].append(word)
        self._rarities = {gram: 1 - len(held) / len(words) for gram, held in self._holders.items()}

    def jaccard(self, word: str, threshold: float, is_weighted: bool) -> Iterator[str]:
        """Equation 7.1. A weighted n-gram counts 1 less the share of the words that have it."""

        def weigh(grams: Collection[str]) -> float:
            return fsum([self._rarities.get(gram, 1) for gram in grams]) if is_weighted else len(grams)

        own = ngrams(word, *self._shape)
        needed = threshold * weigh(own) - _ROUNDING
        for other in self._probe(own, lambda gram: weigh([gram]), needed):
            shared = weigh(own & self._ngrams[other])
            if shared >= needed and shared + _ROUNDING >= threshold * weigh(own | self._ngrams[other]) > 0:
                yield other

    def proxinette(self, word: str, threshold: float) -> Iterator[str]:
        """Equation 7.2: the chance that a random walk leads from the word over an n-gram to the other."""

        def weight(gram: str) -> float:
            return 1 / len(self._holders[gram])

        own = ngrams(word, *self._shape)
        needed = threshold * len(own) - _ROUNDING
        for other in self._probe(own, weight, needed):
            if fsum(map(weight, own & self._ngrams[other])) >= needed:
                yield other

    def _probe(self, grams: frozenset[str], weight: Callable[[str], float], needed: float) -> set[str]:
        """The commonest n-grams are not looked up, as long as they alone cannot reach what is needed."""
        listed = sorted(grams & self._holders.keys(), key=self._rarities.__getitem__)
        found: set[str] = set()
        total = 0.0
        for gram in listed:
            total += weight(gram)
            if total >= needed:
                found.update(self._holders[gram])
        return found
