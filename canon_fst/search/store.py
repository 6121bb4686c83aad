"""The index file: its tables, its version and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.io.store import check_version

# Format 2 has the same tables as format 1, and more terms in them: for prints and members of compounds.
FORMATS = (1, 2)
_APPLICATION = int.from_bytes(b"cfst")
_WAIT_SECONDS = 60
# Mapping the file more than halves the time that it takes to read a common word's positions.
_MAPPED_BYTES = 1 << 31
# Positions and offsets in blobs.
NUMBER = "<u4"
IN_LIST = "IN (SELECT value FROM json_each(?))"
# The tokens of a row of spellings.
COUNT = "(SELECT sum(length(positions)) / 4 FROM postings WHERE spelling = id)"

# A position counts a file's modern words: `haſtu` takes two, and `zu ſammen` one.
_TABLES = (
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
    """CREATE TABLE files (
        id INTEGER PRIMARY KEY, path TEXT NOT NULL UNIQUE, year INTEGER, words INTEGER NOT NULL,
        digest TEXT NOT NULL, model TEXT NOT NULL, options TEXT NOT NULL)""",
    """CREATE TABLE pages (
        file INTEGER NOT NULL, start INTEGER NOT NULL, label TEXT,
        PRIMARY KEY (file, start)) WITHOUT ROWID""",
    """CREATE TABLE blocks (
        file INTEGER NOT NULL, first INTEGER NOT NULL, text BLOB NOT NULL, spans BLOB NOT NULL,
        PRIMARY KEY (file, first))""",
    """CREATE TABLE spellings (
        id INTEGER PRIMARY KEY, original TEXT NOT NULL, modern TEXT NOT NULL, model INTEGER NOT NULL,
        letters TEXT NOT NULL, length INTEGER NOT NULL, has_lemmas INTEGER NOT NULL DEFAULT 0,
        UNIQUE (original, modern, model))""",
    "CREATE INDEX spellings_without_lemmas ON spellings (modern) WHERE NOT has_lemmas",
    """CREATE TABLE terms (
        relation INTEGER NOT NULL, term TEXT NOT NULL, spelling INTEGER NOT NULL, part INTEGER NOT NULL,
        PRIMARY KEY (relation, term, spelling, part)) WITHOUT ROWID""",
    """CREATE TABLE postings (
        file INTEGER NOT NULL, spelling INTEGER NOT NULL, positions BLOB NOT NULL,
        PRIMARY KEY (file, spelling)) WITHOUT ROWID""",
    "CREATE INDEX postings_by_spelling ON postings (spelling)",
    """CREATE TABLE lemmas (
        word TEXT NOT NULL, lemma TEXT NOT NULL, PRIMARY KEY (word, lemma)) WITHOUT ROWID""",
)


class Unusable(CanonError):
    """The fault is the index's, not a query's."""


def is_outdated(database: sqlite3.Connection) -> bool:
    return database.execute("PRAGMA user_version").fetchone()[0] < FORMATS[-1]


class Store:
    """SQLite's rollback journal keeps the index one file, which can also be read from read-only media."""

    def __init__(self, path: StrPath, *, create: bool = False) -> None:
        self.path, self.folder = Path(path), Path(path).resolve().parent
        if not create and not self.path.is_file():
            raise CanonError(f"{path}: no index here; make one with `canon-fst index FILE... -o {path}`")
        # Not read-only, since a reader may be the one that has to undo an interrupted write.
        address = f"{self.path.resolve().as_uri()}?mode={'rwc' if create else 'rw'}"
        with self._reporting():
            self._connection = sqlite3.connect(address, timeout=_WAIT_SECONDS, isolation_level=None, uri=True)
        try:
            if not create:
                with self._reporting():
                    self._connection.execute(f"PRAGMA mmap_size = {_MAPPED_BYTES}")
            with self.transaction(writes=create) as database:
                self._check_or_create(database, create)
        except CanonError:
            self.close()
            raise

    def _check_or_create(self, database: sqlite3.Connection, create: bool) -> None:
        (application,) = database.execute("PRAGMA application_id").fetchone()
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if create and not application and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in _TABLES:
                database.execute(statement)
            database.execute(f"PRAGMA application_id = {_APPLICATION}")
            database.execute(f"PRAGMA user_version = {FORMATS[-1]}")
        elif application != _APPLICATION:
            raise CanonError(f"{self.path}: not an index of canon-fst")
        else:
            check_version(self.path, "index", version, FORMATS)

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """A reader sees one state throughout, and a writer's changes land together or not at all."""
        with self._reporting(), self._connection as database:
            database.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            yield database

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            causes = {
                sqlite3.SQLITE_NOTADB: "not an index of canon-fst",
                sqlite3.SQLITE_CORRUPT: "the index is damaged; delete it and index the files again",
                sqlite3.SQLITE_BUSY: "another program keeps the index locked; try again when it has finished",
            }
            cause = causes.get(getattr(error, "sqlite_errorcode", 0), f"cannot use the index: {error}")
            raise Unusable(f"{self.path}: {cause}") from None

    def name_of(self, file: Path) -> str:
        """Files in or below the index's folder can be moved along with it."""
        whole = file.parent.resolve() / file.name
        return (whole.relative_to(self.folder) if whole.is_relative_to(self.folder) else whole).as_posix()
