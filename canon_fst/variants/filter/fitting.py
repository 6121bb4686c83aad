"""What the two classifiers share."""

from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from canon_fst.errors import missing_extra


def scikit_learn(module: str) -> Any:
    try:
        return import_module(f"sklearn.{module}")
    except ImportError:
        raise missing_extra("training", "variants") from None


def best_threshold(scores: ArrayLike, labels: ArrayLike, weights: ArrayLike, wanted: float) -> float:
    """The least score at which F1 is highest. `wanted` includes the positives that got no score."""
    order = np.argsort(scores)[::-1]
    ranked, right, counts = (np.asarray(column, float)[order] for column in (scores, labels, weights))
    f1 = np.cumsum(right * counts) / (np.cumsum(counts) + wanted)
    # A threshold cannot part equal scores.
    f1[:-1][ranked[:-1] == ranked[1:]] = 0
    return float(ranked[f1.argmax()])
