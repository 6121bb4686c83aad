"""What a TEI file says about its text: when it was written, and what its glyphs stand for."""

import re
import unicodedata
from collections.abc import Iterator

from canon_fst.formats.xml.tree import Element, Tree

_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?!\d)")
_FIRST_PRINTS = ("firstPublication", "firstEdition", "firstPrint", "print")
_NO_EVIDENCE = re.compile(
    r"digital|electronic|import|access|reprint|nachdruck|premiere|birth|death", re.IGNORECASE
)
_ABOUT_OTHER_THINGS = frozenset(
    ["title", "note", "acquisition", "provenance", "additional", "binding", "correspContext", "listPerson"]
)
# A wider range is often the author's lifetime.
_WIDEST_RANGE = 10
# A first print that comes later than this after the writing is a scholar's edition.
_LONGEST_WAIT_FOR_PRINT = 30
# A source that is later than this, or that names an editor and is later than the second, may be a reprint.
_LAST_SOURCE, _LAST_EDITED_SOURCE = 1945, 1800
# Any date after this is more likely that of the file.
_LAST_YEAR = 1990
# A glyph stands for a few letters. Anything longer describes it.
_LONGEST_MAPPING = 30
_STANDARD_MAPPINGS = re.compile("standard|normal|simpl|unicode", re.IGNORECASE)


def year_of(document: Element, tree: Tree) -> int | None:
    """Of the first print or of the writing. None where the date could be that of a later edition."""
    dates = [
        (date, span)
        for part in document.elements("teiHeader", "standOff")
        for date in _dates(part)
        if (span := _years(date, tree))
    ]
    exact = [(date, first) for date, (first, last) in dates if last - first <= _WIDEST_RANGE]
    written = min((year for date, year in exact if _is_of_writing(date)), default=None)
    printed = min((year for date, year in exact if _kind(date) in _FIRST_PRINTS), default=None)
    if printed and not (written and printed - written > _LONGEST_WAIT_FOR_PRINT):
        return printed if printed <= _LAST_SOURCE else None
    if written:
        return written
    sources = [(date, year) for date, year in exact if _is_in(date, "sourceDesc") and date.name != "event"]
    on_title_pages = [
        span[0]
        for page in document.outermost("titlePage")
        for date in page.outermost("docDate")
        if (span := _years(date, tree))
    ]
    years = [year for _, year in sources] + on_title_pages[:1]
    limits = [last + _LONGEST_WAIT_FOR_PRINT for date, (_, last) in dates if _is_of_writing(date)]
    limits += [_LAST_EDITED_SOURCE for date, _ in sources if _names_an_editor(date)]
    is_sure = years and max(years) <= min([min(years) + _WIDEST_RANGE, _LAST_SOURCE, *limits])
    return min(years) if is_sure else None


def _dates(part: Element) -> Iterator[Element]:
    for date in part.outermost("date", "origDate", "event"):
        is_about_text = _is_in(date, "sourceDesc", "creation", "correspAction") or _kind(date) in (
            "print",
            "written",
        )
        if is_about_text and not _is_in(date, *_ABOUT_OTHER_THINGS) and not _NO_EVIDENCE.search(_kind(date)):
            yield date


def _years(date: Element, tree: Tree) -> tuple[int, int] | None:
    """The earliest and the latest."""
    limits = ("when", "when-iso", "when-custom", "from", "to", "notBefore", "notAfter")
    years = [int(year) for year in _YEAR.findall(" ".join(map(date.get, limits)))]
    if len(years) == 1 and (date.get("notBefore") or date.get("notAfter")):
        return (0, years[0]) if date.get("notAfter") else None
    years = years or [int(year) for year in _YEAR.findall(tree.text_of(date))]
    is_of_the_file = years and max(years) > _LAST_YEAR and not _is_in(date, "sourceDesc")
    return (min(years), max(years)) if years and not is_of_the_file else None


def _kind(date: Element) -> str:
    """A date of the type `publication` goes by the kind of publication that it stands in."""
    kinds = (outer.get("type") for outer in date.lineage())
    return next((kind for kind in kinds if kind not in ("", "publication")), "")


def _is_of_writing(date: Element) -> bool:
    return _is_in(date, "origDate", "origin", "creation") or _kind(date) in ("written", "creation", "sent")


def _is_in(element: Element, *names: str) -> bool:
    return any(outer.name in names for outer in element.lineage())


def _names_an_editor(date: Element) -> bool:
    books = (outer for outer in date.lineage() if outer.name.startswith("bibl"))
    return any(any(book.outermost("editor")) for book in books)


def glyphs_of(header: Element, tree: Tree) -> Iterator[tuple[str, str]]:
    """Each declared glyph's ID and the ordinary letters that it stands for."""
    for glyph in header.outermost("char", "glyph"):
        mappings = sorted(
            glyph.elements("mapping"), key=lambda each: not _STANDARD_MAPPINGS.search(each.get("type"))
        )
        for letters in (tree.text_of(mapping).strip() for mapping in mappings):
            if (
                0 < len(letters) <= _LONGEST_MAPPING
                and not is_private(letters)
                and not letters.startswith("U+")
            ):
                yield glyph.get("xml:id"), letters
                break


def is_private(text: str) -> bool:
    return any(unicodedata.category(character) == "Co" for character in text)
