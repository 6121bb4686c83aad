"""Absolute discounting, for counts that lack the rare n-grams which Kneser-Ney needs."""

from collections.abc import Sequence

import numpy as np

from canon_fst.model.ngram import NgramModel, from_rows


def discounted(
    vocabulary: list[str], tables: Sequence[tuple[np.ndarray, np.ndarray]], discount: float
) -> NgramModel:
    """`tables` are those of `from_rows`, with counts in place of probabilities."""
    counted = from_rows(vocabulary, tables)
    unigrams = counted.levels[0]
    levels = [unigrams._replace(probabilities=unigrams.probabilities / unigrams.probabilities.sum())]
    for shorter, level in zip(counted.levels, counted.levels[1:], strict=False):
        probabilities = (level.probabilities - discount) / shorter.probabilities[level.contexts]
        levels.append(level._replace(probabilities=probabilities))
    return counted._replace(levels=levels)
