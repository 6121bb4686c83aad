"""Tables of dictionary quotations, and of what was found in them."""

import re
from collections.abc import Iterable, Iterator

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.io.tables import find_header, split_rows
from canon_fst.variants.instantiation.headwords import Instantiation

_COLUMNS = ("headword", "quotation")
# What a dictionary adds to a headword, and a modern text does not have.
_MARKS = re.compile(r"[\d¹²³⁰⁴-⁹()*·|]")


def read_quotations(
    paths: Iterable[StrPath | None], encoding: str | None = None
) -> Iterator[tuple[str, str]]:
    """Further columns, such as the source, are ignored."""
    for path in paths:
        rows = [(place, cells) for place, cells in split_rows(path, encoding) if cells]
        order = [0, 1]
        if found := find_header((cells for _, cells in rows), _COLUMNS):
            order, rows = list(map(found[1].index, _COLUMNS)), rows[found[0] + 1 :]
        for place, cells in rows:
            if len(cells) <= max(order) or not all(cells[at] for at in order):
                raise CanonError(
                    f"{place}: expected headword<TAB>quotation, but found only '{''.join(cells)[:40]}'"
                )
            yield cells[order[0]], cells[order[1]]


def _sets(result: Instantiation) -> Iterator[str]:
    return ("\t".join([headword, *forms]) + "\n" for headword, forms in result.conflations.items())


def _instances(result: Instantiation) -> Iterator[str]:
    return (f"{headword}\t{word}\t{likelihood:.3f}\n" for headword, word, likelihood in result.instances)


def _pairs(result: Instantiation) -> Iterator[str]:
    """Each pair is a sentence of its own, since the pairs are no running text."""
    return (f"{word}\t{_MARKS.sub('', headword)}\n\n" for headword, word, _ in result.instances if word)


WRITERS = {"sets": _sets, "instances": _instances, "pairs": _pairs}
