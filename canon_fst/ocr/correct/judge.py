"""The chance that a change is right: a small network over the features."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.io.files import write_text
from canon_fst.io.tables import split_rows
from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.correct.features import Doubts
from canon_fst.ocr.correct.shapes import Columns

_BIAS = "bias"
# Log odds against changing only a capital. Old prints use capitals freely, and a reader gains little by it.
_CASE_ALONE = -3.0


class Judge(NamedTuple):
    names: Sequence[str]
    """Of the features."""
    layers: Sequence[Array]
    """Each has a row for every input, and then one of biases."""

    def scores(self, features: Columns) -> Array:
        """Log odds against leaving the unit as it is."""
        if features.keys() != set(self.names):
            raise CanonError("the judge's weights are for other features; run `python -m tools.ocr_fit`")
        values = np.column_stack([features[name] for name in self.names])
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return values @ self.layers[-1][:-1, 0] + self.layers[-1][-1, 0]

    def chances(self, doubts: Doubts, leanings: Array | float = 0) -> Array:
        """`leanings` are further log odds."""
        if not len(doubts.units):
            return np.zeros(0)
        scores = self.scores(doubts.features) + _CASE_ALONE * doubts.features["change.only_case"] + leanings
        odds = np.exp(np.clip(scores, -50, 50))
        return odds / (1 + np.bincount(doubts.units, odds)[doubts.units])

    @classmethod
    def read(cls, path: Path) -> "Judge":
        """A row has the name of an input and its weights. The biases end a layer."""
        rows = [cells for _, cells in split_rows(path, None) if cells]
        ends = [number for number, cells in enumerate(rows, 1) if cells[0] == _BIAS]
        layers = (rows[start:end] for start, end in zip([0, *ends], ends, strict=False))
        names = [cells[0] for cells in rows[: ends[0] - 1]]
        return cls(names, [np.array([cells[1:] for cells in layer], float) for layer in layers])

    def write(self, path: Path, comment: str) -> None:
        lines = [f"# {comment}"]
        for depth, layer in enumerate(self.layers):
            inputs = [f"layer{depth}.{number}" for number in range(1, len(layer))] if depth else self.names
            for name, weights in zip([*inputs, _BIAS], layer, strict=True):
                lines.append("\t".join([name, *(f"{round(weight, 4):g}" for weight in weights)]))
        write_text(path, "\n".join(lines) + "\n")
