"""The order in which the lines of an ALTO file are read."""

from collections.abc import Iterator

from canon_fst.formats.xml.tree import Element

_BLOCKS = ("TextBlock", "ComposedBlock", "Illustration", "GraphicalElement")


def lines_in_order(root: Element) -> list[Element]:
    """Those that a ReadingOrder names, then the others: by IDNEXT, or else as they stand."""
    lines = [line for block in _chained(root) for line in block.elements("TextLine")]
    references = [each for order in root.elements("ReadingOrder") for each in order.outermost("ElementRef")]
    if not references:
        return lines
    # A reference may name a block of any kind, a line, a string or a glyph.
    named: dict[str, list[Element]] = {}
    for line in lines:
        parts = (part for string in line.elements("String") for part in (string, *string.elements("Glyph")))
        for element in (*line.lineage(), *parts):
            named.setdefault(element.get("ID"), []).append(line)
    names = (name for reference in references for name in reference.get("REF").split())
    return list(
        dict.fromkeys([*(line for name in dict.fromkeys(names) for line in named.get(name, ())), *lines])
    )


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
