"""What speaks for a candidate in a token's context: the input of the token filter."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein

from canon_fst.variants.context.tagger import Alternatives, Floats, Tagger
from canon_fst.variants.data.corpus import BLANK, LONGEST_SENTENCE, Analysis, is_word
from canon_fst.variants.filter.vectors import Text
from canon_fst.variants.pipeline import TypePipeline

# A reading that is less likely than this for every token of a form brings in no candidates.
_LEAST_CHANCE = 0.02
# A reading that is expected less often than this in the whole text is not worth a look.
_NEGLIGIBLE = 0.001
_CLOSE_EDITS = 2
_TOKENS_AT_ONCE = 500
# They keep logarithms finite.
_SCORE_FLOOR, _CHANCE_LIMITS = 0.003, (0.002, 0.998)

# Two readings can agree in all, or in a part.
_VIEWS = _ANALYSIS, _CLASS, _LEMMA, _TAG = range(4)
View = tuple[int, Hashable]
ViewChances = dict[View, float]
# Where a candidate may show a view of a reading. These are the columns of `_matches`, in order.
_MATCHES = [(source, view) for source in ("annotations", "text") for view in _VIEWS]
_MATCHES += [("either", _ANALYSIS), ("either", _CLASS)]
_ALSO_WITHOUT_CONTEXT = [
    _MATCHES.index(match) for match in (("annotations", _ANALYSIS), ("either", _ANALYSIS), ("either", _CLASS))
]


class Batch(NamedTuple):
    """Tokens of one form."""

    positions: list[int]
    """Counted through the whole text."""
    candidates: list[str]
    features: NDArray[np.float32]
    """By token, candidate and feature."""


class Evidence:
    """A text in which every token has chances for its readings."""

    def __init__(self, types: TypePipeline, tagger: Tagger, text: Text, vocabulary: Collection[str]) -> None:
        self._types, self._inventory, self._vocabulary = types, types.inventory, vocabulary
        self.positions: defaultdict[str, list[int]] = defaultdict(list)
        for position, form in enumerate(form for sentence in text for form in sentence):
            self.positions[form].append(position)
        self._tagger = tagger
        self._index = types.index({*vocabulary, *self._inventory.words, *filter(is_word, self.positions)})
        self._neighbours: dict[str, dict[str, float]] = {}
        self._readings: dict[str, Alternatives] = {}
        self._known_views: dict[str, tuple[ViewChances, ViewChances]] = {}
        self._chances: list[Floats] = []
        for sentence in text:
            for begin in range(0, len(sentence), LONGEST_SENTENCE):
                self._chances += tagger.posteriors(list(map(self._read, sentence[begin:][:LONGEST_SENTENCE])))
        self._spelt_here: defaultdict[Analysis, list[str]] = defaultdict(list)
        for form in self.positions:
            if form in vocabulary:
                for analysis in self._likely(form):
                    self._spelt_here[analysis].append(form)

    def _read(self, form: str) -> Alternatives:
        if form not in self._readings:
            found = self._neighbours[form] = self._index(form) if is_word(form) else {}
            known = self._inventory.variants(form)
            # One shared annotation says little about a known variant's other readings.
            similar = {other: score for other, score in found.items() if other not in known}
            for other in known & found.keys():
                if Levenshtein.distance(form, other) <= _CLOSE_EDITS:
                    similar[other] = self._types.score(form, other) or 0
            self._readings[form] = self._tagger.readings(form, dict(sorted(similar.items())))
        return self._readings[form]

    def _table(self, form: str) -> Floats:
        """By token and reading. A word from the vocabulary alone counts as one token without context."""
        if form not in self.positions:
            return self._read(form).prior[None]
        return np.array([self._chances[position] for position in self.positions[form]])

    def _likely(self, form: str) -> list[Analysis]:
        chances = zip(self._read(form).analyses, self._table(form).max(axis=0), strict=True)
        return [word for word, chance in chances if chance >= _LEAST_CHANCE and word.lemma != BLANK]

    def _view_chances(self, form: str) -> tuple[ViewChances, ViewChances]:
        """For each view, the chance that the form has it: in the annotations, and somewhere in this text."""
        if form not in self._known_views:
            expected = defaultdict[View, float](float)
            if form in self.positions or form not in self._inventory.counts:
                counts = self._table(form).sum(axis=0).tolist()
                for analysis, count in zip(self._read(form).analyses, counts, strict=True):
                    for view in _views(analysis) if count >= _NEGLIGIBLE else ():
                        expected[view] += count
            annotated = {
                view: 1.0 for word in self._inventory.analyses.get(form, ()) for view in _views(word)
            }
            self._known_views[form] = (
                annotated,
                {view: 1 - math.exp(-count) for view, count in expected.items()},
            )
        return self._known_views[form]

    def _candidates(self, form: str) -> list[str]:
        """The generators' candidates, and the other spellings of what the form is likely to be."""
        found = set(self._neighbours[form])
        for analysis in self._likely(form):
            found.update(self._inventory.spellings.get(analysis, ()), self._spelt_here.get(analysis, ()))
        return sorted(other for other in found if other in self._vocabulary and other != form)

    def _matches(self, readings: Alternatives, candidates: list[str]) -> Floats:
        """By reading and candidate: the chance of each of `_MATCHES`."""
        holders = defaultdict(list)
        for reading, analysis in enumerate(readings.analyses):
            for view in _views(analysis):
                holders[view].append(reading)
        matches = np.zeros((2, len(readings.analyses), len(candidates), len(_VIEWS)), np.float32)
        for column, other in enumerate(candidates):
            for source, chances in enumerate(self._view_chances(other)):
                for view in chances.keys() & holders.keys():
                    for reading in holders[view]:
                        matches[source, reading, column, view[0]] = chances[view]
        either = 1 - (1 - matches[..., [_ANALYSIS, _CLASS]]).prod(axis=0)
        return np.concatenate([*matches, either], axis=2)

    def batches(self, form: str, most_tokens: int | None = None) -> Iterator[Batch]:
        """For all of the form's tokens, or for some from all over the text."""
        if not (candidates := self._candidates(form)):
            return
        readings = self._readings[form]
        matches = self._matches(readings, candidates)
        best = max(self._neighbours[form].values(), default=0)
        without_context = np.tensordot(readings.prior, matches[..., _ALSO_WITHOUT_CONTEXT], 1)
        of_pairs = np.array([[*self._pair_features(form, other, best).values()] for other in candidates])
        of_pairs = np.hstack([of_pairs, without_context, _logit(without_context)])
        is_guess = np.array([analysis.lemma == BLANK for analysis in readings.analyses], float)

        stride = math.ceil(len(self.positions[form]) / most_tokens) if most_tokens else 1
        positions = self.positions[form][::stride]
        for begin in range(0, len(positions), _TOKENS_AT_ONCE):
            part = positions[begin : begin + _TOKENS_AT_ONCE]
            chances = np.array([self._chances[position] for position in part])
            shared = np.tensordot(chances, matches, 1)
            guessed_share, best_chance = chances @ is_guess, chances.max(axis=1)
            of_tokens = np.stack([guessed_share, best_chance], axis=1)
            columns = [
                shared,
                _logit(shared),
                of_pairs[None].repeat(len(part), axis=0),
                of_tokens[:, None].repeat(len(candidates), axis=1),
            ]
            yield Batch(part, candidates, np.concatenate(columns, axis=2, dtype=np.float32))

    def _pair_features(self, form: str, other: str, best: float) -> dict[str, float]:
        """Stored weights know a feature by its place here."""
        inventory, distance = self._inventory, Levenshtein.distance(form, other)
        is_known = inventory.are_variants(form, other)
        score = self._neighbours[form].get(other)
        is_generated = score is not None
        if score is None or is_known:
            score = self._types.score(form, other) or 0
        features = {
            "are known variants": is_known,
            "is generated": is_generated,
            "form was trained on": form in inventory.counts,
            "candidate was trained on": other in inventory.counts,
            "type score": score,
            "log type score": math.log(score + _SCORE_FLOOR),
            "best type score": best,
            "edits per letter": distance / max(len(form), len(other)),
            "log candidates": math.log1p(len(self._neighbours[form])),
            "log edits": math.log1p(distance),
        }
        for role, word in (("form", form), ("candidate", other)):
            tokens_here = len(self.positions.get(word, ())) or word not in inventory.counts
            features[f"log letters of {role}"] = math.log1p(len(word))
            features[f"log training tokens of {role}"] = math.log1p(inventory.counts[word])
            features[f"log tokens here of {role}"] = math.log1p(tokens_here)
            features[f"log analyses of {role}"] = math.log1p(len(inventory.analyses.get(word, ())))
        return features


def _views(analysis: Analysis) -> list[View]:
    views: list[View] = [(_CLASS, analysis[1:]), (_TAG, analysis.tag)]
    return views if analysis.lemma == BLANK else [*views, (_ANALYSIS, analysis), (_LEMMA, analysis.lemma)]


def _logit(chances: Floats) -> Floats:
    clipped = chances.clip(*_CHANCE_LIMITS)
    return np.log(clipped / (1 - clipped))
