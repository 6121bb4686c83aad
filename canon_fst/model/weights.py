"""Log-linear models: named features, their weights, and the table that holds them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from cython.cimports.libc.math import exp, log

from canon_fst.io.files import write_text
from canon_fst.io.tables import read_table

Features = dict[str, float]


class Tally:
    """Features, summed up to a cost as they come: lower is likelier. Training also has them recorded."""

    def __init__(self, weights: Features, is_recording: bool = False) -> None:
        self.weights, self.is_recording, self.score = weights, is_recording, 0.0
        self.features: Features = {}

    def add(self, name: str, value: float = 1.0) -> None:
        weight: float = self.weights.get(name, 0.0)
        self.score += weight * value
        if self.is_recording:
            self.features[name] = value


def normalized(costs: list[float]) -> list[float]:
    """The Boltzmann distribution (equation 4.16), as minus the logs of probabilities that sum to one."""
    best: float = min(costs)
    total = 0.0
    for cost in costs:
        total += exp(best - cost)
    shift: float = log(total) - best
    return [cost + shift for cost in costs]


def read_weights(path: Path, columns: Sequence[str]) -> dict[str, Features]:
    weights: dict[str, Features] = {column: {} for column in columns}
    for row in read_table(path, ["name", *columns]):
        for column in columns:
            if row[column] != "0":
                weights[column][row["name"]] = row.number(column)
    return weights


def write_weights(path: Path, weights: Mapping[str, Features], comment: str) -> None:
    lines = [f"# {comment}", "\t".join(["name", *weights])]
    # Names with a colon are those of single words, of which there are thousands.
    for name in sorted({name for column in weights.values() for name in column}, key=lambda n: (":" in n, n)):
        values = [
            round(column.get(name, 0), 1 if ":" in name or "→" in name else 3) + 0.0
            for column in weights.values()
        ]
        if any(values):
            lines.append("\t".join([name, *map("{:g}".format, values)]))
    write_text(path, "\n".join(lines) + "\n")
