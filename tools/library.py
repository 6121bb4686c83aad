"""A library of old prints: a folder of `YEAR_author_title.txt.xz`, one book each."""

import lzma
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.io.files import write_atomically
from canon_fst.model.spelling import WORD, Speller
from canon_fst.text.passages import text_passages

# A development split has a book by him.
_HELD_OUT_AUTHORS = ("simmel",)


def write_packed(path: Path, lines: Iterable[str]) -> None:
    packed = lzma.compress("".join(line + "\n" for line in lines).encode())
    with write_atomically(path) as stream:
        stream.write(packed)


class Book(NamedTuple):
    path: Path

    @property
    def name(self) -> str:
        return self.path.name.partition(".")[0]

    @property
    def year(self) -> int:
        return int(self.name[:4])

    @property
    def work(self) -> str:
        """What the volumes of one work share."""
        return self.name[5:].rstrip("0123456789")

    def text(self) -> str:
        return lzma.decompress(self.path.read_bytes()).decode()


def books(folder: Path) -> list[Book]:
    found = [Book(path) for path in sorted(folder.glob("[0-9][0-9][0-9][0-9]_*.txt.xz"))]
    if not found:
        raise CanonError(f"{folder}: has no files named like 1650_author_title.txt.xz")
    return [book for book in found if not book.work.startswith(_HELD_OUT_AUTHORS)]


def printed_words(book: Book, speller: Speller) -> Iterator[tuple[str, Counter[str]]]:
    """Each search key of a book, with its transliterated spellings. Hyphens part words."""
    tokens = Counter[str]()
    for passage in text_passages([book.text()]):
        tokens.update(passage.words)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for token, count in tokens.items():
        for word in WORD.findall(speller.transliterate(token)):
            spellings[speller.key(word)][word] += count
    return ((key, words) for key, words in spellings.items() if len(key) > 1)
