"""What the engine itself says about its words: how sure it is, and what else it nearly read."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from canon_fst.formats.layout.sheet import Recognized
from canon_fst.ocr.channel.estimate import Array
from canon_fst.ocr.correct.units import Unit, UnitFinder

# Engines' scales differ, so a confidence counts by its rank among the text's words, which needs this many.
_FEWEST_RATED = 20
# Log odds for a change, by the share of words that the engine is less sure of.
# Doubt counts for little, since a word that was hard to read is also hard to correct.
_RANKS, _LEANINGS = (0.0, 0.1, 0.3, 0.6, 1.0), (0.3, 0.3, 0.0, -0.7, -1.5)
_FOR_AN_ALTERNATIVE = 1.5
# Tesseract also lists letters that it gives next to no chance.
_LEAST_CHANCE, _MOST_ALTERNATIVES = 0.05, 6


class Opinion(NamedTuple):
    confidence: float | None = None
    alternatives: tuple[str, ...] = ()
    """As the keys of units."""


def opinions(
    text: str, units: Sequence[Unit], recognized: Iterable[Recognized], finder: UnitFinder
) -> dict[int, Opinion]:
    """By the number of the unit. A word's own confidence stands before that of its glyphs."""
    ends, parts = [unit.end for unit in units], dict[int, list[Recognized]]()
    for part in recognized:
        index = bisect_right(ends, part.start)
        if (
            part.level != "line"
            and index < len(units)
            and units[index].start < part.end
            and units[index].is_open
        ):
            parts.setdefault(index, []).append(part)
    found = {}
    for index, rated in parts.items():
        by_level = (
            [each.confidence for each in rated if each.level == level and each.confidence is not None]
            for level in ("word", "glyph")
        )
        others = sorted(_alternatives(text, units[index], rated), reverse=True)[:_MOST_ALTERNATIVES]
        keys = dict.fromkeys(finder.key_of(word) for _, word in others)
        found[index] = Opinion(
            next(map(min, filter(None, by_level)), None),
            tuple(key for key in keys if key and key != units[index].key),
        )
    return found


def _alternatives(text: str, unit: Unit, parts: Iterable[Recognized]) -> Iterator[tuple[float, str]]:
    """The unit with one part read otherwise, and the chance of that."""
    for start, end, _, _, alternatives in parts:
        before = "".join(text[first : min(last, start)] for first, last in unit.spans)
        after = "".join(text[max(first, end) : last] for first, last in unit.spans)
        for other, chance in alternatives:
            if other and (chance is None or chance >= _LEAST_CHANCE):
                yield chance or _LEAST_CHANCE, before + other + after


def leanings(found: dict[int, Opinion], units: Array, forms: Sequence[str]) -> Array:
    """Log odds for changing each of these units into its form."""
    said = [found.get(unit, Opinion()) for unit in units.tolist()]
    odds = _FOR_AN_ALTERNATIVE * np.array(
        [form in each.alternatives for each, form in zip(said, forms, strict=True)]
    )
    scale = np.sort([each.confidence for each in found.values() if each.confidence is not None])
    if len(scale) < _FEWEST_RATED or scale[0] == scale[-1]:
        return odds
    confidences = np.array([each.confidence for each in said], float)
    ranks = sum(np.searchsorted(scale, confidences, side) for side in ("left", "right")) / (2 * len(scale))
    return odds + np.where(np.isnan(confidences), 0, np.interp(ranks, _RANKS, _LEANINGS))
