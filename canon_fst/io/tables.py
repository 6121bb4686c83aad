"""Tables that people edit: rules, exceptions, penalties, cases."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory, StrPath, display_name, read_lines

# What people call the columns. A table that has a column of such a name keeps it.
_HEADINGS = {
    **dict.fromkeys(["alt", "original", "historical", "historisch", "source", "from"], "old"),
    **dict.fromkeys(["neu", "modern", "norm", "normalized", "normalisiert", "target", "to"], "new"),
    **dict.fromkeys(["kommentar", "anmerkung", "note"], "comment"),
    **dict.fromkeys(["token", "word", "wort", "wortform"], "form"),
    **dict.fromkeys(["pos", "wortart"], "tag"),
    **dict.fromkeys(["morph", "morphologie", "feats"], "morphology"),
    **dict.fromkeys(["lemma", "stichwort"], "headword"),
    **dict.fromkeys(["quote", "beleg", "zitat"], "quotation"),
}
_COMMENT = re.compile(r'\s*"?#|"?sep=."?\s*$')
# In a table of tokens `#` can be a token, so a comment needs words after it.
TOKEN_COMMENT = re.compile(r'"?# [^\t]*\s*$|"?sep=."?\s*$')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_LONGEST_TITLE = 5


@dataclass(frozen=True)
class Row:
    place: str
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells[column]

    def error(self, cause: str) -> CanonError:
        return CanonError(f"{self.place}: {cause}")

    def number(self, column: str, least: float = -math.inf) -> float:
        try:
            value = float(self[column].replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"the {column} '{self[column]}' is not a number")
        if value < least:
            raise self.error(f"the {column} must be at least {least:g}")
        return value


def read_table(
    path: StrPath, columns: Sequence[str], optional: Sequence[str] = (), encoding: str | None = None
) -> Iterator[Row]:
    """Rows in NFC, without empty rows, `#` comments, a header and a title above the header."""
    names = [*columns, *optional]
    rows = [(place, cells) for place, cells in split_rows(path, encoding) if cells]
    first, _ = find_header((cells for _, cells in rows), columns, optional) or (0, [])
    if any(len(cells) >= max(2, len(columns)) for _, cells in rows[:first]):
        first = 0  # These are entries, not a title.
    order = names
    for index, (place, cells) in enumerate(rows[first:]):
        may_be_header = index == 0 or cells[0].lower() == columns[0]
        if may_be_header and (found := find_header([cells], columns, optional)):
            order = _order(found[1], columns, names)
            continue
        row = Row(place, dict.fromkeys(names, "") | dict(zip(order, cells, strict=False)))
        if not len(columns) <= len(cells) <= len(order):
            layout = ", ".join([*columns, *(f"[{name}]" for name in optional)])
            hint = "; if this is a title, begin it with #" if index == 0 else ""
            raise row.error(f"expected the tab-separated columns {layout}, but found {len(cells)}{hint}")
        for column in columns:
            if not row[column]:
                raise row.error(f"the column '{column}' is empty")
        yield row


def find_header(
    rows: Iterable[list[str]], columns: Sequence[str], optional: Sequence[str] = ()
) -> tuple[int, list[str]] | None:
    """The number of the row that names all the columns, perhaps below a title, and its cells by our names."""
    names = {*columns, *optional}
    for number, cells in enumerate(islice(rows, _LONGEST_TITLE + 1)):
        header = [cell if cell in names else _HEADINGS.get(cell, cell) for cell in map(str.lower, cells)]
        if set(columns) <= set(header):
            return number, header
    return None


def _order(header: list[str], columns: Sequence[str], names: list[str]) -> list[str]:
    """Optional columns that the header calls something else are known by their place."""
    if header[: len(columns)] == list(columns) and not set(header[len(columns) :]) & set(names):
        return names + header[len(names) :]
    return header + [name for name in names if name not in header]


def split_rows(
    path: StrPath | InMemory | None,
    encoding: str | None,
    separators: str = "\t;,",
    comment: re.Pattern[str] = _COMMENT,
) -> Iterator[tuple[str, list[str]]]:
    """The place and the cells of every line but comments. An empty line has no cells."""
    lines = {
        f"{display_name(path)}:{number}": unicodedata.normalize("NFC", line).rstrip()
        for number, line in enumerate(read_lines(path, encoding), 1)
        if not comment.match(line)
    }
    # One tab settles it, because cells of a tab-separated table may hold semicolons and commas.
    counts = {sign: sum(sign in line for line in lines.values()) for sign in separators}
    separator = "\t" if counts["\t"] else max(counts, key=counts.__getitem__)
    for place, line in lines.items():
        try:
            cells = _cells(line, separator)
        except csv.Error as error:
            raise CanonError(f"{place}: {error}") from None
        while cells and not cells[-1]:
            cells.pop()
        yield place, cells


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    if separator != "\t":
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    # A lone quotation mark is a sign like any other here, so the csv module will not do.
    cells = [cell.strip() for cell in line.split("\t")]
    return [
        found[1].replace('""', '"').strip() if (found := _QUOTED.fullmatch(cell)) else cell for cell in cells
    ]
