"""The modern form as a further TextEquiv of each word, line and region."""

from collections.abc import Callable, Iterable, Iterator

from canon_fst.errors import warn
from canon_fst.formats.flow import Span
from canon_fst.formats.layout.page.order import TEXT_REGIONS
from canon_fst.formats.layout.page.reader import Page
from canon_fst.formats.layout.page.readings import OUR_COMMENT, indexes_of, reading_markup
from canon_fst.formats.layout.page.upgrade import schema_year, upgraded
from canon_fst.formats.layout.volume import write_sheets
from canon_fst.formats.source import Document, Splice
from canon_fst.formats.xml.tree import Element, add_attributes
from canon_fst.text.document import Normalized

_LAST_WITH_ONE_READING = 2013


def write(results: Iterable[Normalized], document: Document) -> Iterator[str]:
    return write_sheets(results, document, modernized)


def modernized(page: Page, modern: Callable[[Span], str]) -> Iterator[str]:
    edits = [edit for element, span in page.spans.items() for edit in _added(page, element, span, modern)]
    if schema_year(page.root) == _LAST_WITH_ONE_READING:
        edits += upgraded(page.tree, page.root)
    elif schema_year(page.root) < _LAST_WITH_ONE_READING:
        warn(
            f"{page.tree.source.name}: its PAGE schema allows one TextEquiv, so the output is not valid; "
            "convert the file to PAGE 2013 or later, or pass --to tei"
        )
    return page.tree.edited(edits)


def _added(page: Page, element: Element, span: Span, modern: Callable[[Span], str]) -> Iterator[Splice]:
    found, markup = element.elements("TextEquiv"), ""
    if element.name not in (*TEXT_REGIONS, "TextLine", "Word"):
        return
    if any(reading.get("comments") == OUR_COMMENT for reading in found):
        return
    # The lowest index marks the main reading. Among several without one, programs choose each in their
    # own way, and only an addition that has none either leaves them all their choice.
    index = max(indexes.values()) + 1 if (indexes := indexes_of(found)) else None
    if len(found) == 1 and index is None:
        yield add_attributes(found[0], {"index": "0"})
        index = 1
    elif not found:
        if (
            element.name != "Word"
            or not (found := element.elements("Glyph"))
            or page.own_text(element.parent or element)
        ):
            return
        # Text that only glyphs hold is spelt out first, or the modern form would be the main reading.
        markup = page.tree.indent_of(found[-1]) + reading_markup(
            element, page.text[slice(*span)], {"index": "0"}
        )
        index = 1
    attributes = ({} if index is None else {"index": str(index)}) | {"comments": OUR_COMMENT}
    markup += page.tree.indent_of(found[-1]) + reading_markup(element, modern(span), attributes)
    yield Splice(found[-1].end, found[-1].end, markup)
