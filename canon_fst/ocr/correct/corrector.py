"""Correction of whole documents, a section at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.xml.corrections import Corrections, place_in_file
from canon_fst.io.files import LINE_END, StrPath
from canon_fst.ocr.correct.profile import Profile
from canon_fst.ocr.correct.proofreader import Proofreader, Repair, check_format, sections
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
        return "".join(self._corrected_text(text_passages([text]), on_change))

    def correct_file(
        self, path: StrPath | None, on_change: Callable[[Change], object] | None = None
    ) -> Iterator[str]:
        """The file in pieces, in its own format. None is standard input."""
        document = self._read(path)
        if document.markup is None:
            return self._corrected_text(document.passages, on_change)
        return self._corrected_markup(document, on_change)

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

    def _corrected_text(
        self, passages: Iterable[Passage], on_change: Callable[[Change], object] | None
    ) -> Iterator[str]:
        offset, lines = 0, _LineCounter()
        for group in sections(passages):
            text = "".join(passage.text for passage in group)
            repairs = list(self._proofreader.repairs(text))
            if on_change:
                for repair in repairs:
                    place = lines.at(text, repair.start), offset + repair.start, offset + repair.end
                    on_change(Change(*place, *_words(text, repair), repair.confidence))
                lines.next_text(text)
            yield "".join(Source("", text).edited(edit for repair in repairs for edit in repair.edits))
            offset += len(text)

    def _corrected_markup(
        self, document: Document, on_change: Callable[[Change], object] | None
    ) -> Iterator[str]:
        markup, texts, edits, changes, offset = document.markup, [], [], [], 0
        confidences: list[float] = []
        for group in sections(document.passages):
            texts.append(text := "".join(passage.text for passage in group))
            for repair in self._proofreader.repairs(text):
                if markup.is_settled(offset + repair.start, offset + repair.end):
                    continue
                confidences += [repair.confidence] * len(repair.edits)
                edits += [Splice(offset + start, offset + end, new) for start, end, new, _ in repair.edits]
                place = place_in_file(markup.flow, offset + repair.start, offset + repair.end)
                changes.append(Change(0, *place, *_words(text, repair), repair.confidence))
            offset += len(text)
        if on_change:
            lines = _LineCounter()
            for change in sorted(changes):
                on_change(change._replace(line=lines.at(markup.tree.source.text, change.start)))
        yield from markup.corrected(Corrections("".join(texts), edits, confidences))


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
