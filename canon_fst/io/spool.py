"""Text that waits on disk, so that memory does not grow with a file."""

import codecs
import os
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from tempfile import SpooledTemporaryFile, gettempdir

from canon_fst.errors import CanonError
from canon_fst.io.files import Output, encoded

_BYTES_IN_MEMORY, _BYTES_AT_ONCE = 1 << 20, 1 << 18


def in_chunks(pieces: Iterable[str]) -> Iterator[str]:
    """Short pieces are joined, since each write has its cost."""
    held, length = [], 0
    for piece in pieces:
        held.append(piece)
        if (length := length + len(piece)) >= _BYTES_AT_ONCE:
            yield "".join(held)
            held, length = [], 0
    yield "".join(held)


class Spool:
    """It is filled first, and then read from its start. A short one never touches the disk."""

    def __init__(self, pieces: Iterable[str] = ()) -> None:
        self.file = SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115 (closed with the spool)
        weakref.finalize(self, self.file.close)
        self.extend(pieces)

    def __bool__(self) -> bool:
        return self.file.seek(0, os.SEEK_END) > 0

    def __iter__(self) -> Iterator[str]:
        return codecs.iterdecode(self.chunks(), "utf-8")

    def add(self, piece: Output) -> tuple[int, int]:
        """Returns what `read` needs to give this piece back."""
        start = self.file.seek(0, os.SEEK_END)
        with self.writing():
            return start, self.file.write(encoded(piece))

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
            self.file.flush()
        except OSError as error:
            raise CanonError(
                f"{gettempdir()}: cannot write: {error.strerror}; set TMPDIR to another folder"
            ) from None

    def extend(self, pieces: Iterable[str]) -> None:
        for chunk in in_chunks(pieces):
            self.add(chunk)

    def read(self, start: int, length: int) -> str:
        self.file.seek(start)
        return self.file.read(length).decode()

    def chunks(self) -> Iterator[bytes]:
        self.file.seek(0)
        yield from iter(partial(self.file.read, _BYTES_AT_ONCE), b"")
