"""Files to and from any fsspec file system. The libraries behind those raise errors of every kind."""

import posixpath
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.files import Renamed
from canon_fst.jobs.listing import Input, Location

GONE, RESUME = "the store has gone away", "; run again to finish the job"


class Unreadable(CanonError):
    """One input cannot be fetched, though its store is there."""


def check_writable(scratch: Location, name: str, failure: str, advice: str = "") -> None:
    """Only a write shows for sure that a store is there."""
    if scratch.is_local:
        return
    try:
        make_folder(scratch)
        scratch.system.pipe_file((scratch / "probe").path, b"")
    except Exception as error:
        if scratch.bucket and isinstance(error, FileNotFoundError):
            raise CanonError(
                f"{name}: there is no bucket '{scratch.bucket}'; check its name, or create it"
            ) from None
        raise CanonError(f"{name}: {failure}: {cause_of(error)}{advice}") from None


def cause_of(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error) or repr(error)


def make_folder(folder: Location) -> None:
    if not folder.bucket:
        folder.system.makedirs(folder.path, exist_ok=True)


def move(part: Location, target: Location) -> None:
    make_folder(Location(target.system, posixpath.dirname(target.path)))
    if target.is_local:
        Path(part.path).replace(target.path)
    else:
        # Not `mv`, which reads brackets in a name as a glob.
        target.system.cp_file(part.path, target.path)
        target.system.rm_file(part.path)


@contextmanager
def local_copy(source: Input) -> Iterator[Renamed]:
    """Named by its place in the tree, so that the output is the same wherever the tree is."""
    if source.location.is_local:
        yield Renamed(source.name, source.location.path)
        return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "input")
        try:
            source.location.system.get_file(source.location.path, str(copy))
        except Exception as error:
            if not _answers(source.location):
                raise CanonError(f"{source.location}: {GONE}: {cause_of(error)}{RESUME}") from None
            raise Unreadable(
                f"{source.name}: cannot read: {getattr(error, 'strerror', None) or repr(error)}"
            ) from None
        yield Renamed(source.name, copy)


def _answers(file: Location) -> bool:
    """Whether its store does, if only to say that the file is missing or forbidden."""
    try:
        file.system.invalidate_cache()
        with suppress(FileNotFoundError, PermissionError):
            file.system.info(file.path)
    except Exception:
        return False
    return True
