"""The chance that a change is right: a network with one hidden layer over the features."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.io.files import write_text
from canon_fst.io.tables import read_table
from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.correct.features import NAMES, Doubts

UNITS = 48
_COLUMNS = ["direct", *(f"unit{number}" for number in range(1, UNITS + 1))]
_ROWS = [*NAMES, "bias", "output"]


class Judge(NamedTuple):
    weights: Array
    """A row for each feature, then the biases, then the output weights. Column 0 skips the hidden layer."""

    def scores(self, features: Array) -> Array:
        """Log odds against leaving the unit as it is."""
        sums = features @ self.weights[:-2] + self.weights[-2]
        return sums[:, 0] + np.tanh(sums[:, 1:]) @ self.weights[-1, 1:]

    def chances(self, doubts: Doubts) -> Array:
        odds = np.exp(np.clip(self.scores(doubts.features), -50, 50))
        return odds / (1 + np.bincount(doubts.units, odds)[doubts.units])

    @classmethod
    def read(cls, path: Path) -> "Judge":
        rows = list(read_table(path, ["name", *_COLUMNS]))
        if [row["name"] for row in rows] != _ROWS:
            raise CanonError(f"{path}: is for other features; run `python -m tools.ocr_fit`")
        return cls(np.array([[row.number(column) for column in _COLUMNS] for row in rows]))

    def write(self, path: Path, comment: str) -> None:
        rows = [
            [name, *(f"{weight:.4f}" for weight in row)]
            for name, row in zip(_ROWS, self.weights, strict=True)
        ]
        write_text(
            path, "".join("\t".join(row) + "\n" for row in [[f"# {comment}"], ["name", *_COLUMNS], *rows])
        )
