"""What speaks for and against each possible change, as a row of numbers."""

import re
from typing import NamedTuple

import numpy as np

from canon_fst.model.lexicon import Kind
from canon_fst.ocr.channel.estimate import Array, Estimate
from canon_fst.ocr.channel.readings import WORD, ReadingSearch, WordReading
from canon_fst.ocr.correct.context import Models, Surroundings
from canon_fst.ocr.correct.section import Section
from canon_fst.text.alphabet import LINK
from canon_fst.text.tokenizer import HYPHENS

# A change that is this much dearer than the token as it stands, or than another change, cannot win.
_MARGIN, _RIVAL_MARGIN = 4.5, 5.0
_MARGIN_IN_CONTEXT = 1.5
_TYPICAL = 7.0
_MEMBER = re.compile(r"[^\W\d_]+")
_OPENER = re.compile('[.!?:„»"]')

_TEXT = [
    "scale",
    "error_rate",
    "pattern_scale",
    "unknown_cost",
    "length",
    "typical",
    "typical_share",
    "trained",
]
_CHANGE = [
    "gain",
    "capped_gain",
    "behind_best",
    "confusions",
    "confusion_cost",
    "prior_confusion_cost",
    "count",
]
_ESTIMATED = ["lexicon_cost", "pattern_cost", "patterns", "word_cost", "elsewhere", "repeat_cost", "unknown"]
_SPELT = ["length", "capital", "links", "words", "shortest_member", "rare_kind", "seen", "noun", "marks"]
_TOKEN = [
    "german",
    "foreign",
    "inner_capital",
    "first_changed",
    "last_changed",
    "only_case",
    "only_marks",
    "same_word",
    "adds_stop",
]
_PLACE = [
    *[
        "sentence_start",
        "line_start",
        "line_end",
        "before_stop",
        "before_hyphen",
        "after_mark",
        "broken",
        "before_mark",
        "before_capital",
    ],
    *["rest_cost", "left_unknown", "right_unknown", "left_misread", "right_misread", "foreign_around"],
]
_FITS = ["tags", "words", "new.left_pair", "new.right_pair", "old.left_pair", "old.right_pair"]
NAMES = [
    *(f"text.{name}" for name in _TEXT),
    *(f"change.{name}" for name in _CHANGE),
    *(f"{side}.{name}" for side in ("new", "old") for name in _ESTIMATED),
    *(f"{side}.{name}" for side in ("new", "old") for name in _SPELT),
    *(f"token.{name}" for name in _TOKEN),
    *(f"place.{name}" for name in _PLACE),
    *(f"context.{name}" for name in _FITS),
    *(f"two_words.{name}" for name in ("are", "tags", "words", "gain")),
]


class Doubts(NamedTuple):
    """A row for each possible change. Those of one unit are together."""

    units: Array
    rows: Array
    """Of the estimate."""
    features: Array


def find_doubts(section: Section, models: Models) -> Doubts:
    estimate = section.estimate
    kept = estimate.kept[estimate.type_of]
    best_change = estimate.by_type(np.minimum, np.where(estimate.is_change, estimate.costs, np.inf))
    limit = np.minimum(estimate.costs[kept] + _MARGIN, best_change + _RIVAL_MARGIN)
    rows = np.flatnonzero(estimate.is_change & (estimate.costs < limit))
    if not len(rows):
        return Doubts(rows, rows, np.zeros((0, len(NAMES))))
    of_types = np.hstack(
        [_estimated(estimate, rows, kept[rows], best_change), _spelt(section, rows, kept[rows])]
    )

    # For each type in doubt: the numbers of its changes, and its readings with the kept one first.
    choices: dict[str, tuple[list[int], list[tuple[WordReading, str]]]] = {}
    for number, (row, old) in enumerate(zip(rows.tolist(), kept[rows].tolist(), strict=True)):
        first = estimate.readings[old], estimate.words[old]
        numbers, readings = choices.setdefault(estimate.keys[estimate.type_of[row]], ([], [first]))
        numbers.append(number)
        readings.append((estimate.readings[row], estimate.words[row]))

    surroundings = Surroundings(section, models)
    places = _Places(section, surroundings.gaps)
    units, changes, in_context = [], [], []
    for index, unit in enumerate(section.units):
        if unit.is_open and unit.key in choices:
            numbers, readings = choices[unit.key]
            place = places.features(index)
            (tags, words, left, right), *others = surroundings.fits(index, readings)
            in_context += [
                (*place, new[0] - tags, new[1] - words, new[2], new[3], left, right) for new in others
            ]
            units += [index] * len(numbers)
            changes += numbers
    features = np.hstack([of_types[changes], np.array(in_context)])
    features = np.hstack([features, _between_two_words(features)])
    # However common a confusion is, a word that fits its place better than the other does is right.
    by_tags, by_words, gain = features[:, -3:].T
    is_open = gain + (by_tags + by_words) / 2 > -_MARGIN_IN_CONTEXT
    return Doubts(np.array(units)[is_open], rows[changes][is_open], features[is_open])


def _between_two_words(features: Array) -> Array:
    """Context counts for most where the token is a word as it stands, as in `feinen` and `seinen`."""
    column = dict(zip(NAMES, features.T, strict=False))
    are_words = (column["new.words"] == 1) & (column["old.words"] == 1)
    for name in ("old.unknown", "old.patterns", "old.marks", "new.marks"):
        are_words &= column[name] == 0
    scores = (np.clip(column[name], -8, 8) for name in ("context.tags", "context.words", "change.gain"))
    return np.column_stack([are_words, *(are_words * score for score in scores)])


