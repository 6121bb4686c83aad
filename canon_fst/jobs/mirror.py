"""The output folder of a job, and the receipts that say which of its files are finished.

A receipt is written before its output takes its place, and after an older output is gone. So
wherever a run is cut off, an output that has a matching receipt is whole and current.
"""

import errno
import json
import os
import threading
import uuid
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, Protocol

from canon_fst.errors import CanonError
from canon_fst.io.files import Output, Renamed, StrPath, encoded
from canon_fst.io.hashes import digest, file_digest
from canon_fst.jobs.listing import Input, Location
from canon_fst.jobs.transfer import (
    GONE,
    RESUME,
    Unreadable,
    cause_of,
    check_writable,
    local_copy,
    make_folder,
    move,
)
from canon_fst.model.folder import MANIFEST

RECEIPT_FORMAT = 1
_RECEIPTS, _PARTS = ".canon-fst/receipts", ".canon-fst/parts"

# Gives the output's extension, or None if it keeps the input's, and its text in pieces.
Convert = Callable[[StrPath], tuple[str | None, Iterable[Output]]]


class Job(Hashable, Protocol):
    """It can be pickled and hashed, and its repr holds every setting that the output depends on."""

    def dependencies(self) -> Iterable[StrPath | None]:
        """The files and model folders that the output depends on."""

    def start(self) -> Convert: ...


class Outcome(NamedTuple):
    is_new: bool = False
    error: str = ""


def recipe_of(job: Job) -> str:
    parts = [f"{version('canon-fst')} {job!r}"]
    for dependency in map(Path, filter(None, job.dependencies())):
        # A model loads only if its files match their checksums in its manifest.
        source = dependency / MANIFEST if (dependency / MANIFEST).is_file() else dependency
        for path in sorted(source.iterdir()) if source.is_dir() else [source]:
            if path.is_file() and not path.name.startswith("."):
                parts.append(file_digest(path))
    return digest(part.encode(errors="replace") for part in parts)


# A converter serves one thread at a time, and a Dask worker may have several.
_turn = threading.Lock()


@lru_cache(1)
def converter(job: Job, recipe: str) -> Convert:
    convert = job.start()
    if recipe_of(job) != recipe:
        raise CanonError(
            "a worker has another release of canon-fst, another model or other tables than the command; "
            "install the same ones under the same paths everywhere"
        )
    return convert


class Mirror(NamedTuple):
    folder: Location
    job: Job
    recipe: str

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Clears away what a killed run has left."""
        parts = self.folder / _PARTS
        check_writable(parts, str(self.folder), "cannot write")
        try:
            with suppress(FileNotFoundError):
                parts.system.rm(parts.path, recursive=True)
            make_folder(parts)
        except OSError as error:
            raise CanonError(f"{self.folder}: cannot write: {cause_of(error)}") from None
        try:
            yield
        finally:
            with suppress(Exception):
                parts.system.rm(parts.path, recursive=True)

    def finish(self, source: Input) -> Outcome:
        """A fault of this one file is an outcome. One that would hit every file is raised."""
        with _turn:
            convert = converter(self.job, self.recipe)
            try:
                with local_copy(source) as path:
                    return self._outcome(source, path, convert)
            except Unreadable as error:
                return Outcome(error=str(error))

    def _outcome(self, source: Input, path: Renamed, convert: Convert) -> Outcome:
        try:
            return Outcome(self._convert(source, path, convert))
        except CanonError as error:
            return Outcome(error=str(error))
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise CanonError(
                    f"{self.folder}: cannot write: {error.strerror}; make room and run again"
                ) from None
            fault = f"cannot write its output: {cause_of(error)}"
        except Exception as error:
            # Even a fault of ours must not end a job of a million files.
            fault = f"failed with {error!r}"
        check_writable(self.folder / _PARTS, str(self.folder), GONE, RESUME)
        return Outcome(error=f"{source.name}: {fault}")

    def _convert(self, source: Input, path: Renamed, convert: Convert) -> bool:
        system = self.folder.system
        if Path(path).exists() and not Path(path).is_file():
            raise CanonError(f"{source.name}: is no regular file, so it cannot be read twice")
        try:
            wanted = {"format": RECEIPT_FORMAT, "recipe": self.recipe, "input": file_digest(path)}
        except OSError as error:
            raise CanonError(f"{source.name}: cannot read: {error.strerror}") from None
        key = digest([os.fsencode(source.name)])
        receipt = self.folder / f"{_RECEIPTS}/{key[:2]}/{key[2:32]}.json"
        with suppress(FileNotFoundError, ValueError, LookupError, TypeError):
            found = json.loads(system.cat_file(receipt.path))
            is_ours = found["output"] not in source.taken
            if (
                is_ours
                and wanted.items() <= found.items()
                and system.isfile((self.folder / found["output"]).path)
            ):
                return False
        extension, pieces = convert(path)
        name = f"{source.stem}.{extension}" if extension else source.plain_name
        if name in source.taken:
            raise CanonError(f"{source.name}: the output {name} {source.taken[name]}")
        target = self.folder / name
        with self._part(pieces) as output, self._part([json.dumps(wanted | {"output": name})]) as written:
            with suppress(FileNotFoundError):
                system.rm_file(target.path)
            move(written, receipt)
            move(output, target)
        return True

    @contextmanager
    def _part(self, pieces: Iterable[Output]) -> Iterator[Location]:
        part = self.folder / f"{_PARTS}/{uuid.uuid4().hex}"
        try:
            with part.system.open(part.path, "wb") as stream:
                for piece in pieces:
                    stream.write(encoded(piece))
                if part.is_local:
                    stream.flush()
                    os.fsync(stream.fileno())
            yield part
        except BaseException:
            with suppress(Exception):
                part.system.rm_file(part.path)
            raise
