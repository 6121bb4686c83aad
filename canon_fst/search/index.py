"""Queries on an index."""

import json
import math
import sqlite3
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice
from typing import NamedTuple, Self

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search import concordance, matching, terms
from canon_fst.search.indexing.indexer import fingerprint
from canon_fst.search.lemmas import NEEDS_EXTRA, can_lemmatize
from canon_fst.search.matching import Occurrences, Reading
from canon_fst.search.nearest import Neighbours
from canon_fst.search.query import Lookup, column
from canon_fst.search.results import Line, Matches, Spelling, Usage
from canon_fst.search.scope import common_folder, files_within
from canon_fst.search.store import COUNT, IN_LIST, Store, is_outdated
from canon_fst.search.terms import CANONICAL, LEMMA, PRINTED

_By = str | Iterable[str]
_Files = StrPath | Iterable[StrPath]


class Summary(NamedTuple):
    files: int
    words: int
    stale_files: int
    """Indexed with another model than the one in use."""
    has_lemmas: bool
    is_outdated: bool
    """Of a format that `canon-fst index` would upgrade."""
    folder: str
    """The deepest one that holds all files."""


class Index:
    """A file that `canon-fst index` made. Use one instance for each thread.

    `model` is a model folder; by default it is the one that the index was made with. `by` is one or
    several of canonical, modern, printed, sound, rewrite and lemma. With `compounds`, a word also finds
    the compounds that it is a member of. `since` and `until` are years, both included, and `files` are
    names, folders or glob patterns.
    """

    def __init__(self, path: StrPath, model: StrPath | None = None) -> None:
        self._store = Store(path)
        with self._store.transaction() as database:
            named = database.execute("SELECT value FROM facts WHERE name = 'model folder'").fetchone()
        if model is None and named and named[0] and (self._store.folder / named[0]).is_dir():
            model = self._store.folder / named[0]
        self._pipeline = Pipeline(Settings(model, "rw"))
        self._model = fingerprint(self._pipeline.model)
        self._neighbours = Neighbours(self._pipeline)
        terms.sound_of(self._pipeline, "a")  # Loads the phonetizer now, and not during a query.

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def search(
        self,
        query: str,
        *,
        by: _By = "canonical",
        limit: int | None = 50,
        offset: int = 0,
        context: int = 6,
        compounds: bool = False,
        since: int | None = None,
        until: int | None = None,
        files: _Files = (),
    ) -> Matches:
        """The places of a word or phrase by year, file and position, with `context` words on each side."""
        if min(limit or 0, offset, context) < 0:
            raise CanonError("limit, offset and context cannot be negative")
        with self._store.transaction() as database:
            found = self._find(database, query, by, compounds, since, until, files)
            total, ranges = len(found.places), found.by_file()
            named = _files(database, ranges)
            rows = chain.from_iterable(ranges[file] for file in named)
            end = total if limit is None else min(total, offset + limit)
            shown = {row: found.readings(row) for row in islice(rows, min(total, offset), end)}
            moderns = column(database, "modern", chain.from_iterable(shown.values()))
            lines = []
            for row, readings in shown.items():
                file, first, last = found.span(row)
                excerpt = concordance.excerpt(database, file, first, last, min(context, 10**6))
                path, year = named[file]
                page = concordance.page_at(database, file, excerpt[0])
                lines.append(
                    Line(str(self._store.folder / path), page, year, *excerpt, _joined(moderns, readings))
                )
        return Matches(total, tuple(lines))

    def timeline(
        self,
        query: str,
        *,
        by: _By = "canonical",
        compounds: bool = False,
        since: int | None = None,
        until: int | None = None,
        files: _Files = (),
    ) -> list[Usage]:
        """Spellings by year, in lower case and today's letters. Files without a year are left out."""
        counts = Counter[tuple[int, str]]()
        with self._store.transaction() as database:
            found = self._find(database, query, by, compounds, since, until, files)
            named = _files(database, found.by_file())
            kinds = list(found.distinct())
            letters = column(database, "letters", (each for kind in kinds for each in kind.readings))
        for file, readings, count in kinds:
            if year := named[file][1]:
                counts[year, _joined(letters, readings)] += count
        return [Usage(*key, count) for key, count in sorted(counts.items())]

    def expand(
        self,
        word: str,
        *,
        by: _By = "canonical",
        compounds: bool = False,
        since: int | None = None,
        until: int | None = None,
        files: _Files = (),
    ) -> list[Spelling]:
        """The attested spellings of a word or phrase, commonest first."""
        with self._store.transaction() as database:
            lookup = self._lookup(database, by, compounds)
            steps = lookup.steps(words := lookup.words(word), has_pieces=False)
            within = files_within(self._store, database, since, until, files)
            if len(words) == 1 and within is None:
                counts = _counts(database, [each for step in steps for each in step.readings])
            else:
                counts = _phrase_counts(database, matching.find(database, steps, within))
        total = counts.total()
        return [
            Spelling(*pair, count, math.log(total / count))
            for pair, count in sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        ]

    def nearest(
        self,
        query: str,
        *,
        by: _By = "canonical",
        limit: int = 5,
        compounds: bool = False,
        since: int | None = None,
        until: int | None = None,
        files: _Files = (),
    ) -> list[tuple[str, int]]:
        """For a query without matches: queries like it that have some, each with their number."""
        with self._store.transaction() as database:
            lookup = self._lookup(database, by, compounds)
            within = files_within(self._store, database, since, until, files)

            def count(words: list[str]) -> int:
                return len(matching.find(database, lookup.steps(words), within).places)

            return self._neighbours.queries(database, lookup.words(query), count)[: max(limit, 0)]

    def _find(
        self,
        database: sqlite3.Connection,
        query: str,
        by: _By,
        compounds: bool,
        since: int | None,
        until: int | None,
        files: _Files,
    ) -> Occurrences:
        lookup = self._lookup(database, by, compounds)
        within = files_within(self._store, database, since, until, files)
        return matching.find(database, lookup.steps(lookup.words(query)), within)

    def _lookup(self, database: sqlite3.Connection, by: _By, compounds: bool) -> Lookup:
        relations, path = terms.relations(by), self._store.path
        if LEMMA in relations and not _has_lemmas(database):
            remedy = "run `canon-fst index` on it again"
            raise CanonError(
                f"{path}: the index lacks lemmas; "
                + (remedy if can_lemmatize() else f"{NEEDS_EXTRA}, then {remedy}")
            )
        if (compounds or (PRINTED in relations and CANONICAL not in relations)) and is_outdated(database):
            raise CanonError(f"{path}: this search needs a newer format; run `canon-fst index -o {path}`")
        return Lookup(database, self._pipeline, relations, compounds)


