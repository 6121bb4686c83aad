"""CoNLL-U and CoNLL-U Plus. FORM stays historical, and the modern form is `norm` in MISC."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count, islice

from canon_fst.errors import warn
from canon_fst.formats import limits
from canon_fst.formats.flow import LINE, Flow
from canon_fst.formats.results import by_part
from canon_fst.formats.source import Document, Part, Source, count_lines, text_parts
from canon_fst.formats.spacing import gap_before, is_joined
from canon_fst.formats.waiting import Room, Waiting
from canon_fst.io.files import LINE_END
from canon_fst.io.spool import in_chunks
from canon_fst.text.document import Normalized

_STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_HEADER = re.compile(r"\s*#\s*global\.columns\s*=([^\r\n]*)(?:\r\n?|\n)?")
_LINE = re.compile(r"(?!\Z)([^\r\n]*)(\r\n?|\n|\Z)")
_ID = re.compile(r"(\d{1,9})(?:-(\d{1,9})|(\.\d+))?")
# Corpora made from TEI keep its line breaks in their forms.
_LINE_BREAK = re.compile(r"<lb ?/>")
_SENTENCE_END = re.compile(r"(?:\r\n?+|\n)[ \t]*+(?:\r\n?+|\n)(?!\Z)")
_NO_SPACE = "SpaceAfter=No"
# A row is kept beside its token.
_ITEMS_IN_ROW = 2
_USUAL_ENDS = ("\t_", "\t" + _NO_SPACE)

# Further entries of MISC for each token, or none at all.
_Misc = Sequence[dict[str, str]]


class Conllu:
    separator = LINE

    def __init__(self, name: str, chunks: Iterable[str], _selection: None = None) -> None:
        chunks = iter(chunks)
        opening = next(chunks, "")
        header = _HEADER.match(opening)
        self.columns = tuple(header[1].split()) if header else _STANDARD
        if "FORM" not in self.columns:
            raise Source(name, opening).error(0, "global.columns names no FORM column")
        self.line_end = found[0] if (found := LINE_END.search(opening)) else "\n"
        self.has_spacing = _NO_SPACE in opening
        self._header_end, self._room = header.end() if header else 0, Room[_Sentences]()
        self._has_tokens = self._has_letters = False
        parts = text_parts(name, chain([opening], chunks), _sentence_end, limits.LONGEST_PART, "a sentence")
        self.parts = map(self._read, parts)

    def _read(self, part: Part) -> Waiting["_Sentences"]:
        part, (name, text, line) = part if part.offset else part._replace(begin=self._header_end), part.source
        limits.check_items(f"{name}:{line}", _ITEMS_IN_ROW * count_lines(text))
        self.has_spacing = self.has_spacing or _NO_SPACE in text
        read = partial(_Sentences, columns=self.columns, has_spacing=self.has_spacing)
        sentences = read(part)
        self._has_tokens = self._has_tokens or bool(sentences.token_lines)
        self._has_letters = self._has_letters or any(map(str.isalpha, text[part.begin :]))
        if part.is_last and self._has_letters and not self._has_tokens:
            warn(f"{name}: gives no text, because it has comments but no tokens")
        return self._room.admit(part, sentences, read)


def _sentence_end(text: str, start: int) -> int | None:
    return found.end() if (found := _SENTENCE_END.search(text, start)) else None


class _Sentences:
    """One part of the file."""

    def __init__(self, part: Part, columns: tuple[str, ...], has_spacing: bool) -> None:
        self.flow = flow = Flow(part.offset)
        self.lines: list[tuple[str, str]] = _LINE.findall(part.source.text, part.begin)
        """Each with its line end."""
        self.token_lines: dict[int, int] = {}
        """The number of the token on the line of each number."""
        form_at = columns.index("FORM")
        id_at, misc_at = (columns.index(name) if name in columns else -1 for name in ("ID", "MISC"))
        gap: str | None = None
        following, multiword_end, sentence_start = part.begin, 0, 0
        for number, (line, line_end) in enumerate(self.lines):
            start, following = following, following + len(line) + len(line_end)
            if not line.strip():
                if flow.length != sentence_start:
                    flow.end_given_sentence()
                sentence_start = flow.length
                multiword_end = 0
                continue
            if line[0] == "#" and _is_comment(line, columns):
                if (header := _HEADER.match(line)) and header[1].split()[form_at : form_at + 1] != ["FORM"]:
                    raise part.source.error(start, "global.columns moves FORM; split the file here")
                continue
            if len(cells := line.split("\t")) != len(columns):
                cause = f"expected {len(columns)} tab-separated columns, but found {len(cells)}"
                raise part.source.error(start, cause)
            if id_at >= 0 and (multiword_end or not cells[id_at].isdecimal()):
                if not (found := _ID.fullmatch(cells[id_at].strip())):
                    raise part.source.error(start, f"the ID '{cells[id_at]}' is not a number or a range")
                # Empty nodes and the parts of a multiword token are not in the text.
                if found[3] or 0 < int(found[1]) <= multiword_end:
                    continue
                multiword_end = int(found[2] or 0)
            if not (form := cells[form_at].strip()):
                raise part.source.error(start, "the column FORM is empty")
            self.token_lines[number] = len(self.token_lines)
            for cell in cells[:form_at]:
                start += len(cell) + 1
            word = _LINE_BREAK.sub("\n", form).strip() if "<" in form else form
            flow.add_token(form, (start, start + len(cells[form_at])), word, gap)
            if has_spacing:
                gap = "" if misc_at >= 0 and _NO_SPACE in cells[misc_at].split("|") else " "
        flow.end_given_sentence()


def _is_comment(line: str, columns: Sequence[str]) -> bool:
    return line.startswith("#") and not (columns[0] == "FORM" and line.startswith("#\t"))


def write(results: Iterable[Normalized], document: Document, misc: _Misc = ()) -> Iterator[str]:
    return _written(results, document, _STANDARD, misc)


def write_plus(results: Iterable[Normalized], document: Document) -> Iterator[str]:
    conllu = document.markup if isinstance(document.markup, Conllu) else None
    given, results = conllu.columns if conllu else _STANDARD, iter(results)
    first = list(islice(results, 1))
    needed = ("LEMMA", "XPOS", "MISC") if first and first[0].annotations else ("MISC",)
    columns = (*given, *(name for name in needed if name not in given))
    yield f"# global.columns = {' '.join(columns)}" + (conllu.line_end if conllu else "\n")
    yield from _written(chain(first, results), document, columns)


def _written(
    results: Iterable[Normalized], document: Document, columns: tuple[str, ...], misc: _Misc = ()
) -> Iterator[str]:
    if not isinstance(conllu := document.markup, Conllu):
        numbers = count(1)
        for normalized in results:
            yield "".join(_new_lines(normalized, numbers, misc))
            misc = misc[len(normalized.chosen) :]
        return
    for part, normalized in by_part(results, document.parts, document.name):
        yield from in_chunks(_lines(part, normalized, conllu.columns, columns, misc))
        misc = misc[len(normalized.chosen) :]
        del part, normalized  # The next part must not be read beside this one.


def _lines(
    part: _Sentences, normalized: Normalized, given: tuple[str, ...], columns: tuple[str, ...], misc: _Misc
) -> Iterator[str]:
    # Most rows only gain `norm` at their end, and need not be taken apart.
    is_simple = given == columns and given[-1] == "MISC" and not misc and not normalized.annotations
    chosen = normalized.chosen
    in_joins = {at - step for at, each in enumerate(chosen) if each.source == "joined" for step in (0, 1)}
    word_number = 0
    for number, (line, line_end) in enumerate(part.lines):
        if (index := part.token_lines.get(number)) is None and (not line.strip() or _is_comment(line, given)):
            word_number = 0
            # Files that were put together repeat their header, which new columns would make wrong.
            yield line + line_end if given == columns or not _HEADER.match(line) else ""
            continue
        word_number += 1
        if is_simple and index is not None and line.endswith(_USUAL_ENDS) and index not in in_joins:
            opening = line[:-1] if line.endswith("_") else line + "|"
            yield f"{opening}norm={_escaped(chosen[index].text)}{line_end}"
            continue
        row = {"ID": str(word_number)} | dict(zip(given, line.split("\t"), strict=True))
        # Plain CoNLL-U has room for further columns only in MISC.
        _add_to_misc(row, {name: row[name] for name in given if name not in columns and row[name] != "_"})
        if index is not None:
            _enrich(row, normalized, index, misc)
        yield "\t".join([row.get(name, "_") for name in columns]) + line_end


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("|", "\\p")


def _new_lines(normalized: Normalized, numbers: Iterator[int], misc: _Misc) -> Iterator[str]:
    passage = normalized.passage
    sentences = (
        [index for index in range(*span) if passage.words[index].strip()] for span in passage.sentences()
    )
    for indexes in filter(None, sentences):
        text, rows = [], []
        for number, index in enumerate(indexes, 1):
            row = {"ID": str(number), "FORM": passage.words[index].strip()}
            is_tight = index + 1 < len(passage.words) and not gap_before(passage, index + 1)
            if is_tight:
                row["MISC"] = "SpaceAfter=No"
            _enrich(row, normalized, index, misc)
            text.append(row["FORM"] + ("" if is_tight else " "))
            rows.append("\t".join(row.get(name, "_") for name in _STANDARD) + "\n")
        yield f"# sent_id = {next(numbers)}\n# text = {''.join(text).rstrip()}\n{''.join(rows)}\n"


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
    items += [f"{name}={_escaped(value)}" for name, value in values.items() if name not in present]
    row["MISC"] = "|".join(items) or "_"
