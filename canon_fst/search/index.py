"""Queries on an index."""

import json
import math
import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, Self

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search import concordance, matching, terms
from canon_fst.search.indexer import fingerprint
from canon_fst.search.lemmas import NEEDS_EXTRA, can_lemmatize
from canon_fst.search.matching import Occurrences, Term
from canon_fst.search.results import Line, Matches, Spelling, Usage
from canon_fst.search.store import NUMBER, Store
from canon_fst.search.terms import CANONICAL, LEMMA, REWRITE, SOUND, fold

_IN_LIST = "IN (SELECT value FROM json_each(?))"
_COUNT = f"(SELECT sum(length(positions)) / {np.dtype(NUMBER).itemsize} FROM postings WHERE spelling = id)"
_SPELT_SO = f"relation = {CANONICAL} AND term = ? AND letters = ?"


class Summary(NamedTuple):
    files: int
    words: int
    stale_files: int
    """Indexed with another model than the one in use."""
    has_lemmas: bool
    folder: str
    """The deepest one that holds all files."""


class Index:
    """A file that `canon-fst index` made. Use one instance for each thread.

    `model` is a model folder; by default it is the one that the index was made with. `by` is one or
    several of canonical, sound, rewrite and lemma.
    """

    def __init__(self, path: StrPath, model: StrPath | None = None) -> None:
        self._store = Store(path)
        with self._store.transaction() as database:
            named = database.execute("SELECT value FROM facts WHERE name = 'model folder'").fetchone()
        if model is None and named and named[0] and (self._store.folder / named[0]).is_dir():
            model = self._store.folder / named[0]
        self._pipeline = Pipeline(Settings(model, "rw"))
        self._model = fingerprint(self._pipeline.model)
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
        by: str | Iterable[str] = "canonical",
        limit: int | None = 50,
        offset: int = 0,
        context: int = 6,
    ) -> Matches:
        """The places of a word or phrase by year, file and position, with `context` words on each side."""
        if min(limit or 0, offset, context) < 0:
            raise CanonError("limit, offset and context cannot be negative")
        with self._store.transaction() as database:
            found = matching.find(database, self._phrase(database, query, by))
            total, ranges = len(found.places), found.by_file()
            files = _files(database, ranges)
            rows = chain.from_iterable(ranges[file] for file in files)
            end = total if limit is None else min(total, offset + limit)
            shown = list(islice(rows, min(total, offset), end))
            moderns = _column(database, "modern", found.spellings[shown])
            lines = []
            for row in shown:
                file, position = divmod(int(found.places[row]), 1 << 32)
                last = position + found.spellings.shape[1] - 1
                start, stop, left, match, right = concordance.excerpt(
                    database, file, position, last, min(context, 10**6)
                )
                path, year = files[file]
                page = concordance.page_at(database, file, start)
                modern = _joined(moderns, found.spellings[row].tolist(), found.parts[row].tolist())
                lines.append(
                    Line(str(self._store.folder / path), page, year, start, stop, left, match, right, modern)
                )
        return Matches(total, tuple(lines))

    def timeline(self, query: str, *, by: str | Iterable[str] = "canonical") -> list[Usage]:
        """Spellings by year, in lower case and today's letters. Files without a year are left out."""
        counts = Counter[tuple[int, str]]()
        with self._store.transaction() as database:
            found = matching.find(database, self._phrase(database, query, by))
            files = _files(database, found.by_file())
            letters = _column(database, "letters", found.spellings)
        for row, count in _distinct(found):
            if year := files[int(found.places[row]) >> 32][1]:
                counts[year, _joined(letters, found.spellings[row].tolist(), found.parts[row].tolist())] += (
                    count
                )
        return [Usage(*key, count) for key, count in sorted(counts.items())]

    def expand(self, word: str, *, by: str | Iterable[str] = "canonical") -> list[Spelling]:
        """The attested spellings of a word or phrase, commonest first."""
        with self._store.transaction() as database:
            phrase = self._phrase(database, word, by)
            if len(phrase) == 1:
                counts = _counts(database, matching.spellings_with(database, phrase[0]))
            else:
                counts = _phrase_counts(database, phrase)
        total = counts.total()
        return [
            Spelling(*pair, count, math.log(total / count))
            for pair, count in sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        ]

    def _phrase(self, database: sqlite3.Connection, query: str, by: str | Iterable[str]) -> list[set[Term]]:
        """For each word of the query, the terms of which a spelling must have one."""
        relations = terms.relations(by)
        if LEMMA in relations and not _has_lemmas(database):
            remedy = "run `canon-fst index` on it again"
            raise CanonError(
                f"{self._store.path}: the index lacks lemmas; "
                + (remedy if can_lemmatize() else f"{NEEDS_EXTRA}, then {remedy}")
            )
        phrase = []
        for word in terms.query_words(query):
            forms = self._forms(database, word)
            wanted = {(SOUND, terms.sound_of(self._pipeline, word))} if SOUND in relations else set()
            if relations & {CANONICAL, REWRITE}:
                wanted |= {(CANONICAL, form) for form in forms}
            if REWRITE in relations:
                wanted |= {(REWRITE, form) for form in forms}
            if LEMMA in relations:
                wanted |= {
                    (LEMMA, lemma) for form in forms for lemma in _lemmas(database, form, word[0].isupper())
                }
            phrase.append(wanted)
        return phrase

    def _forms(self, database: sqlite3.Connection, word: str) -> set[str]:
        """`Theil` also means `Teil`. A name that the texts mostly keep means only itself."""
        typed = fold(self._pipeline.analyzer.speller.transliterate(word))
        if (modern := fold(terms.modern_form(self._pipeline, word))) == typed:
            return {typed, fold(word)}
        query = f"SELECT total({_COUNT}) FROM terms JOIN spellings ON id = spelling WHERE {_SPELT_SO}"
        kept, changed = (database.execute(query, [form, typed]).fetchone()[0] for form in (typed, modern))
        return {typed, fold(word)} if kept > changed else {typed, fold(word), modern}


