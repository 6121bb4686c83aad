"""Whose words they are: an editor's notes against the author's, and which of several readings is the text."""

import re
from collections.abc import Iterator

from canon_fst.formats.xml.selection import Selection
from canon_fst.formats.xml.tree import Element, Tree

OUR_ID = "canon-fst"
_EDITORS_NOTE = re.compile(
    r"edit|^ed$|^h(?:rs)?g|herausg|bearb|[ck]omment|[ck]rit|^app|^sach|textkonst|regest|summary|erl(?:ä|ae)ut"
    r"|explan|biogra|transl|übersetz",
    re.IGNORECASE,
)
# An old print has its own index, commentary and summaries, so fewer names count for a division.
_EDITORS_DIVISION = re.compile(r"editor|herausg|apparat|^regest|^commentary$|^translation$", re.IGNORECASE)
_AUTHORS = re.compile(
    r"\b(?:aut|auth|authori?a?l?|autor|verf|verfasser|original|scribe|schreiber)\b", re.IGNORECASE
)
# Of the alternatives, the first kind that is present is read. An empty one of these is yet to be filled in,
# whereas an empty <corr> or <lem> says that the words do not belong in the text.
_PREFERRED = ("corr", "reg", "expan", "ex", "supplied", "lem")
_NEEDS_TEXT = ("reg", "expan", "ex", "supplied")
_COMMENTS = ("note", "noteGrp", "wit", "witDetail")


def is_editors(element: Element) -> bool:
    """A note that does not say whose it is belongs to the author, as in transcriptions of prints."""
    kind = element.get("type")
    if element.name in ("note", "noteGrp"):
        if element.get("hand") or _AUTHORS.search(f"{kind} {element.get('resp')}"):
            return False
        return bool(element.get("resp") or _EDITORS_NOTE.search(kind))
    return element.name.startswith("div") and bool(_EDITORS_DIVISION.search(kind))


def chosen(alternatives: Element, tree: Tree, selection: Selection) -> Element | None:
    readings = [each for each in _readings(alternatives) if not selection.skips(each)]
    # An apparatus that points into the text only repeats it.
    if alternatives.get("from") or not readings:
        return None
    for name in _PREFERRED:
        for reading in readings:
            if reading.name == name and (name not in _NEEDS_TEXT or _has_text(reading, tree)):
                return reading
    return next((each for each in readings if each.name == "rdg" or _has_text(each, tree)), readings[0])


def _readings(alternatives: Element) -> Iterator[Element]:
    for child in alternatives.elements():
        if child.name == "rdgGrp":
            yield from _readings(child)
        elif child.name not in _COMMENTS and not _is_ours(child):
            yield child


def _is_ours(element: Element) -> bool:
    """Our own <reg> is passed over, so that a second run reads what the first one read."""
    marks = element.get("resp"), element.get("corresp"), "#" + element.get("type")
    return element.name == "reg" and "#" + OUR_ID in marks


def _has_text(element: Element, tree: Tree) -> bool:
    return bool(tree.text_of(element).strip()) or any(element.outermost("g"))
