"""Undirected character correspondences (6.1): their tables, and how they are learnt from variants."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.io.tables import read_table
from canon_fst.variants.data.corpus import form_of
from canon_fst.variants.data.inventory import Inventory, Pair

_UNFIT_FOR_TABLES = re.compile(r'[\s#"]')


class Correspondence(NamedTuple):
    left: str
    right: str
    support: int
    """The pairs of variants that differ in just this."""
    precision: float
    """Their share of all pairs of forms that differ in just this."""


def read_correspondences(path: StrPath, encoding: str | None = None) -> list[Pair]:
    pairs = []
    for row in read_table(path, ["left", "right"], ["support", "precision"], encoding):
        if form_of(row["left"]) == form_of(row["right"]):
            raise row.error("both sides are the same, capitals aside")
        pairs.append((row["left"], row["right"]))
    return pairs


def correspondence_table(correspondences: Iterable[Correspondence]) -> Iterator[str]:
    yield "left\tright\tsupport\tprecision\n"
    for left, right, support, precision in correspondences:
        yield f"{left}\t{right}\t{support}\t{precision:.2f}\n"


def learn_correspondences(inventory: Inventory, support: int, precision: float) -> list[Correspondence]:
    """From the variants that are one substitution, merge or deletion apart. The best attested comes first.

    Correspondences chain: with `a`~`e` and `e`~`i`, `a` and `i` fall together too. So all that a new
    one implies must reach the precision as well, taken together.
    """
    if not inventory.has_lemmas:
        raise CanonError("correspondences are learnt from forms that share a lemma, but no form has one")
    places = defaultdict(list)
    for form in inventory.analyses:
        for start in range(len(form)):
            for side in {form[start], form[start : start + 2]}:
                places[side].append((form, start))

    @cache
    def evidence(*sides: str) -> tuple[int, int]:
        """How many pairs of forms differ in these sides: the variants, and all."""
        old, new = sorted(sides, key=lambda side: len(places[side]))
        changed = ((form, form[:start] + new + form[start + len(old) :]) for form, start in places[old])
        pairs = {pair for pair in changed if pair[1] in inventory.analyses}
        return sum(inventory.are_variants(*pair) for pair in pairs), len(pairs)

    seen = Counter(found for pair in inventory.pairs() for found in _differences(*pair))
    classes: dict[str, set[str]] = {}
    learnt = []
    for (left, right), count in sorted(seen.items(), key=lambda item: (-item[1], item[0])):
        if count < support or _UNFIT_FOR_TABLES.search(left + right):
            continue
        hits, total = evidence(left, right)
        if hits / total < precision:
            continue
        ones, others = classes.get(left, {left}), classes.get(right, {right})
        implied = [evidence(*sides) for sides in product(ones - others, others - ones)]
        if not implied or sum(hits for hits, _ in implied) / sum(total for _, total in implied) >= precision:
            classes |= dict.fromkeys(ones | others, ones | others)
            learnt.append(Correspondence(left, right, hits, hits / total))
    return learnt


def _differences(form: str, other: str) -> set[Pair]:
    """The correspondences of which one use turns the longer form into the shorter."""
    long, short = sorted((form, other), key=lambda side: (-len(side), side))
    extra = len(long) - len(short)
    if extra > 1:
        return set()
    first, last = len(short) - Postfix.similarity(long, short) - 1, Prefix.similarity(long, short)
    return {
        (long[start : start + 1 + extra], short[start])
        for start in range(max(first, 0), min(last, len(short) - 1) + 1)
    }
