"""Pages in several files as one document. Only their text is held, and each is read again to be written."""

import os
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from canon_fst.errors import CanonError, CanonWarning, working_on
from canon_fst.formats.flow import Guard, Span
from canon_fst.formats.guess import guess_format
from canon_fst.formats.layout.abbyy import Abbyy
from canon_fst.formats.layout.alto.reader import Alto
from canon_fst.formats.layout.binding import Binding
from canon_fst.formats.layout.blocks import Block
from canon_fst.formats.layout.hocr import Hocr
from canon_fst.formats.layout.mets import Leaf, read_mets
from canon_fst.formats.layout.page.reader import Page
from canon_fst.formats.layout.sheet import Recognized, Sheet
from canon_fst.formats.results import as_one
from canon_fst.formats.source import Document, Source, Splice, read_whole
from canon_fst.formats.spacing import modern_between
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.tree import Tree
from canon_fst.io.files import read_text, write_atomically
from canon_fst.text.document import Normalized

_READERS: dict[str, Callable[[Source], Sheet[Any]]] = {
    "page": Page,
    "alto": lambda source: Alto(source, is_in_book=True),
    "hocr": Hocr,
    "abbyy": Abbyy,
}

# Gives a sheet back with the modern form of each stretch of its reading text.
Modernize = Callable[[Any, Callable[[Span], str]], Iterator[str]]


class _Excerpt(NamedTuple):
    """A block's text with what its page says about it, by offsets into that text."""

    text: str
    protected: list[tuple[int, int, Guard]]
    languages: list[tuple[int, int, str]]
    settled: list[Span]


class _Placed(NamedTuple):
    """Where a block begins and ends in its page's reading text, and what leads from there to the book's."""

    start: int
    end: int
    shift: int


