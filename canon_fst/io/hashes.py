"""The two hashes that stores hold. A change to either would make every stored one useless."""

import hashlib
import zlib
from collections.abc import Iterable
from pathlib import Path

from canon_fst.io.files import StrPath


def checksum(content: Path | bytes | memoryview) -> int:
    """Quickly tells a changed or damaged file from the one that was built; it is no guard against forgery."""
    return zlib.crc32(content.read_bytes() if isinstance(content, Path) else content)


def digest(chunks: Iterable[bytes]) -> str:
    """Names a content, so that work that was done on it is not done again."""
    state = hashlib.sha256()
    for chunk in chunks:
        state.update(chunk)
    return state.hexdigest()


def file_digest(path: StrPath) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
