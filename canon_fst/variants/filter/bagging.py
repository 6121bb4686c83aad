"""A bagged classifier for positive and unlabelled pairs (7.2.2).

A pair that never shares an annotation may still be a pair of variants. So each member of the bag
sees the positives and its own sample of the rest. The members are linear, and their mean is one table.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from canon_fst.variants.config import Bagging
from canon_fst.variants.filter.filters import Examples
from canon_fst.variants.filter.fitting import best_threshold, scikit_learn
from canon_fst.variants.filter.mismatches import mismatch_ngrams
from canon_fst.variants.filter.vectors import Text, context_vectors

_FEWEST_OF_A_KIND = 10
_REGULARIZATION = 0.3
# Lengths and cosines are features by class, so that a linear model can bend with them.
_LENGTH_CLASSES, _COSINE_CLASSES = 10, 10


@dataclass
class BaggedFilter:
    words: list[str]
    vectors: NDArray[np.float16]
    weights: dict[str, float]
    bias: float = 0.0
    threshold: float = 0.0

    def score(self, form: str, other: str) -> float:
        weights = self.weights
        odds = self.bias + sum([weights.get(feature, 0) for feature in self.features(form, other)])
        return (1 + math.tanh(odds / 2)) / 2

    def features(self, form: str, other: str) -> list[str]:
        """Only an n-gram holds a tab."""
        one, two = self._vectors.get(form), self._vectors.get(other)
        return [
            *mismatch_ngrams(form, other),
            f"length {min(len(form), len(other), _LENGTH_CLASSES)}",
            "no vector"
            if one is None or two is None
            else f"cosine {round(_COSINE_CLASSES * float(one @ two))}",
        ]

    @cached_property
    def _vectors(self) -> dict[str, NDArray[np.float32]]:
        return dict(zip(self.words, self.vectors.astype(np.float32), strict=True))


def learn_bagged(options: Bagging, examples: Examples, text: Text) -> BaggedFilter | None:
    """None if there are too few examples."""
    linear_model = scikit_learn("linear_model")
    labels = np.fromiter(examples.values(), bool)
    positives, others = np.flatnonzero(labels), np.flatnonzero(~labels)
    if (size := min(len(positives), len(others))) < _FEWEST_OF_A_KIND:
        return None
    bagged = BaggedFilter(*context_vectors(text, options.dimensions), weights={})
    names, matrix = _matrix([bagged.features(*pair) for pair in examples])

    random = np.random.default_rng(0)
    weights, bias = np.zeros(len(names)), 0.0
    unseen_odds, unseen_counts = np.zeros(len(labels)), np.zeros(len(labels))
    for _ in range(options.bags):
        bag = np.concatenate([random.choice(kind, size) for kind in (positives, others)])
        member = linear_model.LogisticRegression(C=_REGULARIZATION, solver="liblinear", random_state=0)
        member.fit(matrix[bag], labels[bag])
        # The bag is balanced and the pairs are not.
        intercept = member.intercept_[0] + math.log(len(positives) / len(others))
        weights += member.coef_[0] / options.bags
        bias += intercept / options.bags
        is_unseen = np.bincount(bag, minlength=len(labels)) == 0
        unseen_odds += is_unseen * (matrix @ member.coef_[0] + intercept)
        unseen_counts += is_unseen

    judged = unseen_counts > 0
    scores = (1 + np.tanh(unseen_odds[judged] / unseen_counts[judged] / 2)) / 2
    bagged.weights, bagged.bias = dict(zip(names, weights.round(4).tolist(), strict=True)), float(bias)
    bagged.threshold = options.threshold or best_threshold(
        scores, labels[judged], np.ones(len(scores)), labels[judged].sum()
    )
    return bagged


def _matrix(rows: list[list[str]]) -> tuple[list[str], sparse.csr_matrix]:
    """The features that occur more than once, and their counts in each row."""
    names = sorted(name for name, count in Counter(chain.from_iterable(rows)).items() if count > 1)
    numbers = {name: number for number, name in enumerate(names)}
    columns = [[numbers[name] for name in row if name in numbers] for row in rows]
    starts = np.cumsum([0, *map(len, columns)])
    indices = np.fromiter(chain.from_iterable(columns), np.int32)
    matrix = sparse.csr_matrix((np.ones(len(indices)), indices, starts), shape=(len(rows), len(names)))
    matrix.sum_duplicates()
    return names, matrix