class Book(Sheet[_Excerpt]):
    """Offsets in it count characters of its reading text, since it has no one file."""

    def __init__(self, binding: Binding) -> None:
        super().__init__(Tree(Source(binding.name, "")))
        self._binding, self.format = binding, ""
        if binding.pages is None:
            self._top = Path(binding.name).parent
            mets = read_whole(binding.name, read_text(binding.name, binding.encoding))
            self.leaves, self.flow.year = read_mets(mets, self._top, binding.file_group)
        else:
            self._top = Path(os.path.commonpath([path.absolute().parent for path in binding.pages]))
            self.leaves = [Leaf(path, f"[{number}]") for number, path in enumerate(binding.pages, 1)]
        self._fingerprints: list[int] = []
        on_page: dict[Block, Span] = {}
        self._read_blocks(self._excerpts(on_page))
        self.tree.source = Source(binding.name, self.text)
        self._placed: list[list[_Placed]] = [[] for _ in self.leaves]
        for block, (start, _) in self.blocks:
            self._placed[block.page].append(_Placed(*on_page[block], start - on_page[block][0]))

    def document(self) -> Document:
        return Document(self._binding.name, self.format, self.flow.passages(), self, self.tree.source)

    def page_breaks(self) -> list[tuple[int, str]]:
        """Where each page with text begins, and its label."""
        pages = zip(self._placed, self.leaves, strict=True)
        return sorted(
            (min(each.start + each.shift for each in placed), leaf.label) for placed, leaf in pages if placed
        )

    def _open(self, path: Path) -> Sheet[Any]:
        with working_on(str(path)):
            source = read_whole(str(path), read_text(path, self._binding.encoding))
            kind = guess_format(source.name, source.text)
            if kind not in _READERS:
                raise CanonError(f"{path}: is {kind}, but the pages of a book are {', '.join(_READERS)}")
            if self.format not in ("", kind):
                raise CanonError(
                    f"{path}: is {kind}, but the pages before it are {self.format}; name one kind"
                )
            self.format = kind
            return _READERS[kind](source)

    def _excerpts(self, on_page: dict[Block, Span]) -> Iterator[tuple[Block, _Excerpt]]:
        for number, leaf in enumerate(self.leaves):
            sheet = self._open(leaf.path)
            self._fingerprints.append(hash(sheet.text))
            for own, (start, end) in sheet.blocks:
                on_page[block := replace(own, page=number)] = start, end
                marks = (sheet.flow.protected, sheet.flow.languages, sheet.settled)
                yield block, _Excerpt(sheet.text[start:end], *(_inside(each, start, end) for each in marks))

    def _read_block(self, content: _Excerpt) -> None:
        flow = self.flow
        flow.add(content.text, (0, 0), is_literal=True)
        at = flow.pieces[-1].at
        flow.pieces[-1] = flow.pieces[-1]._replace(start=at, end=flow.length)
        flow.protected += [(at + start, at + end, kind) for start, end, kind in content.protected]
        flow.languages += [(at + start, at + end, language) for start, end, language in content.languages]
        self.settled += [(at + start, at + end) for start, end in content.settled]

    def _sheets(self) -> Iterator[tuple[Path, Sheet[Any], list[_Placed]]]:
        for leaf, fingerprint, placed in zip(self.leaves, self._fingerprints, self._placed, strict=True):
            with warnings.catch_warnings(action="ignore", category=CanonWarning):  # They have been given.
                sheet = self._open(leaf.path)
            if hash(sheet.text) != fingerprint:
                raise CanonError(f"{leaf.path}: has changed since it was read; run the command again")
            yield leaf.path, sheet, placed

    def _recognized(self) -> Iterator[Recognized]:
        for _, sheet, placed in self._sheets():
            for each in sheet.recognized():
                start, end = _in_book((each.start, each.end), placed)
                yield each._replace(start=start, end=end)

    def corrected(self, corrections: Corrections) -> Iterator[str]:
        """Writes the pages into the binding's folder, or else gives the reading text."""
        if self._binding.folder is None:
            yield from Source("", corrections.text).edited(self._corrected(corrections))
            return
        self._check_targets()
        for path, sheet, placed in self._sheets():
            touched = [
                (corrections.edits[number], shift, corrections.confidences[number : number + 1])
                for start, end, shift in sorted(placed)
                for number in corrections.touching((start + shift, end + shift))
            ]
            # An edit that spans two blocks, as after a drop capital, is met twice.
            own = {
                Splice(start - shift, end - shift, new): rate for (start, end, new, _), shift, rate in touched
            }
            rates = [rate for each in own.values() for rate in each]
            self._save(path, sheet.corrected(Corrections(sheet.text, list(own), rates)))

    def _corrected(self, corrections: Corrections) -> Iterator[Splice]:
        return iter(corrections.edits)

    def write_pages(self, results: Iterable[Normalized], modernize: Modernize) -> None:
        """Each as soon as its words are normalized."""
        if self._binding.folder is None:
            raise CanonError(
                f"{self._binding.name}: {self.format} output is a file for each page; "
                "pass -o with a folder, or --to text or tei"
            )
        self._check_targets()
        # A block of one page can stand after those of the next, so a page needs more than its own stretch.
        starts = [
            min((each.start + each.shift for each in placed), default=len(self.text))
            for placed in self._placed
        ]
        needed_from = list(accumulate(reversed(starts), min))[::-1]
        waiting, held = iter(results), deque[Normalized]()
        for (path, sheet, placed), first in zip(self._sheets(), needed_from, strict=True):
            last = max((each.end + each.shift for each in placed), default=0)
            while (not held or _end(held[-1]) < last) and (result := next(waiting, None)):
                held.append(result)
            while len(held) > 1 and _end(held[0]) <= first:
                held.popleft()
            self._save(path, modernize(sheet, _modern_forms(held, placed)))

    def _target(self, path: Path) -> Path:
        assert self._binding.folder is not None
        return self._binding.folder / path.absolute().relative_to(self._top.absolute()).with_name(
            path.name.removesuffix(".gz")
        )

    def _check_targets(self) -> None:
        taken = {leaf.path.resolve() for leaf in self.leaves}
        for target in (self._target(leaf.path) for leaf in self.leaves):
            if target.resolve() in taken:
                raise CanonError(f"{target}: the output would replace another page; choose another folder")
            taken.add(target.resolve())

    def _save(self, path: Path, pieces: Iterable[str]) -> None:
        target = self._target(path)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise CanonError(f"{target.parent}: cannot write: {error.strerror}") from None
        with working_on(str(path)), write_atomically(target) as stream:
            stream.writelines(piece.encode(errors="replace") for piece in pieces)


def write_sheets(results: Iterable[Normalized], document: Document, modernize: Modernize) -> Iterator[str]:
    """The writer of a format, for one file or for a book."""
    if isinstance(document.markup, Book):
        document.markup.write_pages(results, modernize)
    else:
        whole = as_one(results)
        yield from modernize(document.markup, lambda span: modern_between(whole, *span))


def _inside(marks: Iterable[Any], start: int, end: int) -> list[Any]:
    touching = (mark for mark in marks if mark[0] < end and start < mark[1])
    return [(max(first, start) - start, min(last, end) - start, *rest) for first, last, *rest in touching]


def _in_book(span: Span, placed: list[_Placed]) -> Span:
    shift = next((each.shift for each in placed if each.start <= span[0] and span[1] <= each.end), None)
    return (0, 0) if shift is None else (span[0] + shift, span[1] + shift)


def _end(result: Normalized) -> int:
    return result.passage.offset + len(result.passage.text)


def _modern_forms(held: deque[Normalized], placed: list[_Placed]) -> Callable[[Span], str]:
    whole, offset = as_one(held), held[0].passage.offset if held else 0
    return lambda span: modern_between(whole, *(position - offset for position in _in_book(span, placed)))
