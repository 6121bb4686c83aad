"""An element's TextEquivs, and which of them is its text."""

from collections.abc import Iterator

from canon_fst.formats.layout.page.order import whole_number
from canon_fst.formats.layout.sheet import share
from canon_fst.formats.xml.fields import Field
from canon_fst.formats.xml.tree import Element, Tree, attribute_text, escape

OUR_COMMENT = "modern spelling (canon-fst)"


def readings(element: Element) -> list[Element]:
    """Without ours, and the main one first: that with the lowest index, or else the most confident."""
    found = [each for each in element.elements("TextEquiv") if each.get("comments") != OUR_COMMENT]
    if len(found) < 2:
        return found
    if indexes := indexes_of(found):
        return sorted(found, key=lambda each: (each not in indexes, indexes.get(each)))
    return sorted(found, key=lambda each: -(share(each.get("conf")) or 0))


def indexes_of(found: list[Element]) -> dict[Element, int]:
    return {each: index for each in found if (index := whole_number(each.get("index"))) is not None}


def fields(tree: Tree, reading: Element) -> list[Field]:
    """Unicode, then PlainText, as far as they hold text."""
    return list(_fields(tree, reading))


def _fields(tree: Tree, reading: Element) -> Iterator[Field]:
    for name in ("Unicode", "PlainText"):
        for holder in reading.elements(name):
            if (field := Field.of_nodes(tree, holder.texts())).text.strip():
                yield field


def main_field(tree: Tree, element: Element) -> Field | None:
    found = readings(element)
    return next(_fields(tree, found[0]), None) if found else None


def reading_markup(element: Element, text: str, attributes: dict[str, str]) -> str:
    prefix, content = element.prefix, escape(text).replace("&#10;", "\n")
    return (
        f"<{prefix}TextEquiv{attribute_text(attributes)}>"
        f"<{prefix}Unicode>{content}</{prefix}Unicode></{prefix}TextEquiv>"
    )
