"""Files into the index, one transaction for each."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, read_bytes
from canon_fst.io.hashes import digest
from canon_fst.jobs.loop import Steps
from canon_fst.jobs.pool import in_order
from canon_fst.model.folder import Model
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search.indexing.contents import Contents, Pair
from canon_fst.search.indexing.members import Splitter
from canon_fst.search.indexing.metadata import pages_and_year
from canon_fst.search.lemmas import Lemmatizer
from canon_fst.search.store import FORMATS, NUMBER, Store, is_outdated
from canon_fst.search.terms import (
    CANONICAL,
    LEMMA,
    MEMBER,
    PIECE,
    PRINTED,
    REWRITE,
    SOUND,
    fold,
    letters_of,
    piece,
    sound_of,
    words_of,
)

_LEMMAS_AT_ONCE = 2000
_WORDS_CACHED = 100_000
# A token of more printed words than this is found as a whole and word by word only.
_MOST_PIECES = 8


class BadFile(CanonError):
    """Concerns one input, so the others can still be indexed."""


def fingerprint(model: Model) -> str:
    """The same for a copy of the model, and another after any change to one of its files."""
    return digest([json.dumps(model.checksums, sort_keys=True).encode()])[:12]


def _digest(path: StrPath) -> str:
    """Of the unpacked content, so that gzipping a file changes nothing."""
    return digest(read_bytes(path))


class _File(NamedTuple):
    path: Path
    name: str
    digest: str


class _Reader:
    """The part of indexing that needs no index, and so can run in a worker."""

    def __init__(self, pipeline: Pipeline | Settings, reader: str | None) -> None:
        self._pipeline = pipeline if isinstance(pipeline, Pipeline) else Pipeline(pipeline)
        self._reader = reader

    def __reduce__(self) -> tuple[object, ...]:
        return _Reader, (self._pipeline.settings, self._reader)

    def __call__(self, file: _File | BadFile | None) -> tuple[_File, Contents] | BadFile | None:
        if not isinstance(file, _File):
            return file
        try:
            document = formats.read(
                file.path, self._reader, self._pipeline.settings.encoding, keeps_parts=False
            )
            contents = Contents(*pages_and_year(document, file.path.absolute()))
            for normalized in Steps(self._pipeline).over(document):
                if normalized.passage.offset + len(normalized.passage.text) > np.iinfo(NUMBER).max:
                    raise CanonError(f"{file.path}: too long for an index; split the document")
                contents.add(normalized)
        except CanonError as error:
            return BadFile(str(error))
        return file, contents


class _LemmaRows:
    def __init__(self) -> None:
        self._lemmas_of = lru_cache(_WORDS_CACHED)(Lemmatizer().lemmas)

    def __reduce__(self) -> tuple[object, ...]:
        return _LemmaRows, ()

    def __call__(self, forms: list[str]) -> tuple[list[str], list[dict[str, object]]]:
        return forms, [
            {"modern": modern, "part": part, "word": fold(word), "lemma": lemma}
            for modern in forms
            for part, word in enumerate(words_of(modern))
            for lemma in self._lemmas_of(word)
        ]


class Indexer:
    def __init__(
        self, store: Store, pipeline: Pipeline, reader: str | None = None, year: int | None = None
    ) -> None:
        self._store, self._pipeline, self._reader, self._year = store, pipeline, reader, year
        self._members = lru_cache(_WORDS_CACHED)(Splitter(pipeline).members)
        settings = pipeline.settings
        self._model = fingerprint(pipeline.model)
        options = {
            "from": reader,
            "year": year,
            "profile": settings.profile,
            "encoding": settings.encoding,
            "keep-case": settings.keep_case,
            "lm": settings.language_model and _digest(settings.language_model),
            "exceptions": list(map(_digest, settings.exceptions)),
        }
        self._options = json.dumps({name: value for name, value in options.items() if value})

    def upgrade(self) -> None:
        """What format 1 lacks follows from its spellings, so the files are not needed."""
        with self._store.transaction(writes=True) as database:
            if is_outdated(database):
                rows = database.execute("SELECT id, original, modern, letters, length FROM spellings")
                terms = (
                    (relation, term, spelling, part)
                    for spelling, original, modern, letters, length in rows
                    for relation, term, part in self._finer_terms(original, modern, letters)
                    if part < length
                )
                database.executemany("INSERT OR IGNORE INTO terms VALUES (?, ?, ?, ?)", terms)
                database.execute(f"PRAGMA user_version = {FORMATS[-1]}")

    def record_model(self) -> None:
        """So that queries need no --model."""
        pipeline = self._pipeline
        folder = self._store.name_of(pipeline.model.folder.resolve()) if pipeline.settings.model else ""
        with self._store.transaction(writes=True) as database:
            database.execute("REPLACE INTO facts VALUES ('model folder', ?)", [folder])

    def add(self, paths: Iterable[Path], jobs: int = 1) -> Iterator[bool | BadFile]:
        """For each file in turn: whether it was new, or its fault. The index does not depend on `jobs`."""
        # Reading comes first, so that searches have to wait only for the short time of writing.
        for result in in_order(_Reader(self._pipeline, self._reader), map(self._unless_current, paths), jobs):
            if not isinstance(result, tuple):
                yield result or False
                continue
            (_, name, content_digest), contents = result
            with self._store.transaction(writes=True) as database:
                _remove(database, name)
                row = name, self._year or contents.year, contents.length, content_digest
                insert = "INSERT INTO files VALUES (NULL, ?, ?, ?, ?, ?, ?)"
                file = database.execute(insert, (*row, self._model, self._options)).lastrowid
                self._write(database, file, contents)
            yield True

    def _unless_current(self, path: Path) -> _File | BadFile | None:
        """None if the index already has this content, from this model and with these options."""
        name = self._store.name_of(path)
        if name.encode(errors="replace").decode() != name:
            return BadFile(f"{path}: the name is not UTF-8; rename the file")
        if path.exists() and not path.is_file():
            return BadFile(f"{path}: not a regular file, so offsets into it would lead nowhere")
        try:
            file = _File(path, name, _digest(path))
        except CanonError as error:
            return BadFile(str(error))
        with self._store.transaction() as database:
            query = "SELECT digest, model, options FROM files WHERE path = ?"
            stored = database.execute(query, [name]).fetchone()
        return None if stored == (file.digest, self._model, self._options) else file

    def _write(self, database: sqlite3.Connection, file: int | None, contents: Contents) -> None:
        database.executemany("REPLACE INTO pages VALUES (?, ?, ?)", ((file, *row) for row in contents.pages))
        database.executemany("INSERT INTO blocks VALUES (?, ?, ?, ?)", ((file, *b) for b in contents.blocks))
        postings, terms = [], []
        for pair, positions in contents.positions.items():
            spelling, is_new = self._spelling(database, pair)
            postings.append((file, spelling, np.asarray(positions, NUMBER).tobytes()))
            terms += [(*term, spelling, part) for *term, part in self._terms(pair, contents, is_new)]
        database.executemany("INSERT INTO postings VALUES (?, ?, ?)", sorted(postings))
        database.executemany("INSERT OR IGNORE INTO terms VALUES (?, ?, ?, ?)", sorted(terms))

    def _spelling(self, database: sqlite3.Connection, pair: Pair) -> tuple[int | None, bool]:
        """Its number, and whether it is new. Each model has its own spellings, since it gives the terms."""
        key = *pair, int(self._model[:7], 16)
        query = "SELECT id FROM spellings WHERE original = ? AND modern = ? AND model = ?"
        if found := database.execute(query, key).fetchone():
            return found[0], False
        row = *key, letters_of(self._pipeline, pair[0]), len(words_of(pair[1]))
        return database.execute("INSERT INTO spellings VALUES (NULL, ?, ?, ?, ?, ?, 0)", row).lastrowid, True

    def _terms(self, pair: Pair, contents: Contents, is_new: bool) -> Iterator[tuple[int, str, int]]:
        """Relation, term, and which of the modern words it stands for."""
        original, modern = pair
        words = words_of(modern)
        # Candidates depend on a text's period, so each file may add some.
        for candidate in contents.candidates[pair]:
            if candidate.text != modern and len(rivals := words_of(candidate.text)) == len(words):
                for part, rival in enumerate(map(fold, rivals)):
                    if rival != fold(words[part]):
                        yield REWRITE, rival, part
        if is_new:
            printed = words_of(original)
            printed = ["".join(printed)] if len(words) == 1 else printed
            for part, word in enumerate(words):
                yield CANONICAL, fold(word), part
                yield (
                    SOUND,
                    sound_of(self._pipeline, printed[part] if len(printed) == len(words) else word),
                    part,
                )
            yield from self._finer_terms(original, modern, letters_of(self._pipeline, original))

    def _finer_terms(self, original: str, modern: str, letters: str) -> Iterator[tuple[int, str, int]]:
        """Those that came with format 2."""
        words = list(map(fold, words_of(modern)))
        for part, word in enumerate(words):
            yield from ((MEMBER, member, part) for member in self._members(word))
        if letters == fold(modern):
            return
        is_one_word = words_of(original) == [original]
        printed = (
            [letters] if is_one_word else [letters_of(self._pipeline, old) for old in words_of(original)]
        )
        if len(printed) == len(words):
            yield from ((PRINTED, word, part) for part, word in enumerate(printed))
            return
        for begin, end in combinations(range(len(printed) + 1), 2):
            if len(printed) <= _MOST_PIECES or end - begin in (1, len(printed)):
                yield PIECE, piece(printed[begin:end], begin > 0, end < len(printed)), 0

    def prune(self) -> int:
        """Forget the files that no longer exist."""
        with self._store.transaction(writes=True) as database:
            names = [name for (name,) in database.execute("SELECT path FROM files")]
            gone = [name for name in names if not (self._store.folder / name).exists()]
            for name in gone:
                _remove(database, name)
        return len(gone)

    def tidy(self) -> None:
        """Drop the spellings that only removed files had. Until then queries pass them over."""
        with self._store.transaction(writes=True) as database:
            if database.execute("DELETE FROM facts WHERE name = 'untidy'").rowcount:
                database.execute("DELETE FROM spellings WHERE id NOT IN (SELECT spelling FROM postings)")
                database.execute("DELETE FROM terms WHERE spelling NOT IN (SELECT id FROM spellings)")

    def missing_lemmas(self) -> int:
        with self._store.transaction() as database:
            return database.execute("SELECT count(*) FROM spellings WHERE NOT has_lemmas").fetchone()[0]

    def add_lemmas(self, jobs: int = 1) -> Iterator[int]:
        """Gives the number of spellings after each batch that it has stored."""
        for forms, rows in in_order(_LemmaRows(), self._without_lemmas(), jobs):
            waiting = "modern = :modern AND NOT has_lemmas"
            with self._store.transaction(writes=True) as database:
                database.executemany(
                    f"INSERT OR IGNORE INTO terms SELECT {LEMMA}, :lemma, id, :part FROM spellings "
                    f"WHERE {waiting}",
                    rows,
                )
                database.executemany(
                    "INSERT OR IGNORE INTO lemmas SELECT :word, :lemma WHERE :word != :lemma", rows
                )
                update = f"UPDATE spellings SET has_lemmas = 1 WHERE {waiting}"
                done = database.executemany(update, [{"modern": modern} for modern in forms]).rowcount
            yield done

    def _without_lemmas(self) -> Iterator[list[str]]:
        query = f"""SELECT DISTINCT modern FROM spellings WHERE NOT has_lemmas AND modern > ?
            ORDER BY modern LIMIT {_LEMMAS_AT_ONCE}"""
        forms = [""]
        while True:
            with self._store.transaction() as database:
                forms = [modern for (modern,) in database.execute(query, forms[-1:])]
            if not forms:
                return
            yield forms


def _remove(database: sqlite3.Connection, name: str) -> None:
    if found := database.execute("SELECT id FROM files WHERE path = ?", [name]).fetchone():
        for table in ("pages", "blocks", "postings"):
            database.execute(f"DELETE FROM {table} WHERE file = ?", found)
        database.execute("DELETE FROM files WHERE id = ?", found)
        database.execute("REPLACE INTO facts VALUES ('untidy', '')")
