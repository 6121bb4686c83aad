"""From files, folders, globs and URLs to the files of a tree, each with its place in it."""

import glob
import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats.guess import root_of

# A folder of OCR results also holds images and checksums, which are no failures.
# Nor is the lock file `~$name.docx` that Word keeps beside an open document.
_DOCUMENT = re.compile(
    r"(\.(txt|xml|tei|tcf|alto|hocr|x?html?|tsv|conllup?)|(^|/)(?!~\$)[^/]*\.docx)(\.gz)?$", re.IGNORECASE
)
# Only files with these names are looked into, since a tree may have millions.
_RECORD_NAME = re.compile(r"(?:.*mets.*|metadata|doc)\.xml", re.IGNORECASE)
_RECORD_ROOTS, _OPENING_BYTES = ("mets", "trpDocMetadata", "trpDoc"), 8192
_WILDCARD = re.compile(r"[*?[]")
# These have buckets and no folders. To make a folder there would make its bucket.
_OBJECT_STORES = {"s3", "gs", "abfs", "oss"}


class Location(NamedTuple):
    """A path in an fsspec file system."""

    system: Any
    path: str

    @property
    def is_local(self) -> bool:
        return "file" in self.system.protocol

    @property
    def bucket(self) -> str | None:
        protocols = [self.system.protocol] if isinstance(self.system.protocol, str) else self.system.protocol
        return self.path.partition("/")[0] if _OBJECT_STORES.intersection(protocols) else None

    def __str__(self) -> str:
        return self.path if self.is_local else self.system.unstrip_protocol(self.path)

    def __truediv__(self, name: str) -> "Location":
        return Location(self.system, posixpath.join(self.path, name))

    def resolved(self) -> PurePosixPath:
        return PurePosixPath(Path(self.path).resolve().as_posix() if self.is_local else self.path)


class Input(NamedTuple):
    location: Location
    name: str
    """Its path below the top of the tree."""
    stem: str
    """What an output of another format is called, but for its extension."""
    taken: dict[str, str]
    """The names that its output must not have, each with the reason."""

    @property
    def plain_name(self) -> str:
        return self.name.removesuffix(".gz")


class Listing(NamedTuple):
    inputs: list[Input]
    ignored: int
    """Files in a folder that are no documents, by their extension."""


def is_tree(argument: str) -> bool:
    """Whether it is anything but one local file."""
    return "://" in argument or Path(argument).is_dir() or _is_glob(argument)


def _is_glob(argument: str) -> bool:
    return bool(_WILDCARD.search(argument)) and not os.path.lexists(argument)


def locate(argument: str) -> Location:
    import fsspec  # Here, so that a single file starts quickly.

    if "://" not in argument:
        return Location(fsspec.filesystem("file"), Path(os.path.abspath(argument)).as_posix())  # noqa: PTH100
    try:
        system, path = fsspec.core.url_to_fs(argument)
    except (ImportError, OSError, ValueError) as error:
        raise CanonError(f"{argument}: {error}") from None
    return Location(system, path.rstrip("/") or path)


def list_inputs(arguments: Sequence[str], output: Location | None = None) -> Listing:
    """The top of the tree is the deepest folder that holds all the arguments."""
    located = [locate(argument) for argument in arguments]
    system, tops, paths, ignored = located[0].system, [], set[str](), 0
    for argument, location in zip(arguments, located, strict=True):
        if location.system != system:
            raise CanonError(f"{argument}: is on another file system than {arguments[0]}; run a job for each")
        try:
            top, found, others = _expand(argument, location, output)
        except OSError as error:
            raise CanonError(
                f"{error.filename or argument}: cannot read: {error.strerror or error}"
            ) from None
        except Exception as error:
            # The libraries behind fsspec have errors of their own.
            if location.is_local or isinstance(error, CanonError):
                raise
            raise CanonError(f"{argument}: cannot read: {error}") from None
        if not found:
            hint = "; name files with other extensions by a glob" if others else ""
            raise CanonError(f"{argument}: no documents found{hint}")
        tops.append(top)
        paths.update(found)
        ignored += others
    common = posixpath.commonpath(tops)
    files = {posixpath.relpath(path, common or "."): Location(system, path) for path in sorted(paths)}
    return Listing(list(_with_output_names(files, output)), ignored)


