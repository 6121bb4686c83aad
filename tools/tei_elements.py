"""Brings the table of TEI elements up to date: python -m tools.tei_elements tei_all.rng basisformat.rng

The column `may hold` is taken from the two schemas. An element that is new gets the reading `apart`.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from canon_fst.formats.tei.elements import COLUMNS, DTA_CHOICE, TABLE
from canon_fst.formats.tei.fragments import IN_SENTENCE, IN_WORD
from canon_fst.io.files import write_atomically
from canon_fst.io.tables import read_table

_RELAX_NG = "{http://relaxng.org/ns/structure/1.0}"
_TEXT = "#text"


def content_models(schema: Path) -> dict[str, set[str]]:
    """What each element may hold."""
    grammar, definitions = ElementTree.parse(schema).getroot(), defaultdict(list)
    for definition in grammar.iter(_RELAX_NG + "define"):
        definitions[definition.get("name")].append(definition)

    def content(pattern: ElementTree.Element, seen: set[str]) -> Iterator[str]:
        for part in pattern:
            kind, name = part.tag.removeprefix(_RELAX_NG), part.get("name", "")
            if kind in ("element", "text"):
                yield name if kind == "element" else _TEXT
            elif kind == "ref" and name not in seen:
                seen.add(name)
                for definition in definitions[name]:
                    yield from content(definition, seen)
            elif kind not in ("ref", "attribute"):
                yield from content(part, seen)

    elements = (element for element in grammar.iter(_RELAX_NG + "element") if element.get("name"))
    return {element.attrib["name"]: set(content(element, set())) for element in elements}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tei_all", type=Path)
    parser.add_argument("base_format", type=Path)
    arguments = parser.parse_args()
    tei, dta = content_models(arguments.tei_all), content_models(arguments.base_format)
    for models, name, enclosed in ((tei, "w", IN_WORD), (tei, "s", IN_SENTENCE), (dta, "orig", IN_WORD)):
        if forbidden := (enclosed & tei["p"] & models.keys()) - models[name]:
            parser.error(f"<{name}> may not hold {', '.join(sorted(forbidden))}; mend fragments.py")
    known = {row["element"]: row for row in read_table(TABLE, COLUMNS[:2], COLUMNS[2:])}
    rows = [COLUMNS]
    for name in sorted(tei, key=str.lower):
        holds = [each for each in ("w", "s", "choice") if {each, _TEXT} <= tei[name]]
        # The DTA's schema for manuscripts has further elements, which follow tei_all.
        if "choice" in holds and "choice" in dta.get(name, {"choice"}):
            holds.append(DTA_CHOICE)
        reading, words = (known[name]["reading"], known[name]["words"]) if name in known else ("apart", "")
        rows.append((name, reading, words, " ".join(holds)))
    with write_atomically(TABLE) as stream:
        stream.writelines(("\t".join(row).rstrip() + "\n").encode() for row in rows)


if __name__ == "__main__":
    main()
