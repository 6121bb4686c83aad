"""What speaks for and against each possible change, as named columns of numbers.

`old` is the token as it stands, and `new` what it would become. Values are capped where more says nothing.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from canon_fst.ocr.channel.estimate import Array, Estimate
from canon_fst.ocr.correct.context import Models, Surroundings
from canon_fst.ocr.correct.section import Section
from canon_fst.ocr.correct.shapes import Columns, Named, difference, spelling
from canon_fst.text.tokenizer import HYPHENS

Item = TypeVar("Item")

# A change that is this much dearer than the token as it stands, or than another change, cannot win.
_MARGIN, _RIVAL_MARGIN = 7.0, 6.0
# Nor can one that is this much dearer once the neighbours are counted.
_MARGIN_IN_CONTEXT = 2.5
# Misreadings that cost less are those that engines are known for.
_TYPICAL = 7.0
# A word is odd from the first cost on, and wholly so at the second.
_ODD_COSTS = 9, 17
_OPENER = re.compile('[.!?:„»"]')
_RAREST = 1e-9


class Doubts(NamedTuple):
    """A row for each possible change. Those of one unit are together."""

    units: Array
    rows: Array
    """Of the estimate."""
    features: Columns


def find_doubts(section: Section, models: Models) -> Doubts:
    estimate, surroundings = section.estimate, Surroundings(section, models)
    kept = estimate.kept[estimate.type_of]
    best_change = estimate.by_type(np.minimum, np.where(estimate.is_change, estimate.costs, np.inf))
    limit = np.minimum(estimate.costs[kept] + _MARGIN, best_change + _RIVAL_MARGIN)
    units, rows = _in_text(section, np.flatnonzero(estimate.is_change & (estimate.costs < limit)))

    # However common a confusion is, a word that fits its place better than the other does is right.
    forms = [estimate.readings[row].printed for row in rows.tolist()]
    fits = surroundings.printed_fits(units.tolist(), forms)
    is_old = ~estimate.is_change[rows]
    old_at, costs = np.flatnonzero(is_old)[np.cumsum(is_old) - 1], estimate.costs[rows] - fits.sum(1)
    at = np.flatnonzero(~is_old & (costs < costs[old_at] + _MARGIN_IN_CONTEXT))
    if not len(at):
        return Doubts(at, at, {})
    least = np.full(len(rows), np.inf)
    np.minimum.at(least, old_at[at], costs[at])
    units, new, old, old_at = units[at], rows[at], rows[old_at[at]], old_at[at]

    features = {f"text.{name}": np.full(len(new), value) for name, value in _of_text(section).items()}
    features |= _named("change", _of_change(estimate, new, old))
    features |= _named("change", _table(lambda row: difference(section, row, kept[row]), new.tolist()))
    features |= _named("place", _table(_Places(section, surroundings.gaps).features, units.tolist()))
    by_models = []
    for side, side_rows, places in (("new", new, at), ("old", old, old_at)):
        features |= _named(side, _of_readings(estimate, side_rows))
        features |= _named(side, _table(lambda row: spelling(section, row), side_rows.tolist()))
        by_models.append(fit := _fits(estimate, surroundings, units, side_rows))
        left, right = fits[places].T
        features |= _named(side, {"left_pair": fit["left_pair"], "right_pair": fit["right_pair"]})
        features |= _named(side, {"left_in_prints": left, "right_in_prints": right})
    features |= {
        "context.tags": np.clip(by_models[0]["tags"] - by_models[1]["tags"], -12, 12),
        "context.words": np.clip(by_models[0]["words"] - by_models[1]["words"], -12, 12),
        "context.gain": np.minimum(costs[old_at] - costs[at], 12),
        "context.behind_best": np.minimum(costs[at] - least[old_at], 10),
    }
    return Doubts(units, new, features)


def _in_text(section: Section, changes: Array) -> tuple[Array, Array]:
    """Each unit in doubt with each of its rows, the first of which leaves it as it is."""
    estimate, choices = section.estimate, dict[str, list[int]]()
    for row, number in zip(changes.tolist(), estimate.type_of[changes].tolist(), strict=True):
        choices.setdefault(estimate.keys[number], [estimate.kept[number]]).append(row)
    units: list[int] = []
    rows: list[int] = []
    for index, (key, _, is_open) in enumerate(section.units):
        if is_open and key in choices:
            units += [index] * len(choices[key])
            rows += choices[key]
    return np.array(units, int), np.array(rows, int)


def _named(group: str, columns: Columns) -> Columns:
    return {f"{group}.{name}": column for name, column in columns.items()}


def _table(describe: Callable[[Item], Named], items: Sequence[Item]) -> Columns:
    """An item that recurs is described once."""
    numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}
    rows = list(map(describe, numbers))
    values = np.array([tuple(row.values()) for row in rows], float)[[numbers[item] for item in items]]
    return dict(zip(rows[0], values.T, strict=True))


def _fits(estimate: Estimate, surroundings: Surroundings, units: Array, rows: Array) -> Columns:
    def describe(pair: tuple[int, int]) -> Named:
        unit, row = pair
        return surroundings.fit(unit, estimate.readings[row], estimate.words[row])._asdict()

    return _table(describe, list(zip(units.tolist(), rows.tolist(), strict=True)))


def _of_text(section: Section) -> Named:
    estimate = section.estimate
    # Dialect and very old spelling seem misread too, but not in the ways that engines misread.
    weights = estimate.shares * estimate.counts * estimate.is_change
    typical = weights @ ((estimate.confusions.prior_costs < _TYPICAL) & (estimate.patterns.lengths == 0))
    unlisted = estimate.counts[estimate.best] @ (estimate.works[estimate.best] == 0)
    return {
        "scale": np.log(estimate.confusion_rates.scale),
        "error_rate": np.log(estimate.error_rate + 1e-3),
        "pattern_scale": np.log(estimate.pattern_rates.scale),
        "unknown_cost": estimate.unknown_cost,
        "length": np.log(min(estimate.total, 5000) + 20),
        "typical": np.log((typical + 0.1) / (estimate.total + 10) + 3e-4),
        "typical_share": (typical + 1) / (weights.sum() + 2),
        "unlisted": np.log((unlisted + 1) / (estimate.total + 20)),
        "period": estimate.library.period,
        "like_own_lines": estimate.library.own_share,
    }


def _of_change(estimate: Estimate, new: Array, old: Array) -> Columns:
    gain = estimate.costs[old] - estimate.costs[new]
    return {
        "gain": np.minimum(gain, 30),
        "capped_gain": np.minimum(gain, 5),
        "confusions": estimate.confusions.lengths[new],
        "confusion_cost": estimate.confusion_costs[new],
        "prior_confusion_cost": estimate.confusions.prior_costs[new],
        "count": np.log(np.minimum(estimate.counts[new], 500)),
    }


def _of_readings(estimate: Estimate, rows: Array) -> Columns:
    return {
        "modern_cost": np.minimum(estimate.modern_costs[rows], 50),
        "pattern_cost": estimate.pattern_costs[rows],
        "patterns": estimate.patterns.lengths[rows],
        "library_cost": -np.log(estimate.library_chances[rows] + _RAREST),
        "works": np.log1p(estimate.works[rows].astype(float)),
        "word_cost": np.minimum(estimate.word_costs[rows], 50),
        "elsewhere": np.log1p(np.minimum(estimate.other_counts[rows], 300)),
        "in_own_lines": np.log1p(np.minimum(estimate.known_counts[rows], 20)),
        "repeat_cost": estimate.repeat_costs[rows],
        "unknown": estimate.is_unknown[rows],
    }


class _Neighbour(NamedTuple):
    is_unknown: bool = False
    is_misread: bool = False
    oddness: float = 0.3
    """Latin and French come in runs, and their words are unknown, rare, or seem misread."""


class _Places:
    def __init__(self, section: Section, gaps: list[str]) -> None:
        self._section, self._gaps, estimate = section, gaps, section.estimate
        best = estimate.best
        columns = (
            estimate.is_unknown[best],
            estimate.is_change[best],
            np.interp(estimate.costs[best], _ODD_COSTS, (0, 1)),
        )
        kinds = dict(zip(estimate.keys, map(_Neighbour, *(each.tolist() for each in columns)), strict=True))
        closed, edge = _Neighbour(is_unknown=True, oddness=0.7), [_Neighbour()] * 2
        self._neighbours = [*edge, *(kinds.get(unit.key, closed) for unit in section.units), *edge]

    def features(self, index: int) -> Named:
        units, before, after = self._section.units, self._gaps[index], self._gaps[index + 1]
        far_left, left, _, right, far_right = self._neighbours[index : index + 5]
        spans, rest_cost = units[index].spans, 0.0
        if len(spans) > 1:
            # If a line is missing, the second half is a word of its own.
            rest = self._section.text[slice(*spans[-1])].replace("ſ", "s")
            entry, cost = self._section.reader.lexicon.look_up(rest)
            rest_cost = max(0, 14 - cost) if entry else 0
        return {
            "sentence_start": not index or (before != " " and _OPENER.search(before) is not None),
            "line_start": "\n" in before or "\r" in before,
            "line_end": after[:1] in "\r\n",
            "before_stop": after[:1] == ".",
            "before_hyphen": after != "" and after[0] in HYPHENS + "'’",
            "after_mark": before != ""
            and (not before[-1].isspace() or before.rstrip().endswith(tuple(HYPHENS))),
            "broken": len(spans) > 1,
            "before_mark": after[:1] in ",.;:!?" and after != "",
            "before_capital": index + 1 < len(units) and units[index + 1].key[:1].isupper(),
            "rest_cost": rest_cost,
            "left_unknown": left.is_unknown,
            "right_unknown": right.is_unknown,
            "left_misread": left.is_misread,
            "right_misread": right.is_misread,
            "odd_around": far_left.oddness + left.oddness + right.oddness + far_right.oddness,
        }
