"""The request to read several files as one book. It stands where a path would."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from canon_fst.formats.layout.book import Book


@dataclass(eq=False)
class Binding:
    name: str
    """The METS file, or what the user called the pages."""
    pages: list[Path] | None = None
    """In order, unless a METS file lists them."""
    file_group: str | None = None
    folder: Path | None = None
    """Where each page is written, if not the whole as one output."""
    encoding: str | None = None

    def __fspath__(self) -> str:
        return os.fspath(self.name)

    @cached_property
    def book(self) -> "Book":
        from canon_fst.formats.layout.book import Book

        return Book(self)
