"""A document's pages and year."""

import re
from collections.abc import Iterator
from pathlib import Path

from canon_fst.formats.source import Document
from canon_fst.formats.xml.tree import Element, Tree

# A page's start in the file, and its label.
Page = tuple[int, str]

# In a file's name a lower number is more likely a page, and a higher one the year of the file.
_YEAR_IN_NAME = re.compile(r"(?<!\d)1[3-9]\d\d(?!\d)")


def pages_and_year(document: Document, path: Path) -> tuple[list[Page], int | None]:
    """The pages of plain text and of TEI are found while it is read."""
    pages: list[Page] = []
    year = None
    if document.format == "tei":
        pages, year = document.markup.pages, document.markup.year
    elif document.format in ("page", "alto", "hocr", "abbyy"):
        found = enumerate(document.markup.page_starts(), 1)
        pages = [(start, label or str(number)) for number, (start, label) in found]
    elif document.format == "cora" and document.source:
        pages, year = list(_cora_pages(document.markup.tree)), document.markup.flow.year
    if year is None and (named := _YEAR_IN_NAME.search(path.name) or _YEAR_IN_NAME.search(path.parent.name)):
        year = int(named[0])
    pages[:] = [(start, " ".join(label.split())) for start, label in pages]
    return pages, year


def _cora_pages(tree: Tree) -> Iterator[Page]:
    """A page names its first column, that its first line, and that its first diplomatic token."""
    parts = tree.top.outermost("column", "line", "dipl", "tok_dipl")
    by_id = {part.get("id"): part for part in parts}
    for page in tree.top.outermost("page"):
        first: Element | None = page
        for _ in range(3):
            first = first and by_id.get(first.get("range").partition("..")[0])
        if first and first.parent:
            yield first.parent.start, page.get("no") + page.get("side")
