"""A document's pages and year."""

import re
from pathlib import Path

from canon_fst.formats.source import Document

# A page's start in the file, and its label.
Page = tuple[int, str]

# In a file's name a lower number is more likely a page, and a higher one the year of the file.
_YEAR_IN_NAME = re.compile(r"(?<!\d)1[3-9]\d\d(?!\d)")


def pages_and_year(document: Document, path: Path) -> tuple[list[Page], int | None]:
    """The list of pages grows while the document is read."""
    pages: list[Page] = []
    year = None
    if hasattr(markup := document.markup, "pages"):
        markup.keeps_pages, pages = True, markup.pages
    if document.format in ("tei", "cora"):
        year = markup.year
    if year is None and (named := _YEAR_IN_NAME.search(path.name) or _YEAR_IN_NAME.search(path.parent.name)):
        year = int(named[0])
    pages[:] = [(start, " ".join(label.split())) for start, label in pages]
    return pages, year
