"""CoNLL-U and CoNLL-U Plus. FORM stays historical, and the modern form is `norm` in MISC."""

import re
from collections.abc import Iterator, Sequence

from canon_fst.formats.flow import Flow
from canon_fst.formats.source import Document, Source
from canon_fst.formats.spacing import gap_before, is_joined
from canon_fst.text.document import Normalized

_STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_HEADER = re.compile(r"\s*#\s*global\.columns\s*=([^\r\n]*)(?:\r\n?|\n)?")
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(\r\n?|\n|\Z)")
_ID = re.compile(r"(\d{1,9})(?:-(\d{1,9})|(\.\d+))?")
# Corpora made from TEI keep its line breaks in their forms.
_LINE_BREAK = re.compile(r"<lb ?/>")
_MISC_ESCAPES = str.maketrans({"|": r"\p", "\\": r"\\"})

# Further entries of MISC for each token, or none at all.
_Misc = Sequence[dict[str, str]]


class Conllu:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.flow = Flow()
        header = _HEADER.match(source.text)
        self.columns = tuple(header[1].split()) if header else _STANDARD
        self.body_start = header.end() if header else 0
        self.token_lines: dict[int, int] = {}
        """The number of the token on the line that starts at each offset."""
        if "FORM" not in self.columns:
            raise source.error(0, "global.columns names no FORM column")
        self._has_spacing = "SpaceAfter=No" in source.text
        self._gap: str | None = None
        self._multiword_end = 0
        for line in _LINE.finditer(source.text, self.body_start):
            if not line[1].strip():
                self.flow.end_given_sentence()
                self._multiword_end = 0
            elif not self.is_comment(line[1]):
                self._read_row(line[1].split("\t"), line.start())
        self.flow.end_given_sentence()

    def is_comment(self, line: str) -> bool:
        return line.startswith("#") and not (self.columns[0] == "FORM" and line.startswith("#\t"))

    def _read_row(self, cells: list[str], start: int) -> None:
        if len(cells) != len(self.columns):
            raise self.source.error(
                start, f"expected {len(self.columns)} tab-separated columns, but found {len(cells)}"
            )
        row = dict(zip(self.columns, cells, strict=True))
        if "ID" in row:
            if not (number := _ID.fullmatch(row["ID"].strip())):
                raise self.source.error(start, f"the ID '{row['ID']}' is not a number or a range")
            # Empty nodes and the parts of a multiword token are not in the text.
            if number[3] or 0 < int(number[1]) <= self._multiword_end:
                return
            self._multiword_end = int(number[2] or 0)
        if not (form := row["FORM"].strip()):
            raise self.source.error(start, "the column FORM is empty")
        self.token_lines[start] = len(self.token_lines)
        start += sum(len(cell) + 1 for cell in cells[: self.columns.index("FORM")])
        word = _LINE_BREAK.sub("\n", form).strip()
        self.flow.add_token(form, (start, start + len(row["FORM"])), word, self._gap)
        if self._has_spacing:
            self._gap = "" if "SpaceAfter=No" in row.get("MISC", "").split("|") else " "


def write(normalized: Normalized, document: Document, misc: _Misc = ()) -> Iterator[str]:
    return _lines(normalized, document, _STANDARD, misc)


def write_plus(normalized: Normalized, document: Document) -> Iterator[str]:
    given = document.markup.columns if isinstance(document.markup, Conllu) else _STANDARD
    needed = ("LEMMA", "XPOS", "MISC") if normalized.annotations else ("MISC",)
    columns = [*given, *(name for name in needed if name not in given)]
    line = _LINE.match(document.markup.source.text) if isinstance(document.markup, Conllu) else None
    yield f"# global.columns = {' '.join(columns)}" + ((line and line[2]) or "\n")
    yield from _lines(normalized, document, columns)


def _lines(
    normalized: Normalized, document: Document, columns: Sequence[str], misc: _Misc = ()
) -> Iterator[str]:
    if not isinstance(conllu := document.markup, Conllu):
        yield from _new_lines(normalized, misc)
        return
    number = 0
    for line in _LINE.finditer(conllu.source.text, conllu.body_start):
        if not line[1].strip() or conllu.is_comment(line[1]):
            number = 0
            yield line[0]
            continue
        number += 1
        row = {"ID": str(number)} | dict(zip(conllu.columns, line[1].split("\t"), strict=True))
        # Plain CoNLL-U has room for further columns only in MISC.
        _add_to_misc(
            row, {name: row[name] for name in conllu.columns if name not in columns and row[name] != "_"}
        )
        if line.start() in conllu.token_lines:
            _enrich(row, normalized, conllu.token_lines[line.start()], misc)
        yield "\t".join(row.get(name, "_") for name in columns) + line[2]


def _new_lines(normalized: Normalized, misc: _Misc) -> Iterator[str]:
    passage = normalized.passage
    sentences = (
        [index for index in range(*span) if passage.words[index].strip()] for span in passage.sentences()
    )
    for sentence_number, indexes in enumerate(filter(None, sentences), 1):
        text, rows = [], []
        for number, index in enumerate(indexes, 1):
            row = {"ID": str(number), "FORM": passage.words[index].strip()}
            is_tight = index + 1 < len(passage.words) and not gap_before(passage, index + 1)
            if is_tight:
                row["MISC"] = "SpaceAfter=No"
            _enrich(row, normalized, index, misc)
            text.append(row["FORM"] + ("" if is_tight else " "))
            rows.append("\t".join(row.get(name, "_") for name in _STANDARD) + "\n")
        yield f"# sent_id = {sentence_number}\n# text = {''.join(text).rstrip()}\n{''.join(rows)}\n"


def _enrich(row: dict[str, str], normalized: Normalized, index: int, misc: _Misc) -> None:
    """What the row already says stays."""
    if misc:
        _add_to_misc(row, misc[index])
    if is_joined(normalized, index):
        _add_to_misc(row, {"Joined": "Yes"})
        return
    _add_to_misc(row, {"norm": normalized.chosen[index].text})
    if is_joined(normalized, index + 1):
        _add_to_misc(row, {"CorrectSpaceAfter": "No"})
    # The line of a multiword token must have no lemma and no tag.
    if normalized.annotations and "-" not in row["ID"]:
        for name, value in zip(("LEMMA", "XPOS"), normalized.annotations[index], strict=True):
            if value and row.get(name, "_") == "_":
                row[name] = value


def _add_to_misc(row: dict[str, str], values: dict[str, str]) -> None:
    items = [] if row.get("MISC", "_").strip() in ("", "_") else row["MISC"].split("|")
    present = {item.partition("=")[0] for item in items}
    items += [
        f"{name}={value.translate(_MISC_ESCAPES)}" for name, value in values.items() if name not in present
    ]
    row["MISC"] = "|".join(items) or "_"
