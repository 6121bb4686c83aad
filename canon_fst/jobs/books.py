"""Which files make a book, and the one period in which all its pages are normalized."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from canon_fst.errors import CanonError
from canon_fst.formats.guess import root_of
from canon_fst.formats.layout.binding import Binding
from canon_fst.io.files import StrPath, read_text
from canon_fst.jobs.loop import Request, normalize_files
from canon_fst.model.folder import PROFILES
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.tokenizer import tokenize

if TYPE_CHECKING:
    from canon_fst.formats.layout.book import Book

PAGE_WRITERS = ("page", "alto")
_PAGE_NAME = re.compile(r"\.(xml|alto|hocr|x?html?)(\.gz)?$", re.IGNORECASE)
# Together about as long as a passage, on which the choice of a period is tuned.
_SAMPLES, _SAMPLE_CHARACTERS = 20, 1000


def is_mets(path: StrPath, encoding: str | None = None) -> bool:
    with suppress(CanonError, OSError):  # Whoever reads it will say what is wrong.
        return Path(path).is_file() and root_of(next(read_text(path, encoding), "")) == "mets"
    return False


def pages_among(files: list[str]) -> list[Path]:
    """By name, with numbers by their value, so that `9.xml` comes before `10.xml`."""

    def order(name: str) -> list[str | int]:
        return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", name))]

    return [Path(name) for name in sorted(filter(_PAGE_NAME.search, files), key=order)]


def page_writer(bound: Binding, wanted: str | None = None) -> str:
    if (writer := wanted or bound.book.format) not in PAGE_WRITERS:
        raise CanonError(
            f"{bound.folder}: only page and alto are written page by page; pass --to and -o a file"
        )
    return writer


def normalize_pages(bound: Binding, settings: Settings) -> None:
    list(normalize_files([bound], Request(in_one_period(settings, bound.book), writer=page_writer(bound))))


def in_one_period(settings: Settings, book: "Book") -> Settings:
    """Judged from its year and from samples of all its parts."""
    if settings.profile or settings.method not in ("rw", "hmm"):
        return settings
    step = max(_SAMPLE_CHARACTERS, len(book.text) // _SAMPLES)
    samples = [book.text[start : start + _SAMPLE_CHARACTERS] for start in range(0, len(book.text), step)]
    passage = tokenize(("" if step == _SAMPLE_CHARACTERS else "\n\n").join(samples))
    passage.year = book.flow.year
    profile = Pipeline(settings).run(passage).profile
    return replace(settings, profile=profile) if profile in PROFILES else settings
