"""Which morphological word a token is: a hidden Markov model whose classes are tag and morphology."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from canon_fst.variants.data.corpus import BLANK, Analysis, Sentence
from canon_fst.variants.data.inventory import Inventory

Floats = NDArray[np.floating]

# Class 0 is the edge of a sentence, and class 1 all that are too rare to have a number.
_EDGE, _RARE = 0, 1
_MOST_CLASSES = 2500
_LONGEST_ENDING = 4
_RARE_FORM = 5
# What one neighbour, all neighbours and the guesses from the ending weigh, in tokens of the form itself.
_NEIGHBOUR, _ALL_NEIGHBOURS, _GUESSES = 1.5, 3.0, 0.3
# A close neighbour counts for much more than a far one, and a common one for a little more.
_SCORE_POWER, _COUNT_POWER = 2, 0.75
_MOST_BORROWED, _MOST_GUESSED = 40, 15


@dataclass
class Transitions:
    classes: list[list[str]]
    """Tag and morphology, from class 2 on."""
    bigrams: NDArray[np.int32]
    """Rows of class, next class and count."""

    @classmethod
    def count(cls, sentences: Sequence[Sentence]) -> "Transitions":
        counts = Counter(entry.analysis[1:] for sentence in sentences for entry in sentence)
        numbers = {kind: number for number, (kind, _) in enumerate(counts.most_common(_MOST_CLASSES), 2)}
        bigrams = Counter[tuple[int, int]]()
        for sentence in sentences:
            inner = (numbers.get(entry.analysis[1:], _RARE) for entry in sentence)
            bigrams.update(pairwise([_EDGE, *inner, _EDGE]))
        rows = np.array([(*pair, count) for pair, count in bigrams.items()], np.int32)
        return cls(list(map(list, numbers)), rows)


class Alternatives(NamedTuple):
    """What a form may be. A guessed analysis has no lemma."""

    analyses: list[Analysis]
    classes: NDArray[np.intp]
    prior: Floats


class Tagger:
    def __init__(self, inventory: Inventory, transitions: Transitions) -> None:
        self._kinds = [(BLANK, BLANK), (BLANK, BLANK), *map(tuple, transitions.classes)]
        self._numbers = {kind: number for number, kind in enumerate(self._kinds) if number > _RARE}
        self._lifts = _lifts(transitions.bigrams, [kind[0] for kind in self._kinds])
        self._seen: defaultdict[str, dict[Analysis, int]] = defaultdict(dict)
        self._endings: defaultdict[str, Counter[int]] = defaultdict(Counter)
        for (form, analysis), count in inventory.entries.items():
            self._seen[form][analysis] = count
            if inventory.counts[form] <= _RARE_FORM:
                for ending in _endings(form):
                    self._endings[ending][self.class_of(analysis)] += 1
        self._endings[""][_RARE] += 1
        self._guesses: dict[str, dict[int, float]] = {}

    def class_of(self, analysis: Analysis) -> int:
        return self._numbers.get(analysis[1:], _RARE)

    def readings(self, form: str, neighbours: Mapping[str, float]) -> Alternatives:
        """The form's own analyses, those of forms that look like it, and those that its ending suggests."""
        guessed = self._guess(next(ending for ending in _endings(form) if ending in self._endings))
        borrowed = defaultdict[Analysis, float](float)
        for other, score in neighbours.items():
            if seen := self._seen.get(other):
                share = _NEIGHBOUR * score**_SCORE_POWER / sum(seen.values()) ** _COUNT_POWER
                for analysis, count in seen.items():
                    borrowed[analysis] += share * count
        scale = _ALL_NEIGHBOURS / max(_ALL_NEIGHBOURS, sum(borrowed.values()))
        weights = defaultdict[Analysis, float](float, self._seen.get(form, {}))
        for analysis in nlargest(_MOST_BORROWED, borrowed, borrowed.__getitem__):
            weights[analysis] += scale * borrowed[analysis]
        for number, chance in guessed.items():
            weights[Analysis(BLANK, *self._kinds[number])] += _GUESSES * chance
        prior = np.array(list(weights.values()), float)
        return Alternatives(list(weights), np.array(list(map(self.class_of, weights))), prior / prior.sum())

    def _guess(self, ending: str) -> dict[int, float]:
        """The classes of rare forms with this ending, smoothed with those of shorter endings."""
        if ending not in self._guesses:
            counts = defaultdict[int, float](float, self._endings[ending])
            reserve = len(counts) + 2 if ending else 0
            total = sum(counts.values()) + reserve
            for number, chance in self._guess(ending[1:]).items() if ending else ():
                counts[number] += reserve * chance
            best = nlargest(_MOST_GUESSED, counts, counts.__getitem__)
            self._guesses[ending] = {number: counts[number] / total for number in best}
        return self._guesses[ending]

    def posteriors(self, sentence: Sequence[Alternatives]) -> list[Floats]:
        """The forward-backward algorithm: the chance of each reading of each token."""
        edge = Alternatives([], np.array([_EDGE]), np.ones(1))
        tokens = [edge, *sentence, edge]
        steps = [self._lifts[one.classes[:, None], two.classes] * two.prior for one, two in pairwise(tokens)]
        forward: list[Floats] = [edge.prior]
        for step in steps[:-1]:
            chances: Floats = forward[-1] @ step
            forward.append(chances / chances.sum())
        backward: Floats = edge.prior
        found: list[Floats] = []
        for step, chances in zip(steps[:0:-1], forward[:0:-1], strict=True):
            backward = step @ backward
            backward = backward / float(chances @ backward)
            found.append((chances * backward).astype(np.float32))
        return found[::-1]


def _endings(form: str) -> Iterable[str]:
    """Longest first."""
    return (form[start:] for start in range(max(0, len(form) - _LONGEST_ENDING), len(form) + 1))


def _lifts(bigrams: NDArray[np.int32], tags: list[str]) -> NDArray[np.float32]:
    """P(next class | class) / P(next class), with Witten-Bell backoff to the first class's tag."""
    counts = np.zeros((len(tags), len(tags)), np.float32)
    counts[bigrams[:, 0], bigrams[:, 1]] = bigrams[:, 2]
    unigrams = (counts.sum(axis=0) + 0.5) / (counts.sum() + 0.5 * len(tags))
    groups = np.unique(["", "", *tags[2:]], return_inverse=True)[1]
    members = (groups == np.arange(groups.max() + 1)[:, None]).astype(np.float32)

    def smoothed(rows: NDArray[np.float32], backoff: NDArray[np.float32]) -> NDArray[np.float32]:
        reserve = (2 * (rows > 0).sum(axis=1, keepdims=True) + 1).astype(np.float32)
        return (rows + reserve * backoff) / (rows.sum(axis=1, keepdims=True) + reserve)

    tag_shares, by_tag = members @ unigrams, members @ counts
    tag_pairs = smoothed(by_tag @ members.T, tag_shares)
    by_tag = smoothed(by_tag, tag_pairs[:, groups] * unigrams / tag_shares[groups])
    return smoothed(counts, by_tag[groups]) / unigrams
