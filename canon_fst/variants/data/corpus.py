"""Annotated tables, unannotated texts and word lists."""

import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, read_lines
from canon_fst.io.tables import TOKEN_COMMENT, find_header, split_rows
from canon_fst.model.spelling import spelling_of

COLUMNS = ("form", "lemma", "tag", "morphology")
SKIPPED, BLANK = "-", "_"
# No word is longer, and the searches would take long over such a string.
LONGEST_WORD = 60
# A text without sentence ends is cut into stretches of this many tokens.
LONGEST_SENTENCE = 500


class Analysis(NamedTuple):
    """Barteld's morphological word. Two forms with the same analysis are variants."""

    lemma: str
    tag: str
    morphology: str


class TaggedForm(NamedTuple):
    form: str
    """In lower case and NFC."""
    analysis: Analysis

    @property
    def is_annotated(self) -> bool:
        return self.analysis.lemma != BLANK


Sentence = list[TaggedForm]
# One file or several. None is standard input.
Paths = StrPath | Iterable[StrPath | None]
form_of = lru_cache(1 << 17)(spelling_of)


def each_path(paths: Paths) -> list[StrPath | None]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def is_word(form: str) -> bool:
    return len(form) <= LONGEST_WORD and any(map(str.isalpha, form)) and "\0" not in form


def forms_of(sentences: Iterable[Sentence]) -> list[list[str]]:
    return [[entry.form for entry in sentence] for sentence in sentences]


def read_annotated(
    paths: Iterable[StrPath | None], columns: Sequence[str] = COLUMNS, encoding: str | None = None
) -> list[Sentence]:
    named = [column for column in columns if column != SKIPPED]
    if not set(named) <= set(COLUMNS) or len(set(named)) < len(named):
        raise CanonError(
            f"the columns '{','.join(columns)}' must be {', '.join(COLUMNS)}, each at most once, or {SKIPPED}"
        )
    if "form" not in named or not {"lemma", "tag"} & set(named):
        raise CanonError(f"the columns '{','.join(columns)}' need form, and lemma or tag")
    return [sentence for path in paths for sentence in _read_table(path, list(columns), encoding) if sentence]


def _read_table(path: StrPath | None, columns: list[str], encoding: str | None) -> list[Sentence]:
    rows = list(split_rows(path, encoding, comment=TOKEN_COMMENT))
    wanted = [name for name in columns if name != SKIPPED]
    if found := find_header((cells for _, cells in rows), wanted):
        columns, rows = [name if name in wanted else SKIPPED for name in found[1]], rows[found[0] + 1 :]
    places = [columns.index(name) if name in wanted else None for name in COLUMNS]
    width = 1 + max(place for place in places if place is not None)
    entries: dict[tuple[str, ...], TaggedForm] = {}
    sentences: list[Sentence] = [[]]
    raw_lines: list[str] = []
    for place, cells in rows:
        if not cells or len(sentences[-1]) == LONGEST_SENTENCE:
            sentences.append([])
        if not cells:
            continue
        if len(cells) < width:
            # Empty cells at the end of a row are dropped, so only the line shows whether they were there.
            if not raw_lines and path is not None and Path(path).is_file():
                raw_lines = list(read_lines(path, encoding))
            line = raw_lines[int(place.rpartition(":")[2]) - 1] if raw_lines else ""
            if max(map(line.count, "\t" if "\t" in line else ";,")) < width - 1:
                raise CanonError(
                    f"{place}: expected the tab-separated columns {', '.join(columns[:width])}, but found "
                    f"{len(cells)}; write {BLANK} for a missing value, or name the columns with --columns"
                )
            cells += [""] * width
        key = tuple(BLANK if at is None else cells[at] for at in places)
        if not key[0]:
            raise CanonError(f"{place}: the column 'form' is empty")
        sentences[-1].append(entries.get(key) or entries.setdefault(key, _entry(*key)))
    return sentences


def _entry(form: str, lemma: str, tag: str, morphology: str) -> TaggedForm:
    # The reference corpora mark a missing lemma as `--` or `[!]`.
    is_missing = lemma in ("", "--") or lemma.startswith("[!")
    return TaggedForm(
        form_of(form), Analysis(BLANK if is_missing else lemma, tag or BLANK, morphology or BLANK)
    )


def read_pairs(paths: Iterable[StrPath | None], encoding: str | None = None) -> list[Sentence]:
    """Rows of two spellings, as a corpus in which each row is a word of its own."""
    sentences = []
    for path in paths:
        for place, cells in split_rows(path, encoding, comment=TOKEN_COMMENT):
            if len(cells) == 1 or (cells and not all(cells[:2])):
                raise CanonError(f"{place}: expected two tab-separated spellings")
            if cells:
                sentences.append([_entry(form, place, BLANK, BLANK) for form in cells[:2]])
    return sentences
