"""The table of TEI's elements, `elements.tsv`.

Its column `reading` has one of these, or one of the reasons in SKIPPED:

block           A paragraph of its own
line            A line of its own
aside           Read after the paragraph that it interrupts
inline          A word may run through its edges
phrase          The same, but two of them that touch are two words
apart           No word runs through its edges
stage           A sentence of its own inside a speech, and otherwise a block
sentence token  Kept as the file has them
glyph           One sign, which no tag may cut
break space gap What the print or the manuscript has between letters
alternatives    Only one of its children is read
deletion-start  What follows is deleted, up to the element that it points to

`words` says how its words are protected, and `may hold` which of our elements the schemas allow in it.
"""

from pathlib import Path
from typing import NamedTuple, cast

from canon_fst.formats.flow import Guard
from canon_fst.formats.ledger import METADATA
from canon_fst.io.tables import read_table

NAMESPACE = "http://www.tei-c.org/ns/1.0"
TABLE = Path(__file__).with_name("elements.tsv")
COLUMNS = ("element", "reading", "words", "may hold")
DTA_CHOICE = "dta-choice"
SKIPPED = frozenset(
    ["deleted", "page-furniture", "formula", "description", "apparatus", "register", METADATA]
)


class Meaning(NamedTuple):
    reading: str
    words: Guard | None = None
    may_hold: frozenset[str] = frozenset()


ELEMENTS = {
    row["element"]: Meaning(
        row["reading"], cast(Guard, row["words"]) or None, frozenset(row["may hold"].split())
    )
    for row in read_table(TABLE, COLUMNS[:2], COLUMNS[2:])
}
ELEMENTS["TEI.2"] = ELEMENTS["TEI"]  # The root in P4.
# An element of a project's own. No schema is known that could forbid anything in it.
UNKNOWN = Meaning("unknown", None, ELEMENTS["p"].may_hold)
_EXTENSION = Meaning("inline", "editorial")
_NOT_TEXT = {
    "http://www.w3.org/1998/Math/MathML": Meaning("formula"),
    "http://www.music-encoding.org/ns/mei": Meaning("formula"),
    "http://www.w3.org/2000/svg": Meaning("description"),
    "http://www.tei-c.org/ns/Examples": Meaning(METADATA),
}


class Vocabulary(dict[tuple[str, str], Meaning]):
    """What a namespace and a name mean in a file with the given root."""

    def __init__(self, namespace: str, root: str) -> None:
        self._namespace = namespace
        self.is_tei = namespace == NAMESPACE or root in ("TEI", "TEI.2", "teiCorpus", "text")

    def __missing__(self, key: tuple[str, str]) -> Meaning:
        namespace, name = key
        meaning = ELEMENTS.get(name, UNKNOWN)
        if namespace not in (NAMESPACE, self._namespace):
            # What we add to a project's own element is in that element's namespace.
            own = meaning if name in ("w", "s") else UNKNOWN
            meaning = _NOT_TEXT.get(namespace, _EXTENSION if self.is_tei else own)
        elif namespace != NAMESPACE and not self.is_tei:
            # A project's own <person> or <event> is more likely a part of the text than of a register.
            is_doubtful = meaning.reading in ("register", "description", "apart", METADATA)
            meaning = UNKNOWN if is_doubtful and name != "teiHeader" else meaning
        self[key] = meaning
        return meaning
