"""The judge's network, fitted to examples by Adam."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.correct.judge import Judge
from canon_fst.ocr.correct.shapes import Columns

# The mean of several small networks is one larger network, and owes less to where the search began.
_NETWORKS, _HIDDEN = 5, (48, 16)
_EPOCHS, _BATCH_UNITS, _FEWEST_STEPS = 10, 256, 300
_RATE, _DECAY, _DROPOUT = 0.004, 0.08, 0.1
# How slowly Adam forgets the gradient and its square.
_MOMENTUM, _SQUARE_MOMENTUM = 0.9, 0.995
# Added to a feature's spread, so that one that hardly varies gets no huge weight.
_LEAST_SPREAD = 0.1


class Examples(NamedTuple):
    """A row for each possible change of a text."""

    features: Columns
    units: Array
    """Ascending."""
    gains: Array
    """How many word errors each change removes."""
    weight: float


def fit(parts: Sequence[Examples]) -> Judge:
    """The right changes of a unit are those that remove the most errors. Without any, it is to stay."""
    parts = [part for part in parts if len(part.units)]
    names = list(parts[0].features)
    inputs = np.column_stack(
        [np.concatenate([part.features[name] for part in parts], dtype="f4") for name in names]
    )
    mean, spread = inputs.mean(0, float), inputs.std(0, float) + _LEAST_SPREAD
    inputs -= mean
    inputs /= spread
    offsets = accumulate((part.units[-1] + 1 for part in parts), initial=0)
    units = np.concatenate([part.units + offset for part, offset in zip(parts, offsets, strict=False)])
    _, firsts, sizes = np.unique(units, return_index=True, return_counts=True)
    gains = np.concatenate([part.gains for part in parts])
    weights = np.concatenate([np.full(len(part.gains), part.weight, "f4") for part in parts])
    is_right = (gains > 0) & (gains == np.repeat(np.maximum.reduceat(gains, firsts), sizes))

    def trained(seed: int) -> list[Array]:
        chance = np.random.default_rng(seed)
        network = _Network([len(names), *_HIDDEN, 1], chance)
        steps = max(_FEWEST_STEPS, _EPOCHS * len(firsts) // _BATCH_UNITS)
        for step in range(steps):
            chosen = chance.integers(len(firsts), size=_BATCH_UNITS)
            unit = np.repeat(np.arange(_BATCH_UNITS), sizes[chosen])
            rows = firsts[chosen][unit] + np.arange(len(unit)) - np.searchsorted(unit, unit)
            odds = np.exp(np.clip(network.forward(inputs[rows]), -30, 30))
            everything, right = 1 + np.bincount(unit, odds), np.bincount(unit, odds * is_right[rows])
            slopes = odds / everything[unit] - is_right[rows] * odds / np.maximum(right, 1e-30)[unit]
            network.descend((weights[rows] * slopes).astype("f4"), _RATE * (1 - step / steps))
        return network.layers

    first, *others = _mean_of(list(map(trained, range(_NETWORKS))))
    first[:-1] = (first[:-1] / spread[:, None]).round(4)
    first[-1] -= mean @ first[:-1]
    return Judge(names, [first, *others])


def _mean_of(networks: list[list[Array]]) -> list[Array]:
    """They share their inputs and their output, and nothing in between."""
    firsts, middles, lasts = zip(*networks, strict=True)
    middle = np.vstack(
        [block_diag(*(each[:-1] for each in middles)), np.hstack([each[-1] for each in middles])]
    )
    last = np.vstack([*(each[:-1] for each in lasts), sum(each[-1] for each in lasts)]) / len(networks)
    return [layer.astype(float) for layer in (np.hstack(firsts), middle, last)]


class _Network:
    def __init__(self, sizes: Sequence[int], chance: np.random.Generator) -> None:
        self.layers = [
            chance.normal(0, inputs**-0.5, (inputs + 1, outputs)).astype("f4")
            for inputs, outputs in pairwise(sizes)
        ]
        self._means, self._squares = ([np.zeros_like(layer) for layer in self.layers] for _ in range(2))
        self._chance, self._steps = chance, 0

    def forward(self, inputs: Array) -> Array:
        self._values, self._gates = [inputs], list[Array]()
        for layer in self.layers[:-1]:
            sums = self._values[-1] @ layer[:-1] + layer[-1]
            is_kept = self._chance.random(sums.shape, "f4") > _DROPOUT
            self._gates.append(((sums > 0) & is_kept) * np.float32(1 / (1 - _DROPOUT)))
            self._values.append(sums * self._gates[-1])
        return self._values[-1] @ self.layers[-1][:-1, 0] + self.layers[-1][-1, 0]

    def descend(self, slopes: Array, rate: float) -> None:
        """`slopes` are those of the loss for what `forward` gave last."""
        self._steps += 1
        slopes = slopes[:, None]
        for depth, layer in reversed(list(enumerate(self.layers))):
            gradient = np.vstack([self._values[depth].T @ slopes, slopes.sum(0)])
            if depth:
                slopes = slopes @ layer[:-1].T * self._gates[depth - 1]
            mean, square = self._means[depth], self._squares[depth]
            mean += (1 - _MOMENTUM) * (gradient - mean)
            square += (1 - _SQUARE_MOMENTUM) * (gradient * gradient - square)
            size = np.sqrt(square / (1 - _SQUARE_MOMENTUM**self._steps)) + 1e-6
            layer -= rate * (mean / size + _DECAY * layer)
