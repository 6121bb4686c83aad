"""What is known before a document is read: the chance of each misreading and, after training, some words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from canon_fst.model.folder import Model
from canon_fst.normalize.candidates.memory import read_pairs
from canon_fst.ocr.channel.confusions import Confusions, mixture
from canon_fst.ocr.letters import Letters

# How much the shipped confusions count beside those of one's own line pairs.
_DEFAULT_SHARE = 0.5
# A replacement that was made twice, and never left out, is just sure enough.
_UNSEEN_CHANCES = 0.5


class Replacement(NamedTuple):
    """What was printed where the engine read a certain word."""

    printed: str
    times: int
    chances: int
    """How often the engine read that word."""

    @property
    def confidence(self) -> float:
        return self.times / (max(self.times, self.chances) + _UNSEEN_CHANCES)


@dataclass(frozen=True)
class Knowledge:
    confusions: Confusions
    words: Mapping[str, int] = field(default_factory=dict)
    pairs: Mapping[tuple[str, str], int] = field(default_factory=dict)
    """Of neighbours, in lower case."""
    replacements: Mapping[str, Replacement] = field(default_factory=dict)

    @cached_property
    def total(self) -> int:
        return sum(self.pairs.values())

    @cached_property
    def lower_words(self) -> Mapping[str, int]:
        """Counted like the pairs, so with punctuation."""
        counts = Counter[str]()
        for (first, _), count in self.pairs.items():
            counts[first] += count
        return counts


def trained_knowledge(default: Knowledge, own: Knowledge) -> Knowledge:
    return replace(own, confusions=mixture((_DEFAULT_SHARE, default.confusions), (1, own.confusions)))


def with_old_words(knowledge: Knowledge, normalizer: Model, letters: Letters) -> Knowledge:
    """The spellings that a normalizer was trained on are words as they were printed."""
    words = Counter(knowledge.words)
    for (old, _), count in read_pairs(normalizer.file("pairs.tsv")).items():
        words[letters.fold(old)] += count
    return replace(knowledge, words=words)
