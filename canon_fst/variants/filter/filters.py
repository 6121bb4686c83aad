"""Type filters (7.1.3, 7.2.2). Each scores a pair of forms from 0 to 1, whatever their contexts."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from canon_fst.variants.data.inventory import Pair
from canon_fst.variants.filter.mismatches import edit_operations, substitution_patterns

# Candidate pairs, and whether the annotations show them to be variants.
Examples = Mapping[Pair, bool]


class TypeFilter(Protocol):
    """A dataclass whose fields are arrays or fit into JSON."""

    threshold: float

    def score(self, form: str, other: str) -> float: ...


@dataclass
class ClusterFilter:
    clusters: dict[str, int]
    threshold: float = 0.5

    def score(self, form: str, other: str) -> float:
        """A word that is too rare to have a cluster passes."""
        if form in self.clusters and other in self.clusters:
            return float(self.clusters[form] == self.clusters[other])
        return self.threshold


@dataclass
class SpSimFilter:
    contexts: dict[str, list[str]]
    """For each known mismatch, the letter before and after it. An empty string stands for any."""
    threshold: float

    @classmethod
    def learn(cls, variants: Iterable[Pair], threshold: float) -> "SpSimFilter":
        seen = defaultdict(list)
        for pair in variants:
            for sides, before, after, _ in substitution_patterns(*pair):
                seen[sides].append((before, after))
        contexts = {
            sides: [letters[0] if len(set(letters)) == 1 else "" for letters in zip(*places, strict=True)]
            for sides, places in seen.items()
        }
        return cls(contexts, threshold)

    def score(self, form: str, other: str) -> float:
        cost = 0
        for sides, before, after, length in substitution_patterns(form, other):
            known = self.contexts.get(sides)
            if not (known and known[0] in ("", before) and known[1] in ("", after)):
                cost += length
        return 1 - cost / max(len(form), len(other))


@dataclass
class EditProbabilityFilter:
    probabilities: dict[str, float]
    threshold: float

    @classmethod
    def learn(cls, examples: Examples, threshold: float) -> "EditProbabilityFilter":
        """Equation 7.3, over the pairs that are one edit apart."""
        hits, totals = Counter[str](), Counter[str]()
        for pair, is_variant in examples.items():
            if len(edits := edit_operations(*pair)) == 1:
                hits[edits[0]] += is_variant
                totals[edits[0]] += 1
        return cls({edit: (hits[edit] + 1) / (total + 2) for edit, total in totals.items()}, threshold)

    def score(self, form: str, other: str) -> float:
        """As in the paper, an edit that was never seen is no evidence against a pair."""
        return math.prod(self.probabilities.get(edit, 1.0) for edit in edit_operations(form, other))
