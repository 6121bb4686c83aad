"""Clusters of words: Brown's objective, the likelihood of a class bigram model, raised word by word."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import xlogy

from canon_fst.variants.data.corpus import is_word
from canon_fst.variants.filter.vectors import Text, bigrams, numbered

Counts = NDArray[np.float64]

# A short text cannot tell many kinds of word apart.
_FORMS_IN_A_CLUSTER = 20
# The rounds end early once only one form in so many still moves.
_ROUNDS, _SETTLED = 8, 100


def word_clusters(text: Text, number: int, least_count: int) -> dict[str, int]:
    forms, tokens = numbered(text, least_count)
    number = max(1, min(number, len(forms) // _FORMS_IN_A_CLUSTER))
    following = bigrams(tokens, len(forms) + 2, 1)
    repeats, totals = following.diagonal(), following.sum(axis=1)
    following = sparse.csr_array(following - sparse.diags(repeats))
    preceding = following.T.tocsr()
    # The rare forms and the gap keep clusters of their own.
    clusters = np.array([*np.minimum(np.arange(len(forms)), number - 1), number, number + 1])
    pairs = bigrams(clusters[tokens], number + 2, 1).toarray()
    sizes = pairs.sum(axis=1)

    def by_cluster(neighbours: sparse.csr_array, word: int) -> Counts:
        row = slice(neighbours.indptr[word], neighbours.indptr[word + 1])
        return np.bincount(clusters[neighbours.indices[row]], neighbours.data[row], len(sizes)).astype(float)

    def tally(word: int, after: Counts, before: Counts, sign: int) -> None:
        cluster = clusters[word]
        pairs[cluster] += sign * after
        pairs[:, cluster] += sign * before
        pairs[cluster, cluster] += sign * repeats[word]
        sizes[cluster] += sign * totals[word]

    def best_cluster(word: int, after: Counts, before: Counts) -> int:
        gains = _gain(pairs[:, after > 0], after[after > 0]).sum(axis=1)
        gains += _gain(pairs[before > 0].T, before[before > 0]).sum(axis=1)
        # Pairs inside a cluster grow from both sides at once, so their two separate gains are taken back.
        inner = pairs.diagonal()
        gains += _gain(inner, after + before + repeats[word])
        gains -= _gain(inner, after) + _gain(inner, before) + 2 * _gain(sizes, totals[word])
        return gains[:number].argmax()

    for _ in range(_ROUNDS):
        before_round = clusters.copy()
        for word in range(len(forms)):
            after, before = by_cluster(following, word), by_cluster(preceding, word)
            tally(word, after, before, -1)
            clusters[word] = best_cluster(word, after, before)
            tally(word, after, before, +1)
        if (clusters != before_round).sum() <= len(forms) / _SETTLED:
            break
    return {form: int(cluster) for form, cluster in zip(forms, clusters, strict=False) if is_word(form)}


def _gain(counts: Counts, added: Counts) -> Counts:
    """How much n log n grows."""
    return xlogy(counts + added, counts + added) - xlogy(counts, counts)
