"""What a text shows of its words' contexts: counts of neighbours, and PPMI-SVD vectors."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import svds

from canon_fst.variants.data.corpus import is_word

Text = Sequence[Sequence[str]]

_WINDOW = 2
_LEAST_COUNT = 2
# Levy, Goldberg and Dagan's smoothing, which keeps rare contexts from dominating.
_CONTEXT_POWER = 0.75


def numbered(text: Text, least_count: int) -> tuple[list[str], NDArray[np.int64]]:
    """The commoner forms, and the text as their numbers. Then come one for the rest and one for a gap."""
    counts = Counter(chain.from_iterable(text))
    forms = [form for form, count in counts.most_common() if count >= least_count]
    numbers = {form: number for number, form in enumerate(forms)}
    rare, gap = len(forms), len(forms) + 1
    tokens = ([*(numbers.get(form, rare) for form in sentence), gap] for sentence in text)
    return forms, np.fromiter(chain([gap], chain.from_iterable(tokens)), np.int64)


def bigrams(tokens: NDArray[np.int64], size: int, distance: int) -> sparse.csr_array:
    before, after = tokens[:-distance], tokens[distance:]
    return sparse.csr_array((np.ones(len(before)), (before, after)), shape=(size, size))


def context_vectors(text: Text, dimensions: int) -> tuple[list[str], NDArray[np.float16]]:
    """Words and their unit vectors. A context is a form at a certain distance on a certain side."""
    forms, tokens = numbered(text, _LEAST_COUNT)
    rows = [number for number, form in enumerate(forms) if is_word(form)]
    if (dimensions := min(dimensions, len(rows) - 1)) < 1:
        return [], np.zeros((0, 0), np.float16)
    following = [bigrams(tokens, len(forms) + 2, distance) for distance in range(1, _WINDOW + 1)]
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
