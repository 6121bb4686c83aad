"""A book's pages and year, from the METS file of OCR-D, Kitodo or Transkribus. Nothing is fetched."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from canon_fst.errors import CanonError
from canon_fst.formats.layout.page.order import whole_number
from canon_fst.formats.source import Source
from canon_fst.formats.xml.tree import Element, Tree, parse_xml

# What the DFG viewer's profile and Transkribus call the group with the text.
_USUAL_GROUPS = ("FULLTEXT", "PAGEXML")
_TEXT_TYPE = re.compile(r"(?!image/|.*\btei\b).*(?:xml|html|hocr|abbyy)", re.IGNORECASE)
_TEXT_NAME = re.compile(r"\.(?:xml|alto|hocr|x?html?)(?:\.gz)?$", re.IGNORECASE)
_ADDRESS = re.compile(r"[a-zA-Z][\w+.-]*:(?://[^/]*)?")
_YEAR = re.compile(r"(?<!\d)1[0-9]{3}(?!\d)")
# A later date is that of a reprint or of the scan, and says nothing about the spelling.
_LAST_YEAR = 1945


class Leaf(NamedTuple):
    path: Path
    label: str
    """The page's number as printed, or else its place in the book."""


def read_mets(source: Source, folder: Path, group: str | None) -> tuple[list[Leaf], int | None]:
    tree = parse_xml(source)
    root = tree.root("METS", "mets")
    name, files = _text_files(source, root, group)
    by_id = {file.get("ID"): file for file in files}
    # The physical map has the pages. Transkribus gives its only map another type.
    maps = sorted(root.elements("structMap"), key=lambda each: each.get("TYPE").upper() != "PHYSICAL")
    labels: dict[Element, str] = {}
    for division in (division for each in maps for division in _divisions(each)):
        for pointer in division.elements("fptr"):
            for part in (pointer, *pointer.outermost("area")):
                if part.get("FILEID") and (file := by_id.get(part.get("FILEID"))):
                    labels.setdefault(file, division.get("ORDERLABEL").strip(" -"))
    paths = {
        _path(source, file, folder, name): labels.get(file) for file in (*labels, *_sorted(files, "SEQ"))
    }
    leaves = [Leaf(path, label or f"[{number}]") for number, (path, label) in enumerate(paths.items(), 1)]
    return leaves, _year(tree, root)


def _groups(element: Element) -> Iterator[Element]:
    for group in element.outermost("fileGrp"):
        yield group
        yield from _groups(group)


def _text_files(source: Source, root: Element, wanted: str | None) -> tuple[str, list[Element]]:
    groups: dict[str, list[Element]] = {}
    for group in _groups(root):
        if files := list(filter(_holds_text, group.elements("file"))):
            groups.setdefault(group.get("USE") or group.get("ID"), []).extend(files)
    if not groups:
        raise CanonError(f"{source.name}: lists no pages in PAGE, ALTO, hOCR or ABBYY XML")
    fitting = [wanted] if wanted else [name for name in _USUAL_GROUPS if name in groups] or list(groups)
    if len(fitting) != 1 or fitting[0] not in groups:
        fault = f"has no file group '{wanted}' with text" if wanted else "has several file groups with text"
        raise CanonError(f"{source.name}: {fault}; pass --file-group with one of {', '.join(groups)}")
    return fitting[0], groups[fitting[0]]


def _addresses(file: Element) -> list[str]:
    places = (place.attributes for place in file.elements("FLocat"))
    return [value for place in places for name, value in place.items() if name.rpartition(":")[2] == "href"]


def _holds_text(file: Element) -> bool:
    if kind := file.get("MIMETYPE"):
        return bool(_TEXT_TYPE.match(kind))
    return any(map(_TEXT_NAME.search, _addresses(file)))


def _sorted(elements: list[Element], attribute: str) -> list[Element]:
    numbers = {each: number for each in elements if (number := whole_number(each.get(attribute))) is not None}
    return sorted(numbers, key=numbers.__getitem__) if len(numbers) == len(elements) else elements


def _divisions(element: Element) -> Iterator[Element]:
    for division in _sorted(element.elements("div"), "ORDER"):
        yield division
        yield from _divisions(division)


def _path(source: Source, file: Element, folder: Path, group: str) -> Path:
    addresses = _addresses(file)
    for address in addresses:
        for parts in _local_names(address, group):
            # A METS file from elsewhere must not reach other files on this machine.
            if parts and ".." not in parts and _is_file(path := folder.joinpath(*parts)):
                return path
    raise source.error(
        file.start,
        f"the page '{(addresses or [file.get('ID')])[0]}' is not in this file's folder or below it; "
        "nothing is fetched, so put a copy there",
    )


def _local_names(address: str, group: str) -> Iterator[tuple[str, ...]]:
    """Of a URL or an absolute path, ever shorter ends may name a copy."""
    scheme = _ADDRESS.match(address)
    for name in dict.fromkeys([address, unquote(address)]):
        parts = PurePosixPath(name[scheme.end() if scheme else 0 :].replace("\\", "/").lstrip("/")).parts
        yield parts
        if scheme or address.startswith("/"):
            yield from (parts[start:] for start in range(1, len(parts)))
            if parts and not {"/", "\\"} & set(group):
                yield group, parts[-1]


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # Such as a name that is too long.
        return False


def _year(tree: Tree, root: Element) -> int | None:
    """From the MODS record of the outermost part that has a date, which is the volume."""
    sections = {section.get("ID"): section for section in root.elements("dmdSec")}
    divisions = (division for each in root.elements("structMap") for division in _divisions(each))
    named = [
        sections[name] for division in divisions for name in division.get("DMDID").split() if name in sections
    ]
    for record in (
        record for section in (*named, *sections.values()) for record in section.outermost("mods")
    ):
        origins = [each for each in record.elements("originInfo") if not _is_of_scan(tree, each)]
        dates = [date for origin in origins for date in origin.elements("dateCreated", "dateIssued")]
        dates.sort(key=lambda date: date.get("keyDate") != "yes")
        years = (int(found[0]) for date in dates if (found := _YEAR.search(tree.text_of(date))))
        if year := next((year for year in years if year <= _LAST_YEAR), None):
            return year
    return None


def _is_of_scan(tree: Tree, origin: Element) -> bool:
    editions = "".join(map(tree.text_of, origin.elements("edition")))
    return origin.get("eventType").startswith("digiti") or "electronic" in editions.lower()
