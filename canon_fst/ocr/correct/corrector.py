"""Correction of whole documents, a section at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Literal, NamedTuple

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.volume import Mended, Volume
from canon_fst.formats.source import Document, Source, Splice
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
        document = self._read(path, keeps_parts=not to)
        markup = document.markup
        checked = _reported(self._proofreader.check(document.passages, markup, jobs), markup, on_change)
        if to:
            return proof_sheet(document.name, checked)
        return _corrected_text(checked) if markup is None else markup.corrected(map(_mended, checked))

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

    def _read(self, path: StrPath | None, keeps_parts: bool = False) -> Document:
        document = formats.read(path, self.settings.reader, self.settings.encoding, keeps_parts=keeps_parts)
        if document.format == "tsv":
            document.format = "text"  # Lines with tabs in them are text like any other here.
        check_format(document)
        return document


def _corrected_text(checked: Iterable[Checked]) -> Iterator[str]:
    for _, text, repairs in checked:
        yield "".join(Source("", text).edited(edit for repair in repairs for edit in repair.edits))


def _mended(section: Checked) -> Mended:
    offset = section.passages[0].offset
    return Mended(
        offset + len(section.text),
        [
            Splice(offset + start, offset + end, new)
            for each in section.repairs
            for start, end, new, _ in each.edits
        ],
        [each.confidence for each in section.repairs for _ in each.edits],
    )


def _reported(
    checked: Iterator[Checked], volume: Volume | None, on_change: Callable[[Change], object] | None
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
            if volume:
                start, end = volume.place(change.start, change.end)
                in_markup.append(change._replace(line=volume.line(change.start), start=start, end=end))
            elif on_change:
                on_change(change._replace(line=lines.at(section.text, repair.start)))
        if on_change and not volume:
            lines.next_text(section.text)
        offset += len(section.text)
        yield section
    if on_change:
        for change in sorted(in_markup):
            on_change(change)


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
