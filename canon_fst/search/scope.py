"""The files that a query is confined to."""

import os
import sqlite3
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.search.store import Store


def common_folder(store: Store, database: sqlite3.Connection) -> Path:
    """The deepest one that holds all files. Names are relative or absolute, so each kind has its extremes."""
    rows = database.execute("SELECT min(path), max(path) FROM files GROUP BY path GLOB '/*'")
    folders = [(store.folder / path).parent for row in rows for path in row]
    return Path(os.path.commonpath(folders or [store.folder]))


def files_within(
    store: Store,
    database: sqlite3.Connection,
    since: int | None,
    until: int | None,
    files: StrPath | Iterable[StrPath],
) -> list[int] | None:
    """Their numbers, or None for all. A file without a year is in no span of years."""
    patterns = [os.fspath(each) for each in ([files] if isinstance(files, str | os.PathLike) else files)]
    if since is None and until is None and not patterns:
        return None
    if since is not None and until is not None and since > until:
        raise CanonError(f"the first year, {since}, is after the last, {until}")
    rows = database.execute("SELECT id, path, year FROM files").fetchall()
    if patterns:
        named = _named(store, common_folder(store, database), [path for _, path, _ in rows], patterns)
        rows = [row for row in rows if row[1] in named]
    return [
        file
        for file, _, year in rows
        if (since is None or (year and year >= since)) and (until is None or (year and year <= until))
    ]


def _named(store: Store, folder: Path, stored: list[str], patterns: list[str]) -> set[str]:
    """A relative pattern sees only what lies below the common folder, which a server keeps to itself."""
    wholes = [f"{store.folder / path}/" for path in stored]
    hidden = len(os.fspath(folder).rstrip("/"))
    named = set()
    for pattern in patterns:
        if Path(pattern).is_absolute():
            start = f"{store.folder / store.name_of(Path(pattern))}".rstrip("/") + "/"
            fits = [whole.startswith(start) or fnmatchcase(whole, f"{start}*") for whole in wholes]
        else:
            part = f"/{Path(pattern).as_posix()}/"
            fits = [part in whole[hidden:] or fnmatchcase(whole[hidden:], f"*{part}*") for whole in wholes]
        if not any(fits):
            raise CanonError(f"the index has no file that fits '{pattern[:200]}'")
        named |= {path for path, fit in zip(stored, fits, strict=True) if fit}
    return named
