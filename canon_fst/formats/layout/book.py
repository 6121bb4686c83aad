"""Pages in several files as one document."""

import os
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain, starmap
from pathlib import Path
from typing import Any

from canon_fst.errors import CanonError, working_on
from canon_fst.formats import limits
from canon_fst.formats.flow import Flow, Span
from canon_fst.formats.guess import guess_format
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.mets import Leaf, read_mets
from canon_fst.formats.layout.paged_file import SHEETS, read_sheet
from canon_fst.formats.layout.sheet import Sheet, Spans
from canon_fst.formats.layout.volume import Mended, ReadPage, Volume
from canon_fst.formats.ledger import account
from canon_fst.formats.source import Document, cut_up, read_whole, spliced
from canon_fst.formats.waiting import Waiting
from canon_fst.io.files import LINE_END, read_text, write_atomically

# What is kept of a page takes as much room as so many of its blocks.
_ITEMS_IN_PAGE = 10


class Book(Volume):
    """Its reading text is held, and each page is read again to be written.

    Offsets in it count characters of that text, since it has no one file.
    """

    def __init__(self, binding: Binding) -> None:
        super().__init__(binding.name)
        self._binding, self.format, year = binding, "", None
        if binding.pages is None:
            self._top = Path(binding.name).parent
            self.leaves, year = read_mets(
                read_whole(binding.name, read_text(binding.name, binding.encoding)),
                self._top,
                binding.file_group,
            )
        else:
            self._top = Path(os.path.commonpath([_absolute(path).parent for path in binding.pages]))
            self.leaves = [Leaf(path, f"[{number}]") for number, path in enumerate(binding.pages, 1)]
        self._item_count = 0
        self.flow = next(self._flows(self._read_pages(), limits.LONGEST_BOOK + 1))
        if self.flow.length > limits.LONGEST_BOOK:
            raise CanonError(
                f"{self.name}: more than {limits.LONGEST_BOOK:,} characters of text; split the book"
            )
        self.text, self.flow.year = self.flow.text, year
        labelled = zip(self.unwritten, self.leaves, strict=True)
        self.pages = sorted((page.placed[0].start, leaf.label) for page, leaf in labelled if page.placed)

    def document(self) -> Document:
        return Document(self.name, self.format, self.flow.passages(), self)

    def page_breaks(self) -> list[tuple[int, str]]:
        """Where each page with text begins, and its label."""
        return self.pages

    def place(self, start: int, end: int) -> Span:
        return start, end

    def line(self, position: int) -> int:
        return 1 + bisect_right(self._line_starts, position)

    @cached_property
    def _line_starts(self) -> "array[int]":
        return array("q", (found.end() for found in LINE_END.finditer(self.text)))

    def _read_pages(self) -> Iterator[ReadPage]:
        for page in map(self._read, self.leaves):
            yield page
            page.waiting.flow = Flow()  # The book has its text now.

    def _read(self, leaf: Leaf) -> ReadPage:
        sheet = self._open(leaf.path)
        account(sheet.tree, sheet.flow, *sheet.text_attributes)
        marks = len(sheet.settled) + len(sheet.flow.protected) + len(sheet.flow.languages)
        self._item_count += _ITEMS_IN_PAGE + len(sheet.blocks) + marks
        limits.check_items(self.name, self._item_count)
        waiting = Waiting(sheet, partial(self._open, leaf.path, hash(sheet.text)))
        waiting.let_go()
        return ReadPage(waiting, sheet.blocks, Spans(sheet.settled))

    def _open(self, path: Path, fingerprint: int | None = None) -> Sheet[Any]:
        with working_on(str(path)):
            source = read_whole(str(path), read_text(path, self._binding.encoding))
            kind = guess_format(source.name, source.text)
            if kind not in SHEETS:
                raise CanonError(f"{path}: is {kind}, but the pages of a book are {', '.join(SHEETS)}")
            if self.format not in ("", kind):
                raise CanonError(
                    f"{path}: is {kind}, but the pages before it are {self.format}; name one kind"
                )
            self.format = kind
            sheet = read_sheet(kind, source, is_in_book=True)
        if fingerprint not in (None, hash(sheet.text)):
            raise CanonError(f"{path}: has changed since it was read; run the command again")
        return sheet

    def corrected(self, sections: Iterable[Mended]) -> Iterator[str]:
        """Writes the pages into the binding's folder, or else gives the reading text."""
        if self._binding.folder is None:
            return spliced(
                chain(cut_up(self.text), ["\n" * bool(self.text)]),
                (edit for each in sections for edit in each.edits),
            )
        return self._written(starmap(Sheet.corrected, self._shares(sections)))

    def _written(self, pages: Iterator[Iterable[str]]) -> Iterator[str]:
        if self._binding.folder is None:
            raise CanonError(
                f"{self._binding.name}: {self.format} output is a file for each page; "
                "pass -o with a folder, or --to text or tei"
            )
        for target, pieces in zip(self._targets(self._binding.folder), pages, strict=True):
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise CanonError(f"{target.parent}: cannot write: {error.strerror}") from None
            with write_atomically(target) as stream:
                stream.writelines(piece.encode(errors="replace") for piece in pieces)
        yield from ()

    def _targets(self, folder: Path) -> list[Path]:
        names = (_absolute(leaf.path).relative_to(_absolute(self._top)) for leaf in self.leaves)
        targets = [folder / name.with_name(name.name.removesuffix(".gz")) for name in names]
        taken = {leaf.path.resolve() for leaf in self.leaves}
        for target in targets:
            if target.resolve() in taken:
                raise CanonError(f"{target}: the output would replace another page; choose another folder")
            taken.add(target.resolve())
        return targets


def _absolute(path: Path) -> Path:
    """Without `..`, which would lead out of the output folder, but with links as they are."""
    return Path(os.path.normpath(path.absolute()))
