"""Maximum-likelihood weights for choosing among alternatives."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_matrix

from canon_fst.model.weights import Features

_ITERATIONS = 250


class Example(NamedTuple):
    alternatives: Sequence[Features]
    answers: Sequence[tuple[Sequence[int], float]]
    """For each right answer, the alternatives that give it and how much it counts."""


class Prior(NamedTuple):
    mean: float
    pull: float
    least: float | None = None
    support: float = 0
    """A feature is left out unless the examples that have it weigh this much."""


def fit(examples: Iterable[Example], prior_of: Callable[[str], Prior]) -> Features:
    """Weights under which right answers are cheap, each pulled towards its prior mean."""
    columns: dict[str, int] = {}
    support: dict[str, float] = defaultdict(float)
    cells, values, row_starts = array("i"), array("d"), array("q", [0])
    groups, right_rows, right_groups = array("q"), array("q"), array("q")
    group_weights, right_weights = array("d"), array("d")
    for example in examples:
        for indices, weight in example.answers:
            right_rows.extend(len(groups) + index for index in indices)
            right_groups.extend([len(right_weights)] * len(indices))
            right_weights.append(weight)
        total = sum(weight for _, weight in example.answers)
        for features in example.alternatives:
            cells.extend([columns.setdefault(name, len(columns)) for name in features])
            values.extend(features.values())
            row_starts.append(len(cells))
            groups.append(len(group_weights))
        for name in set().union(*example.alternatives):
            support[name] += total
        group_weights.append(total)
    priors = {name: prior for name in columns if support[name] >= (prior := prior_of(name)).support}
    if not priors:
        return {}
    matrix = csr_matrix((values, cells, row_starts), shape=(len(groups), len(columns)))
    matrix = matrix[:, [columns[name] for name in priors]].tocsr()
    means, pulls = (np.array([prior[field] for prior in priors.values()], dtype=float) for field in (0, 1))
    everything = np.arange(len(groups)), np.array(groups), np.array(group_weights)
    right = np.array(right_rows), np.array(right_groups), np.array(right_weights)
    # Steps scaled to each feature's curvature; without that the optimizer needs thousands of rounds.
    units = 1 / np.sqrt(pulls + 0.02 * (matrix.power(2).T @ everything[2][everything[1]]))
    transposed = matrix.T.tocsr()

    def loss(steps: np.ndarray) -> tuple[float, np.ndarray]:
        offsets = steps * units
        costs = matrix @ (means + offsets)
        total, slope = float(pulls @ offsets**2 / 2), np.zeros(len(costs))
        for sign, (rows, members, weights) in ((1, everything), (-1, right)):
            odds = np.exp(-np.clip(costs[rows], -300, 300))
            sums = np.bincount(members, odds)
            total += sign * weights @ np.log(sums)
            slope -= sign * np.bincount(rows, odds * (weights / sums)[members], len(costs))
        return total, (transposed @ slope + pulls * offsets) * units

    bounds = [
        (None if prior.least is None else (prior.least - prior.mean) / unit, None)
        for prior, unit in zip(priors.values(), units, strict=True)
    ]
    best = minimize(
        loss, 0 * means, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": _ITERATIONS}
    )
    return dict(zip(priors, (means + best.x * units).tolist(), strict=True))