def summarize(index: Index) -> Summary:
    with index._store.transaction() as database:
        *counts, low, high = database.execute(
            "SELECT count(*), total(words), total(model != ?), min(path), max(path) FROM files",
            [index._model],
        ).fetchone()
        files, words, stale = map(int, counts)
        folders = [(index._store.folder / path).parent for path in (low or "", high or "")]
        return Summary(files, words, stale, _has_lemmas(database), os.path.commonpath(folders))


def vocabulary(index: Index, by: Iterable[str]) -> list[str]:
    """The modern words of an index, or its lemmas if only those are asked for."""
    relation = LEMMA if terms.relations(by) == {LEMMA} else CANONICAL
    with index._store.transaction() as database:
        index._phrase(database, "a", by)  # Fails if lemmas are missing.
        rows = database.execute("SELECT DISTINCT term FROM terms WHERE relation = ?", [relation])
        return [term for (term,) in rows]


def has_lemmas(index: Index) -> bool:
    with index._store.transaction() as database:
        return _has_lemmas(database)


def _has_lemmas(database: sqlite3.Connection) -> bool:
    return not database.execute("SELECT 1 FROM spellings WHERE NOT has_lemmas LIMIT 1").fetchone()


def _lemmas(database: sqlite3.Connection, word: str, is_capitalized: bool) -> list[str]:
    """A word that is mostly no lemma, such as `ging`, also stands for its lemmas.

    The capital tells the verb `teilen` from the noun in `zu gleichen Teilen`.
    """
    others = [lemma for (lemma,) in database.execute("SELECT lemma FROM lemmas WHERE word = ?", [word])]
    spellings = matching.spellings_with(database, [(CANONICAL, word)])
    if others and (own := spellings & matching.spellings_with(database, [(LEMMA, word)])):
        as_lemma, in_all = (
            sum(
                count
                for (_, modern), count in _counts(database, some).items()
                if modern[0].isupper() == is_capitalized
            )
            for some in (own, spellings)
        )
        if 2 * as_lemma > in_all or not in_all:
            return [word]
        # Otherwise `liebe`, typed without its capital, would not find the noun.
        return [word, *others]
    return others or [word]


def _files(database: sqlite3.Connection, files: Iterable[int]) -> dict[int, tuple[str, int | None]]:
    query = f"SELECT id, path, year FROM files WHERE id {_IN_LIST} ORDER BY year IS NULL, year, path"
    return {file: (path, year) for file, path, year in database.execute(query, [json.dumps(list(files))])}


def _column(database: sqlite3.Connection, name: str, spellings: np.ndarray) -> dict[int, str]:
    query = f"SELECT id, {name} FROM spellings WHERE id {_IN_LIST}"
    return dict(database.execute(query, [json.dumps(list(set(spellings.ravel().tolist())))]))


def _joined(texts: dict[int, str], spellings: list[int], parts: list[int]) -> str:
    """A token that holds several words of the phrase stands once."""
    return " ".join(texts[spelling] for at, spelling in enumerate(spellings) if not (at and parts[at]))


def _distinct(found: Occurrences) -> Iterator[tuple[int, int]]:
    """For each file and sequence of spellings, one of its rows and their number."""
    kinds = found.places >> 32
    for column in found.spellings.T:
        _, rows, kinds, counts = np.unique(kinds << 32 | column, True, True, True)
    return zip(rows.tolist(), counts.tolist(), strict=True)


def _counts(database: sqlite3.Connection, found: set[tuple[int, int]]) -> Counter[tuple[str, str]]:
    """`Sachſen-Weimar` holds `Weimar`, but is no spelling of it."""
    spellings = [spelling for spelling, _ in found]
    query = f"SELECT original, modern, {_COUNT} FROM spellings WHERE length = 1 AND id {_IN_LIST}"
    counts = Counter[tuple[str, str]]()
    for original, modern, count in database.execute(query, [json.dumps(spellings)]):
        counts[original, modern] += count or 0
    return +counts


def _phrase_counts(database: sqlite3.Connection, phrase: list[set[Term]]) -> Counter[tuple[str, str]]:
    found = matching.find(database, phrase)
    originals, moderns = (_column(database, name, found.spellings) for name in ("original", "modern"))
    counts = Counter[tuple[str, str]]()
    for row, count in _distinct(found):
        spellings, parts = found.spellings[row].tolist(), found.parts[row].tolist()
        modern = _joined(moderns, spellings, parts)
        if len(terms.words_of(modern)) == len(phrase):
            counts[_joined(originals, spellings, parts), modern] += count
    return counts
