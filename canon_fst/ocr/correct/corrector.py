"""Correction of whole documents, a section at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, Literal, NamedTuple

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.sheet import Sheet
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.xml.corrections import Corrections, place_in_file
from canon_fst.io.files import LINE_END, StrPath
from canon_fst.ocr.correct.profile import Profile
from canon_fst.ocr.correct.proofreader import Checked, Proofreader, Repair, check_format, sections
from canon_fst.ocr.proof_sheet import proof_sheet
from canon_fst.ocr.settings import ROUNDS, CorrectionSettings
from canon_fst.text.document import Passage
from canon_fst.text.passages import text_passages


class Change(NamedTuple):
    """`start` and `end` count characters of the input, and `line` its lines from 1."""

    line: int
    start: int
    end: int
    original: str
    """With the hyphen and the line end, if the word is broken."""
    corrected: str
    confidence: float


class Corrector:
    """Loads the models once. One thread at a time may use it."""

    def __init__(self, settings: CorrectionSettings | None = None) -> None:
        self.settings = settings = settings or CorrectionSettings()
        self._proofreader = Proofreader(settings)

    def correct(self, text: str, on_change: Callable[[Change], object] | None = None) -> str:
        checked = self._proofreader.check(text_passages([text]))
        return "".join(_corrected_text(_reported(checked, None, on_change)))

    def correct_file(
        self,
        path: StrPath | None,
        on_change: Callable[[Change], object] | None = None,
        *,
        to: Literal["html"] | None = None,
        jobs: int = 1,
    ) -> Iterator[str]:
        """The file in pieces, in its own format or as a page for proofreading. None is standard input.

        `jobs` processes share a large file's sections.
        """
        if to not in (None, "html"):
            raise CanonError(f"unknown output format '{to}'; choose html, or leave it out")
        if jobs < 1:
            raise CanonError(f"jobs must be at least 1, not {jobs}")
        document = self._read(path)
        markup = document.markup
        checked = _reported(self._proofreader.check(document.passages, markup, jobs), markup, on_change)
        if to:
            return proof_sheet(document.name, checked)
        return _corrected_text(checked) if markup is None else _corrected_markup(checked, markup)

    def correct_book(self, mets: StrPath, folder: StrPath, *, file_group: str | None = None) -> None:
        """Reads the pages of a METS file as one document, and writes each into `folder`."""
        list(
            self.correct_file(
                Binding(os.fspath(mets), None, file_group, Path(folder), self.settings.encoding)
            )
        )

    def profile(self, text: str, rounds: int = ROUNDS) -> Profile:
        return self._profile(text_passages([text]), rounds)

    def profile_files(self, paths: Iterable[StrPath | None], rounds: int = ROUNDS) -> Profile:
        """Of all the files as one document."""
        line_end = Passage(text="\n")
        return self._profile(
            (each for path in paths for each in chain(self._read(path).passages, [line_end])), rounds
        )

    def _profile(self, passages: Iterable[Passage], rounds: int) -> Profile:
        if rounds < 1:
            raise CanonError(f"rounds must be at least 1, not {rounds}")
        texts = ("".join(passage.text for passage in group) for group in sections(passages))
        own = self._proofreader
        return Profile((own.section(text, rounds) for text in texts), own.reader, own.letters)

    def _read(self, path: StrPath | None) -> Document:
        document = formats.read(path, self.settings.reader, self.settings.encoding)
        if document.format == "tsv":
            document.format = "text"  # Lines with tabs in them are text like any other here.
        check_format(document)
        return document


def _corrected_text(checked: Iterable[Checked]) -> Iterator[str]:
    for _, text, repairs in checked:
        yield "".join(Source("", text).edited(edit for repair in repairs for edit in repair.edits))


def _corrected_markup(checked: Iterable[Checked], sheet: Sheet[Any]) -> Iterator[str]:
    texts, edits, confidences, offset = [], [], [], 0
    for _, text, repairs in checked:
        for repair in repairs:
            edits += [Splice(offset + start, offset + end, new) for start, end, new, _ in repair.edits]
            confidences += [repair.confidence] * len(repair.edits)
        texts.append(text)
        offset += len(text)
    yield from sheet.corrected(Corrections("".join(texts), edits, confidences))


def _reported(
    checked: Iterator[Checked], sheet: Sheet[Any] | None, on_change: Callable[[Change], object] | None
) -> Iterator[Checked]:
    """Passes the sections on. Changes in markup come at the end, in the order of the file."""
    offset, lines, in_markup = 0, _LineCounter(), []
    for section in checked:
        for repair in section.repairs if on_change else ():
            change = Change(
                0,
                offset + repair.start,
                offset + repair.end,
                *_words(section.text, repair),
                repair.confidence,
            )
            if sheet:
                start, end = place_in_file(sheet.flow, change.start, change.end)
                in_markup.append(change._replace(start=start, end=end))
            elif on_change:
                on_change(change._replace(line=lines.at(section.text, repair.start)))
        if on_change and not sheet:
            lines.next_text(section.text)
        offset += len(section.text)
        yield section
    if sheet and on_change:
        for change in sorted(in_markup):
            on_change(change._replace(line=lines.at(sheet.tree.source.text, change.start)))


def _words(text: str, repair: Repair) -> tuple[str, str]:
    original = text[repair.start : repair.end]
    edits = (Splice(start - repair.start, end - repair.start, new) for start, end, new, _ in repair.edits)
    return original, "".join(Source("", original).edited(edits))


class _LineCounter:
    """For positions that never go back."""

    def __init__(self) -> None:
        self._line, self._position, self._ends_in_return = 1, 0, False

    def at(self, text: str, position: int) -> int:
        # A section may end between the two characters of a line end.
        if not self._position and self._ends_in_return and text.startswith("\n"):
            self._position = 1
        self._line += len(LINE_END.findall(text, self._position, position))
        self._position = position
        return self._line

    def next_text(self, finished: str) -> None:
        self.at(finished, len(finished))
        self._position, self._ends_in_return = 0, finished.endswith("\r")
