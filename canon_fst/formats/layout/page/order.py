"""The order in which regions, lines, words and glyphs are read."""

from collections.abc import Iterator
from typing import NamedTuple

from canon_fst.formats.layout.page.tags import custom
from canon_fst.formats.xml.tree import Element

TEXT_REGIONS = ("TextRegion", "TableCell")


class Relation(NamedTuple):
    source: str
    target: str
    is_join: bool
    """A word runs on from one into the other. Otherwise they are only linked."""


def whole_number(value: str) -> int | None:
    value = value.strip()
    return int(value) if value.removeprefix("-").isdecimal() and len(value) < 10 else None


def inherited(element: Element, *names: str) -> str:
    return next((value for outer in element.lineage() for name in names if (value := outer.get(name))), "")


def kind_of(region: Element) -> str:
    return region.get("type") or custom(region, "structure", "type")


def parts_of(element: Element) -> list[Element]:
    """A region's lines, a line's words, a word's glyphs or a glyph's graphemes."""
    if element.name in TEXT_REGIONS:
        lines = element.elements("TextLine")
        return _in_order(lines, len(lines) > 1 and inherited(element, "textLineOrder") == "bottom-to-top")
    if element.name == "Glyph":
        return _in_order([each for group in element.elements("Graphemes") for each in group.elements()])
    parts = element.elements("Word", "Glyph", "Grapheme")
    return _in_order(parts, len(parts) > 1 and inherited(element, "readingDirection") == "right-to-left")


def relations(page: Element) -> Iterator[Relation]:
    for group in page.elements("Relations"):
        for relation in group.elements("Relation"):
            ends = [end.get("regionRef") for end in relation.elements() if end.name.endswith("RegionRef")]
            if len(ends) == 2 and all(ends) and ends[0] != ends[1]:
                yield Relation(ends[0], ends[1], relation.get("type") == "join")


def regions(page: Element) -> list[Element]:
    """Those that the reading order names, then the others. What a relation ties together stays together."""
    everything = list(nested_regions(page))
    by_id = {region.get("id"): region for region in everything}
    named = dict.fromkeys(
        by_id[name] for order in page.elements("ReadingOrder") for name in _references(order) if name in by_id
    )
    ordered = [
        region
        for outer in named
        for region in (outer, *(each for each in nested_regions(outer) if each not in named))
    ]
    found = [region for region in dict.fromkeys(ordered + everything) if region.name in TEXT_REGIONS]
    for relation in relations(page):
        source, target = by_id.get(relation.source), by_id.get(relation.target)
        if not (source and target and source.name in TEXT_REGIONS and target.name in TEXT_REGIONS):
            continue
        if kind_of(source) == "drop-capital":
            found.remove(source)
            found.insert(found.index(target), source)
        elif relation.is_join:
            found.remove(target)
            found.insert(found.index(source) + 1, target)
    return found


def nested_regions(element: Element) -> Iterator[Element]:
    waiting = _inner_regions(element)[::-1]
    while waiting:
        yield (region := waiting.pop())
        waiting += _inner_regions(region)[::-1]


def _inner_regions(element: Element) -> list[Element]:
    children = [each for each in element.elements() if each.name.endswith(("Region", "TableCell"))]
    if len(children) < 2:
        return children
    cells = {child: cell for child in children if (cell := _cell(child))}
    return sorted(cells, key=cells.__getitem__) if len(cells) == len(children) else _in_order(children)


def _cell(region: Element) -> tuple[int, int] | None:
    """Row and column, as PAGE or Transkribus give them."""
    role = next((role for roles in region.elements("Roles") for role in roles.elements()), None)
    values = (
        (role.get("rowIndex"), role.get("columnIndex")) if role else (region.get("row"), region.get("col"))
    )
    row, column = map(whole_number, values)
    return None if row is None or column is None else (row, column)


def _in_order(elements: list[Element], is_reversed: bool = False) -> list[Element]:
    indexes = {}
    for element in elements:
        index = whole_number(element.get("index") or custom(element, "readingOrder", "index"))
        if index is None:
            return elements[::-1] if is_reversed else elements
        indexes[element] = index
    return sorted(elements, key=indexes.__getitem__)


def _references(group: Element) -> Iterator[str]:
    for member in _in_order(
        [each for each in group.elements() if "Group" in each.name or "Ref" in each.name]
    ):
        if member.get("regionRef"):
            yield member.get("regionRef")
        yield from _references(member)
