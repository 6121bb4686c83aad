"""The one place where bytes become text, and where files are written."""

import codecs
import gzip
import io
import os
import re
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from canon_fst.errors import CanonError

StrPath = str | os.PathLike[str]
# A piece of an output: text, which is written as UTF-8, or the bytes of a packed format.
Output = str | bytes

_CHUNK_BYTES = 1 << 18
_GZIP_MAGIC = b"\x1f\x8b"
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile("[\x00-\x08]")
_DECLARED = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_UMLAUT = re.compile("[äöüßÄÖÜ]".encode("windows-1252"))
_UNUSUAL_IN_GERMAN = re.compile(
    "[^\0-\x7fäöüßÄÖÜàâçéèêëîïôû„“”‚‘’»«›‹–—…§°¬·½¼¾€\xa0\xad]".encode("windows-1252")
)
LINE_END = re.compile(r"\r\n?|\n")


class InMemory(NamedTuple):
    """A file that is not on disk, such as an upload. Its name is never opened."""

    name: str
    content: bytes


class Renamed(NamedTuple):
    """A file that goes by another name in messages and outputs."""

    name: str
    path: StrPath

    def __fspath__(self) -> str:
        return os.fspath(self.path)


def display_name(path: StrPath | InMemory | None) -> str:
    if isinstance(path, InMemory | Renamed):
        return path.name
    return "<stdin>" if path is None else os.fspath(path)


def read_bytes(path: StrPath | InMemory | None) -> Iterator[bytes]:
    """A file (None is standard input) in chunks, unpacked if it is gzipped."""
    try:
        with ExitStack() as stack:
            if isinstance(path, InMemory):
                raw: BinaryIO = io.BufferedReader(io.BytesIO(path.content))
            else:
                raw = sys.stdin.buffer if path is None else stack.enter_context(Path(path).open("rb"))
            packed = cast(io.BufferedReader, raw).peek(2).startswith(_GZIP_MAGIC)
            stream = stack.enter_context(gzip.GzipFile(fileobj=raw)) if packed else raw
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise CanonError(f"{display_name(path)}: damaged gzip data ({error})") from None
    except OSError as error:
        raise CanonError(f"{display_name(path)}: cannot read: {error.strerror}") from None


def read_text(path: StrPath | InMemory | None, encoding: str | None = None) -> Iterator[str]:
    """A text file in chunks, with its line ends as they are. `encoding` is for files that hide theirs."""
    return decode(display_name(path), read_bytes(path), encoding)


def decode(name: str, chunks: Iterable[bytes], encoding: str | None) -> Iterator[str]:
    line, decoder = 1, None
    try:
        for chunk in chunks:
            if decoder is None:
                if encoding:
                    _decoder(encoding, name)  # A misspelt name is an error even where it is not needed.
                encoding = _encoding_of(chunk, encoding)
                decoder = _decoder(encoding, name)
            text = decoder.decode(chunk)
            if found := _BINARY.search(text):
                line += len(LINE_END.findall(text, 0, found.start()))
                raise CanonError(
                    f"{name}:{line}: not a text file (control byte 0x{ord(found[0]):02x}); "
                    "if it is UTF-16, pass --encoding utf-16-le or utf-16-be"
                )
            line += text.count("\n") or text.count("\r")
            yield text
        if decoder is not None:
            yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        line += error.object.count(b"\n", 0, error.start) or error.object.count(b"\r", 0, error.start)
        raise CanonError(
            f"{name}:{line}: not {encoding} text (byte 0x{error.object[error.start]:02x}); "
            "if it is text, name its encoding, such as --encoding windows-1252"
        ) from None
    except UnicodeError as error:
        raise CanonError(f"{name}:{line}: not {encoding} text ({error})") from None


def _encoding_of(opening: bytes, given: str | None) -> str:
    for mark, codec in _BYTE_ORDER_MARKS:
        if opening.startswith(mark):
            return codec
    if b"\0" in opening:
        return given or _unmarked_utf16(opening) or "utf-8"
    # Other encodings hardly ever make valid UTF-8, so one --encoding can serve a mix of files.
    if not opening.isascii() and _is_utf8(opening):
        return "utf-8"
    if given:
        return given
    if (declared := _DECLARED.match(opening)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    # German in another code page has other bytes. For Latin-1 the reading is the same.
    is_western = _UMLAUT.search(opening) and not _UNUSUAL_IN_GERMAN.search(opening)
    return "windows-1252" if is_western else "utf-8"


def _unmarked_utf16(opening: bytes) -> str | None:
    """In Latin script nearly every other byte is zero."""
    even, odd = opening[::2].count(0), opening[1::2].count(0)
    if max(even, odd) < len(opening) / 3 or min(even, odd) > len(opening) / 50:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_utf8(opening: bytes) -> bool:
    try:
        codecs.utf_8_decode(opening, "strict", len(opening) < _CHUNK_BYTES)
    except UnicodeDecodeError:
        return False
    return True


def _decoder(encoding: str, name: str) -> codecs.IncrementalDecoder:
    try:
        "".encode(encoding)  # Refuses codecs such as base64, which do not give text.
        return codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise CanonError(
            f"{name}: unknown encoding '{encoding}'; pass --encoding utf-8, windows-1252 or latin-1"
        ) from None


def read_lines(path: StrPath | InMemory | None, encoding: str | None = None) -> Iterator[str]:
    return split_lines(read_text(path, encoding))


def split_lines(chunks: Iterable[str]) -> Iterator[str]:
    """Lines with their line ends, which may be LF, CRLF or CR."""
    pending: list[str] = []
    for chunk in chunks:
        pending.append(chunk)
        if "\n" in chunk or "\r" in chunk:
            *lines, last = io.StringIO("".join(pending), newline="").readlines()
            pending = [last]
            yield from lines
    yield from io.StringIO("".join(pending), newline="")


@contextmanager
def write_atomically(path: StrPath) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` only if the block ends without an error."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or a device cannot be replaced.
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        handle, scratch = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name[:100]}.")
        try:
            with os.fdopen(handle, "wb") as stream:
                yield stream
            Path(scratch).chmod(_permissions(target))
            Path(scratch).replace(target)
        finally:
            Path(scratch).unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CanonError(f"{path}: cannot write: {error.strerror}") from None


def _permissions(target: Path) -> int:
    if target.exists():
        return stat.S_IMODE(target.stat().st_mode)
    umask = os.umask(0o022)
    os.umask(umask)
    return 0o666 & ~umask


def encoded(piece: Output) -> bytes:
    return piece if isinstance(piece, bytes) else piece.encode(errors="replace")


def write_text(path: StrPath, text: str) -> None:
    with write_atomically(path) as stream:
        stream.write(text.encode())


@contextmanager
def quiet_stderr() -> Iterator[None]:
    """OpenFst and KenLM log to the process's standard error before they raise."""
    saved = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