def summarize(index: Index) -> Summary:
    with index._store.transaction() as database:
        query = "SELECT count(*), total(words), total(model != ?) FROM files"
        files, words, stale = map(int, database.execute(query, [index._model]).fetchone())
        folder = str(common_folder(index._store, database))
        return Summary(files, words, stale, _has_lemmas(database), is_outdated(database), folder)


def vocabulary(index: Index, by: Iterable[str]) -> list[str]:
    """The modern words of an index, or its lemmas if only those are asked for."""
    relation = LEMMA if terms.relations(by) == {LEMMA} else CANONICAL
    with index._store.transaction() as database:
        index._lookup(database, by, False)  # Fails if lemmas are missing.
        rows = database.execute("SELECT DISTINCT term FROM terms WHERE relation = ?", [relation])
        return [term for (term,) in rows]


def has_lemmas(index: Index) -> bool:
    with index._store.transaction() as database:
        return _has_lemmas(database)


def _has_lemmas(database: sqlite3.Connection) -> bool:
    return not database.execute("SELECT 1 FROM spellings WHERE NOT has_lemmas LIMIT 1").fetchone()


def _files(database: sqlite3.Connection, files: Iterable[int]) -> dict[int, tuple[str, int | None]]:
    query = f"SELECT id, path, year FROM files WHERE id {IN_LIST} ORDER BY year IS NULL, year, path"
    return {file: (path, year) for file, path, year in database.execute(query, [json.dumps(list(files))])}


def _joined(texts: dict[int, str], readings: list[Reading]) -> str:
    """A token that holds several words of the phrase stands once."""
    return " ".join(texts[each.spelling] for at, each in enumerate(readings) if not (at and each.part))


def _counts(database: sqlite3.Connection, readings: list[Reading]) -> Counter[tuple[str, str]]:
    """`Sachſen-Weimar` holds `Weimar`, but is no spelling of it."""
    widths = {(each.spelling, each.width) for each in readings}
    query = f"SELECT id, length, original, modern, {COUNT} FROM spellings WHERE id {IN_LIST}"
    counts = Counter[tuple[str, str]]()
    for spelling, length, original, modern, count in database.execute(
        query, [json.dumps([spelling for spelling, _ in widths])]
    ):
        if (spelling, length) in widths:
            counts[original, modern] += count or 0
    return +counts


def _phrase_counts(database: sqlite3.Connection, found: Occurrences) -> Counter[tuple[str, str]]:
    kinds = list(found.distinct())
    every = [each for kind in kinds for each in kind.readings]
    originals, moderns, lengths = (column(database, name, every) for name in ("original", "modern", "length"))
    counts = Counter[tuple[str, str]]()
    for _, readings, count in kinds:
        last = readings[-1]
        if not readings[0].part and last.part + last.width == lengths[last.spelling]:
            counts[_joined(originals, readings), _joined(moderns, readings)] += count
    return counts
