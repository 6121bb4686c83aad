"""Words whose modern form is given outright."""

import unicodedata
from collections.abc import Iterable

from canon_fst.io.files import StrPath
from canon_fst.io.tables import read_table
from canon_fst.model.spelling import recase

COLUMNS = ("old", "new")
# Further columns are ignored. These are the ones that `canon-fst review` writes.
NOTES = ("count", "confidence", "alternatives", "examples")


class Exceptions:
    """Later tables override earlier ones. An entry in lower case matches every case."""

    def __init__(self, tables: Iterable[tuple[StrPath, str | None]]) -> None:
        """`tables` lists (path, encoding)."""
        self._modern: dict[str, str] = {}
        for path, encoding in tables:
            table = {row["old"]: row["new"] for row in read_table(path, COLUMNS, NOTES, encoding)}
            earlier = self._modern.items()
            self._modern = {old: new for old, new in earlier if old.lower() not in table} | table

    def get(self, original: str, transliterated: str) -> str | None:
        is_plain = original == transliterated and original.isascii()
        for spelling in (original,) if is_plain else (unicodedata.normalize("NFC", original), transliterated):
            if spelling in self._modern:
                return self._modern[spelling]
            if (lower := spelling.lower()) in self._modern:
                return recase(self._modern[lower], transliterated)
        return None
