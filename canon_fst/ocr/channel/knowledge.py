"""What is known before a document is read: the chance of each misreading and, after training, some words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from canon_fst.ocr.channel.confusions import Confusions, mixture, single_edits

# How much the shipped confusions count beside those of one's own line pairs.
_DEFAULT_SHARE = 0.5
_TABLE_SHARE = 0.7
# The text alone cannot tell these from a printer's or a transcriber's habit. Only one's own line pairs can.
_CONVENTIONS = {("I", "J"), ("ß", "ss"), ("ss", "ß"), ("c", "k"), ("Ue", "Ü"), ("Ae", "Ä"), ("Oe", "Ö")}


@dataclass(frozen=True)
class Knowledge:
    confusions: Confusions
    words: Mapping[str, int] = field(default_factory=dict)
    pairs: Mapping[tuple[str, str], int] = field(default_factory=dict)
    """Of neighbours, in lower case."""

    @cached_property
    def total(self) -> int:
        return sum(self.words.values())

    @cached_property
    def lower_words(self) -> Mapping[str, int]:
        """Counted like the pairs, so with punctuation."""
        counts = Counter[str]()
        for (first, _), count in self.pairs.items():
            counts[first] += count
        return counts


def default_knowledge(written: Confusions, learnt: Confusions) -> Knowledge:
    mixed = mixture((1, single_edits()), (_TABLE_SHARE, written), (_TABLE_SHARE, learnt))
    return Knowledge(
        {confusion: chance for confusion, chance in mixed.items() if confusion not in _CONVENTIONS}
    )


def trained_knowledge(default: Knowledge, own: Knowledge) -> Knowledge:
    confusions = mixture((_DEFAULT_SHARE, default.confusions), (1, own.confusions))
    return Knowledge(confusions, own.words, own.pairs)
