"""A document's pages and year."""

import re
from collections.abc import Iterator
from pathlib import Path

from canon_fst.formats.source import Document
from canon_fst.formats.xml.tree import Element, Tree, parse_xml

# A page's start in the file, and its label.
Page = tuple[int, str]

_YEAR = re.compile(r"(?<!\d)(?:1[0-9]|20)\d\d(?!\d)")
# In a file's name a lower number is more likely a page, and a higher one the year of the file.
_YEAR_IN_NAME = re.compile(r"(?<!\d)1[3-9]\d\d(?!\d)")
_FIRST_PRINTS = ("firstPublication", "firstEdition", "print", "originalSource")
_CORA_DATE = re.compile(r"^\s*date:(.*)", re.MULTILINE)
_HOCR_PAGE = re.compile(r'\blpageno\s+"?([^";]+)')
_HOCR_IMAGE = re.compile(r'\bimage\s+"([^"]+)')


def pages_and_year(document: Document, path: Path) -> tuple[list[Page], int | None]:
    """The pages of plain text are found while it is read."""
    pages: list[Page] = []
    year = None
    if document.format == "tei":
        pages, year = list(_tei_pages(document.markup.tree)), _tei_year(document.markup.tree)
    elif document.format in ("page", "alto"):
        found = enumerate(document.markup.tree.top.outermost("Page"), 1)
        pages = [(page.start, _layout_label(page) or str(number)) for number, page in found]
    elif document.format == "hocr":
        pages = list(_hocr_pages(document))
    elif document.format == "cora" and document.source:
        tree = parse_xml(document.source)
        header = "".join(map(tree.text_of, tree.top.outermost("header")))
        pages, year = list(_cora_pages(tree)), _year(" ".join(_CORA_DATE.findall(header)))
    if year is None and (named := _YEAR_IN_NAME.search(path.name) or _YEAR_IN_NAME.search(path.parent.name)):
        year = int(named[0])
    return [(start, " ".join(label.split())) for start, label in pages], year


def _year(text: str) -> int | None:
    return int(found[0]) if (found := _YEAR.search(text)) else None


def _tei_pages(tree: Tree) -> Iterator[Page]:
    for number, page_break in enumerate(tree.top.outermost("pb"), 1):
        yield page_break.start, page_break.get("n") or page_break.get("facs").lstrip("#") or f"[{number}]"


def _tei_year(tree: Tree) -> int | None:
    """That of the source, not of the file. A first print counts before a later edition."""
    dates = [
        date
        for part in tree.top.outermost("sourceDesc", "creation", "correspDesc", "standOff")
        for date in part.outermost("date", "origDate", "event")
        if not _is_marked(date, "digitalSource")
    ]
    dates.sort(key=lambda date: not _is_marked(date, *_FIRST_PRINTS))
    years = (_year(f"{date.get('when')} {tree.text_of(date)} {date.get('notBefore')}") for date in dates)
    return next(filter(None, years), None)


def _is_marked(element: Element, *types: str) -> bool:
    return any(outer.get("type") in types for outer in element.lineage())


def _layout_label(page: Element) -> str:
    return page.get("PRINTED_IMG_NR") or page.get("PHYSICAL_IMG_NR") or _stem(page.get("imageFilename"))


def _stem(image: str) -> str:
    return Path(image.replace("\\", "/")).stem


def _hocr_pages(document: Document) -> Iterator[Page]:
    holders = dict.fromkeys(piece.node.parent for piece in document.markup.flow.pieces if piece.node)
    outer = dict.fromkeys(element for holder in holders if holder for element in holder.lineage())
    pages = (element for element in outer if "ocr_page" in element.get("class").split())
    for number, page in enumerate(pages, 1):
        printed, image = _HOCR_PAGE.search(page.get("title")), _HOCR_IMAGE.search(page.get("title"))
        yield page.start, printed[1] if printed else _stem(image[1]) if image else str(number)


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
