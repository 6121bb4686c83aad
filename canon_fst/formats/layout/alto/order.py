"""The order in which the lines of an ALTO file are read."""

from collections.abc import Iterator

from canon_fst.formats.xml.tree import Element

_BLOCKS = ("TextBlock", "ComposedBlock", "Illustration", "GraphicalElement")


def reading_order(root: Element) -> dict[str, int]:
    """The rank of each ID that a ReadingOrder names."""
    references = (each for order in root.elements("ReadingOrder") for each in order.outermost("ElementRef"))
    ranks: dict[str, int] = {}
    for name in (name for reference in references for name in reference.get("REF").split()):
        ranks.setdefault(name, len(ranks))
    return ranks


def lines_in_order(outer: Element, ranks: dict[str, int]) -> list[Element]:
    """Those that a ReadingOrder names, then the others: by IDNEXT, or else as they stand."""

    def rank(line: Element) -> int:
        # A reference may name a block of any kind, a line, a string or a glyph.
        parts = (part for string in line.elements("String") for part in (string, *string.elements("Glyph")))
        return min(ranks.get(element.get("ID"), len(ranks)) for element in (*line.lineage(), *parts))

    lines = [line for block in _chained(outer) for line in block.elements("TextLine")]
    return sorted(lines, key=rank) if ranks else lines


def _blocks(element: Element) -> Iterator[Element]:
    for block in element.outermost(*_BLOCKS):
        yield block
        if block.name == "ComposedBlock":
            yield from _blocks(block)


def _chained(root: Element) -> list[Element]:
    blocks = list(_blocks(root))
    by_id = {block.get("ID"): block for block in blocks if block.get("ID")}
    followers = {by_id.get(block.get("IDNEXT")) for block in blocks}
    ordered: dict[Element, None] = {}

    def follow(block: Element | None) -> None:
        waiting = [block]
        while waiting:
            if (block := waiting.pop()) and block not in ordered:
                ordered[block] = None
                inner = [each for each in block.elements(*_BLOCKS) if each not in followers]
                waiting += [by_id.get(block.get("IDNEXT")), *reversed(inner)]

    for block in blocks:
        if followers.isdisjoint(block.lineage()):
            follow(block)
    for block in blocks:  # Those that only point at each other.
        follow(block)
    return list(ordered)