def local_files(arguments: Sequence[str]) -> list[str]:
    """Folders and globs give way to their documents, named relatively if they were."""
    files = []
    for argument in arguments:
        if "://" in argument or not is_tree(argument):
            files.append(argument)
        else:
            paths = (source.location.path for source in list_inputs([argument]).inputs)
            files += paths if Path(argument).is_absolute() else map(os.path.relpath, paths)
    return files


def _expand(argument: str, location: Location, output: Location | None) -> tuple[str, list[str], int]:
    """The folder that an argument is in or is, its documents, and the number of other files."""
    system, top = location
    if _is_glob(argument):
        while not system.isdir(top) and _WILDCARD.search(top):
            top = posixpath.dirname(top)
        # The folders above the wildcards may have brackets in their names.
        pattern = glob.escape(top) + location.path.removeprefix(top)
        found = [path for path in system.glob(pattern) if system.isfile(path)]
        documents = others = _visible(found, Location(system, top), output)
    elif system.isdir(top):
        if output and output.system == system and output.resolved() == location.resolved():
            raise CanonError(f"{argument}: the output would replace the input; choose another folder")
        others = _visible(
            system.find(top, on_error="raise") if location.is_local else system.find(top), location, output
        )
        documents = [path for path in others if _DOCUMENT.search(path) and not _is_record(system, path)]
    else:
        return posixpath.dirname(top), [top], 0
    return top, documents, len(others) - len(documents)


def _is_record(system: Any, path: str) -> bool:
    """Whether it only describes the pages beside it, as METS does."""
    if not _RECORD_NAME.fullmatch(posixpath.basename(path)) or not system.isfile(path):
        return False
    try:
        opening = system.cat_file(path, 0, _OPENING_BYTES)
    except OSError:
        return False
    return root_of(opening.decode("utf-8-sig", "replace")) in _RECORD_ROOTS


def _visible(paths: list[str], top: Location, output: Location | None) -> list[str]:
    """Without hidden files, and without earlier results if the output folder is inside the tree."""
    results = None
    if output and output.system == top.system and top.resolved() in output.resolved().parents:
        results = f"/{output.resolved().relative_to(top.resolved())}/"
    below = {path: "/" + path.removeprefix(top.path).lstrip("/") for path in paths}
    return [
        path
        for path, rest in below.items()
        if "/." not in rest and not (results and rest.startswith(results))
    ]


def _with_output_names(files: dict[str, Location], output: Location | None) -> Iterator[Input]:
    """`a.xml` gives `a.txt`, but `a.xml.txt` if there is also an `a.html`."""
    mirrored: dict[str, list[str]] = defaultdict(list)
    endangered: dict[str, list[str]] = defaultdict(list)
    folder = output.resolved() if output else None
    for name, location in files.items():
        mirrored[_stem(name.removesuffix(".gz"))].append(name)
        if output and output.system == location.system and folder in (real := location.resolved()).parents:
            inside = str(real.relative_to(str(folder)))
            endangered[_stem(inside)].append(inside)
    for name, location in files.items():
        plain = name.removesuffix(".gz")
        stem = _stem(plain) if len(mirrored[_stem(plain)]) == 1 else plain
        taken = {other: f"is also that of {other}" for other in mirrored.get(stem, ()) if other != name}
        if name != plain and plain in files:
            taken = {plain: f"is also that of {plain}"}
            stem = name
        for inside in (*endangered.get(stem, ()), *endangered.get(_stem(plain), ())):
            taken[inside] = "would replace an input"
        yield Input(location, name, stem, taken)


def _stem(name: str) -> str:
    return posixpath.splitext(name)[0]
