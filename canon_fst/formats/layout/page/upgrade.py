"""From the schema of 2013, which allows an element only one TextEquiv, to that of 2019."""

import re
from collections.abc import Iterator

from canon_fst.formats.source import Splice
from canon_fst.formats.xml.fields import set_attribute
from canon_fst.formats.xml.tree import Element, Tree, add_attributes

CURRENT_YEAR = 2019
_VERSION = re.compile(r"(?<=/pagecontent/)(\d{4})-\d\d-\d\d")
_SCRIPTS = {
    "Arabic": "Arab - Arabic",
    "Bengali": "Beng - Bengali",
    "Chinese-simplified": "Hans - Han (Simplified variant)",
    "Chinese-traditional": "Hant - Han (Traditional variant)",
    "Cyrillic": "Cyrl - Cyrillic",
    "Devangari": "Deva - Devanagari (Nagari)",
    "Ethiopic": "Ethi - Ethiopic",
    "Greek": "Grek - Greek",
    "Gujarati": "Gujr - Gujarati",
    "Gurmukhi": "Guru - Gurmukhi",
    "Hebrew": "Hebr - Hebrew",
    "Latin": "Latn - Latin",
    "Thai": "Thai - Thai",
}


def schema_year(root: Element) -> int:
    return int(found[1]) if (found := _VERSION.search(root.namespace)) else CURRENT_YEAR


def upgraded(tree: Tree, element: Element) -> Iterator[Splice]:
    """Besides the namespace, only the names of scripts and the form of relations differ."""
    text = tree.source.text
    for found in _VERSION.finditer(text, element.start, element.content_start):
        yield Splice(*found.span(), f"{CURRENT_YEAR}-07-15")
    for name in ("primaryScript", "secondaryScript"):
        if script := _SCRIPTS.get(element.get(name)):
            yield from set_attribute(tree, element, name, script)
    if element.name == "Relation":
        yield add_attributes(element, {"id": f"canon-fst-relation-{element.start}"})
        for end, role in zip(element.elements("RegionRef"), ("Source", "Target"), strict=False):
            names = [end.start + len("<"), *[end.content_end + len("</")] * (end.content_end < end.end)]
            yield from (Splice(at + len(end.prefix), at + len(end.prefix), role) for at in names)
    for child in element.elements():
        yield from upgraded(tree, child)
