"""Generators (7.1, 7.2.1): from a word to its candidates in a vocabulary."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from canon_fst.variants.config import EditDistance, GeneratorOptions, Jaccard, Proxinette
from canon_fst.variants.generate.edits import EditIndex
from canon_fst.variants.generate.ngrams import NgramIndex
from canon_fst.variants.generate.simplification import Simplifier

Generator = Callable[[str], Iterable[str]]


def generator(options: GeneratorOptions, simplifier: Simplifier, vocabulary: Collection[str]) -> Generator:
    if isinstance(options, Jaccard):
        index = NgramIndex(vocabulary, options.shortest, options.longest, options.skips)
        return lambda word: index.jaccard(word, options.threshold, options.weighted)
    if isinstance(options, Proxinette):
        index = NgramIndex(vocabulary, options.shortest, longest=0, skips=0)
        return lambda word: index.proxinette(word, options.threshold)
    return by_edits(options, simplifier, vocabulary) if isinstance(options, EditDistance) else lambda _: ()


def by_edits(options: EditDistance, simplifier: Simplifier, vocabulary: Collection[str]) -> Generator:
    groups = defaultdict(list)
    for word in vocabulary:
        groups[simplifier.simplify(word)].append(word)
    index = EditIndex(
        groups, transpositions=options.transpositions, merges=options.merges, repetitions=options.repetitions
    )

    @lru_cache(1 << 16)
    def near(simple: str) -> list[str]:
        distance = max(options.distance, min(int(len(simple) * options.ratio + 1e-9), options.farthest))
        return [word for hit in index.within(simple, distance) for word in groups[hit]]

    return lambda word: near(simplifier.simplify(word))