def _estimated(estimate: Estimate, new: Array, old: Array, best_change: Array) -> Array:
    # Dialect and very old spelling seem misread too, but not in the ways that engines misread.
    weights = estimate.shares * estimate.counts * estimate.is_change
    typical = weights @ ((estimate.confusions.prior_costs < _TYPICAL) & (estimate.patterns.lengths == 0))
    text = [
        np.log(estimate.confusion_rates.scale),
        np.log(estimate.error_rate + 1e-3),
        np.log(estimate.pattern_rates.scale),
        estimate.unknown_cost,
        np.log(min(estimate.total, 20_000) + 20),
        np.log((typical + 0.1) / (estimate.total + 10) + 3e-4),
        (typical + 1) / (weights.sum() + 2),
        estimate.known_total / (estimate.known_total + estimate.total + 3000),
    ]
    gain = estimate.costs[old] - estimate.costs[new]
    change = [
        np.minimum(gain, 30),
        np.minimum(gain, 5),
        estimate.costs[new] - best_change[new],
        estimate.confusions.lengths[new],
        estimate.confusion_costs[new],
        estimate.confusions.prior_costs[new],
        np.log(np.minimum(estimate.counts[new], 500)),
    ]
    of_readings = [
        np.minimum(estimate.lexicon_costs, 60),
        estimate.pattern_costs,
        estimate.patterns.lengths,
        np.minimum(estimate.word_costs, 60),
        np.log1p(np.minimum(estimate.other_counts + estimate.known_counts, 1000)),
        estimate.repeat_costs,
        estimate.is_unknown,
    ]
    columns = [*change, *(column[rows] for rows in (new, old) for column in of_readings)]
    return np.column_stack([*(np.full(len(new), value) for value in text), *columns])


def _spelt(section: Section, new_rows: Array, old_rows: Array) -> Array:
    reader, readings = section.reader, section.estimate.readings
    of_old = {
        row: (_spelling(reader, readings[row]), _letters(reader, readings[row].printed))
        for row in set(old_rows.tolist())
    }
    features = []
    for new_row, old_row in zip(new_rows.tolist(), old_rows.tolist(), strict=True):
        new, old = readings[new_row].printed, readings[old_row].printed
        spelling, letters = of_old[old_row]
        modern, old_modern = (readings[row].modern.replace(LINK, "") for row in (new_row, old_row))
        difference = (
            new[0] != old[0],
            new[-1] != old[-1],
            new.lower() == old.lower(),
            "".join(WORD.findall(new)) == "".join(WORD.findall(old)),
            modern == old_modern != "",
            old[-1].isalnum() and not new[-1].isalnum(),
        )
        features.append((*_spelling(reader, readings[new_row]), *spelling, *letters, *difference))
    return np.array(features, dtype=float)


def _spelling(reader: ReadingSearch, reading: WordReading) -> tuple[float, ...]:
    printed, modern = reading.printed, reading.modern or reading.printed.lower()
    members = [modern] if modern.isalpha() else _MEMBER.findall(modern) or [modern]
    entry, _ = reader.lexicon.look_up(members[-1])
    return (
        min(len(printed), 20),
        printed[0].isupper(),
        modern.count(LINK),
        min(len(members) - modern.count(LINK), 4),
        min(8, *map(len, members)),
        entry is not None and entry.kind in (Kind.NAME, Kind.DOUBTFUL),
        entry is not None and entry.kind is Kind.SEEN,
        entry.capital_share if entry else 0.5,
        not printed.replace(" ", "").isalpha(),
    )


def _letters(reader: ReadingSearch, token: str) -> tuple[float, float, bool]:
    word = "".join(WORD.findall(token))
    german, foreign = reader.letter_costs(word)
    return german / (len(word) + 1), foreign / (len(word) + 1), token[1:] != token[1:].lower()


class _Places:
    def __init__(self, section: Section, gaps: list[str]) -> None:
        self._section, self._gaps, estimate = section, gaps, section.estimate
        unknown = estimate.is_unknown[estimate.best].tolist()
        misread = estimate.is_change[estimate.best].tolist()
        # Latin and French come in runs, and their words are unknown, rare, or seem misread.
        odd = np.clip((estimate.costs[estimate.best] - 9) / 8, 0, 1).tolist()
        kinds = dict(zip(estimate.keys, zip(unknown, misread, odd, strict=True), strict=True))
        plain = [(False, False, 0.3)] * 2
        self._kinds = [*plain, *(kinds.get(unit.key, (True, False, 0.7)) for unit in section.units), *plain]

    def features(self, index: int) -> tuple[float, ...]:
        unit, before, after = self._section.units[index], self._gaps[index], self._gaps[index + 1]
        far_left, left, _, right, far_right = self._kinds[index : index + 5]
        rest_cost = 0.0
        if len(unit.spans) > 1:
            # If a line is missing, the second half is a word of its own.
            rest = self._section.text[slice(*unit.spans[-1])].replace("ſ", "s")
            entry, cost = self._section.reader.lexicon.look_up(rest)
            rest_cost = max(0, 14 - cost) if entry else 0
        return (
            not index or (before != " " and _OPENER.search(before) is not None),
            "\n" in before or "\r" in before,
            after[:1] in "\r\n",
            after[:1] == ".",
            after != "" and after[0] in HYPHENS + "'’",
            before != "" and (not before[-1].isspace() or before.rstrip().endswith(tuple(HYPHENS))),
            len(unit.spans) > 1,
            after[:1] in ",.;:!?" and after != "",
            index + 1 < len(self._section.units) and self._section.units[index + 1].key[:1].isupper(),
            rest_cost,
            left[0],
            right[0],
            left[1],
            right[1],
            far_left[2] + left[2] + right[2] + far_right[2],
        )
