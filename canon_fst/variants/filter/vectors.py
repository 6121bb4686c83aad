"""What a text shows of its words' contexts: PPMI-SVD vectors, and clusters of words."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import svds
from scipy.special import xlogy

from canon_fst.variants.data.corpus import is_word

Text = Sequence[Sequence[str]]

_WINDOW = 2
_LEAST_COUNT = 2
# Levy, Goldberg and Dagan's smoothing, which keeps rare contexts from dominating.
_CONTEXT_POWER = 0.75
_ROUNDS = 8
_FORMS_IN_A_CLUSTER = 20


def _numbered(text: Text, least_count: int) -> tuple[list[str], NDArray[np.int64]]:
    """The commoner forms, and the text as their numbers. Then come one for the rest and one for a gap."""
    counts = Counter(chain.from_iterable(text))
    forms = [form for form, count in counts.most_common() if count >= least_count]
    numbers = {form: number for number, form in enumerate(forms)}
    rare, gap = len(forms), len(forms) + 1
    tokens = ([*(numbers.get(form, rare) for form in sentence), gap] for sentence in text)
    return forms, np.fromiter(chain([gap], chain.from_iterable(tokens)), np.int64)


def _bigrams(tokens: NDArray[np.int64], size: int, distance: int) -> sparse.csr_array:
    before, after = tokens[:-distance], tokens[distance:]
    return sparse.csr_array((np.ones(len(before)), (before, after)), shape=(size, size))


def context_vectors(text: Text, dimensions: int) -> tuple[list[str], NDArray[np.float16]]:
    """Words and their unit vectors. A context is a form at a certain distance on a certain side."""
    forms, tokens = _numbered(text, _LEAST_COUNT)
    rows = [number for number, form in enumerate(forms) if is_word(form)]
    if (dimensions := min(dimensions, len(rows) - 1)) < 1:
        return [], np.zeros((0, 0), np.float16)
    following = [_bigrams(tokens, len(forms) + 2, distance) for distance in range(1, _WINDOW + 1)]
    counts = sparse.hstack([*following, *(matrix.T for matrix in following)], "csr")[rows].tocoo()
    contexts = counts.sum(axis=0) ** _CONTEXT_POWER
    expected = counts.sum(axis=1)[counts.row] * contexts[counts.col] / contexts.sum()
    counts.data = np.maximum(np.log(counts.data / expected), 0)
    if not counts.data.any():
        return [], np.zeros((0, 0), np.float16)
    start = np.random.default_rng(0).random(len(rows))
    left, values, _ = svds(counts.tocsr(), dimensions, v0=start, tol=1e-3)
    vectors = left * np.sqrt(values)
    vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
    return [forms[row] for row in rows], vectors.astype(np.float16)


def word_clusters(text: Text, number: int, least_count: int) -> dict[str, int]:
    """Brown's objective, the likelihood of a class bigram model, raised by moving one word at a time."""
    forms, tokens = _numbered(text, least_count)
    # A short text cannot tell many kinds of word apart.
    number = max(1, min(number, len(forms) // _FORMS_IN_A_CLUSTER))
    following = _bigrams(tokens, len(forms) + 2, 1)
    repeats = following.diagonal()
    totals = following.sum(axis=1)
    following = sparse.csr_array(following - sparse.diags(repeats))
    preceding = following.T.tocsr()
    # The rare forms and the gap keep clusters of their own.
    size = number + 2
    clusters = np.array([*np.minimum(np.arange(len(forms)), number - 1), number, number + 1])
    pairs = _bigrams(clusters[tokens], size, 1).toarray()
    sizes = pairs.sum(axis=1)

    def neighbours(matrix: sparse.csr_array, word: int) -> NDArray[np.float64]:
        row = slice(matrix.indptr[word], matrix.indptr[word + 1])
        return np.bincount(clusters[matrix.indices[row]], matrix.data[row], size).astype(float)

    def gain(counts: NDArray[np.float64], added: NDArray[np.float64]) -> NDArray[np.float64]:
        return xlogy(counts + added, counts + added) - xlogy(counts, counts)

    for _ in range(_ROUNDS):
        before_round = clusters.copy()
        for word in range(len(forms)):
            after, before = neighbours(following, word), neighbours(preceding, word)
            for sign in (-1, 1):
                if sign == 1:
                    later, earlier, inner = after > 0, before > 0, pairs.diagonal()
                    gains = gain(pairs[:, later], after[later]).sum(axis=1)
                    gains += gain(pairs[earlier].T, before[earlier]).sum(axis=1)
                    gains += gain(inner, after + before + repeats[word])
                    gains -= gain(inner, after) + gain(inner, before) + 2 * gain(sizes, totals[word])
                    clusters[word] = gains[:number].argmax()
                cluster = clusters[word]
                pairs[cluster] += sign * after
                pairs[:, cluster] += sign * before
                pairs[cluster, cluster] += sign * repeats[word]
                sizes[cluster] += sign * totals[word]
        if (clusters != before_round).sum() <= len(forms) / 100:
            break
    return {form: int(cluster) for form, cluster in zip(forms, clusters, strict=False) if is_word(form)}
