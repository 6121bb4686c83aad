"""Pages in several files as one document."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from canon_fst.errors import CanonError, working_on
from canon_fst.formats.guess import guess_format
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.mets import Leaf, read_mets
from canon_fst.formats.layout.sheet import Sheet
from canon_fst.formats.layout.volume import PAGE_READERS, Volume
from canon_fst.formats.source import Document, Source, read_whole
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.io.files import read_text, write_atomically


class Book(Volume):
    """Offsets in it count characters of its reading text, since it has no one file."""

    def __init__(self, binding: Binding) -> None:
        self._binding, self.format, year = binding, "", None
        if binding.pages is None:
            self._top = Path(binding.name).parent
            mets = read_whole(binding.name, read_text(binding.name, binding.encoding))
            self.leaves, year = read_mets(mets, self._top, binding.file_group)
        else:
            self._top = Path(os.path.commonpath([_absolute(path).parent for path in binding.pages]))
            self.leaves = [Leaf(path, f"[{number}]") for number, path in enumerate(binding.pages, 1)]
        super().__init__(Source(binding.name, ""))
        self.tree.source, self.flow.year = Source(binding.name, self.text), year

    def document(self) -> Document:
        return Document(self._binding.name, self.format, self.flow.passages(), self, self.tree.source)

    def page_breaks(self) -> list[tuple[int, str]]:
        """Where each page with text begins, and its label."""
        pages = zip(self._placed, self.leaves, strict=True)
        return sorted(
            (min(each.start + each.shift for each in placed), leaf.label) for placed, leaf in pages if placed
        )

    def page_starts(self) -> list[tuple[int, str]]:
        return self.page_breaks()

    def _read_pages(self) -> Iterator[Sheet[Any]]:
        return (self._open(leaf.path) for leaf in self.leaves)

    def _open(self, path: Path) -> Sheet[Any]:
        with working_on(str(path)):
            source = read_whole(str(path), read_text(path, self._binding.encoding))
            kind = guess_format(source.name, source.text)
            if kind not in PAGE_READERS:
                raise CanonError(f"{path}: is {kind}, but the pages of a book are {', '.join(PAGE_READERS)}")
            if self.format not in ("", kind):
                raise CanonError(
                    f"{path}: is {kind}, but the pages before it are {self.format}; name one kind"
                )
            self.format = kind
            return PAGE_READERS[kind](source)

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        """Writes the pages into the binding's folder, or else gives the reading text."""
        if self._binding.folder is None:
            return Source("", corrections.text).edited(corrections.edits)
        return self._written(sheet.corrected(own) for sheet, own in self._shares(corrections))

    def _written(self, pages: Iterator[Iterator[str]]) -> Iterator[str]:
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
