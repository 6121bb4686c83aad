"""Queries that have matches, in place of one that has none."""

import sqlite3
from collections.abc import Callable
from itertools import islice, product

from rapidfuzz import process
from rapidfuzz.distance import OSA

from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search import terms
from canon_fst.search.store import COUNT
from canon_fst.search.terms import CANONICAL, SOUND, WILDCARD, fold

# A short word is near too many others with two edits.
_SHORTEST_FOR_TWO_EDITS = 5
_MOST_NEIGHBOURS = 200
# Each is a search.
_MOST_TRIED = 25


class Neighbours:
    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline = pipeline
        self._version: int | None = None
        self._vocabulary: list[str] = []

    def queries(
        self, database: sqlite3.Connection, words: list[str], count: Callable[[list[str]], int]
    ) -> list[tuple[str, int]]:
        """Nearest first. In a phrase, only the words that are found nowhere are exchanged."""
        choices = [
            [word] if WILDCARD in word or (words[1:] and count([word])) else self._near(database, word)
            for word in words
        ]
        tried = (list(other) for other in islice(product(*choices), _MOST_TRIED) if list(other) != words)
        return [(" ".join(other), matches) for other in tried if (matches := count(other))]

    def _near(self, database: sqlite3.Connection, word: str) -> list[str]:
        """The modern words that are spelt or sound nearly alike, by distance and then by frequency."""
        letters = terms.letters_of(self._pipeline, word)
        distances: dict[str, float] = {}
        for form in {letters, fold(terms.modern_form(self._pipeline, word))}:
            cutoff = 2 if len(form) >= _SHORTEST_FOR_TWO_EDITS else 1
            for other, distance, _ in process.extract(
                form, self._words(database), scorer=OSA.distance, score_cutoff=cutoff, limit=_MOST_NEIGHBOURS
            ):
                distances[other] = min(distance, distances.get(other, distance))
        query = f"""SELECT DISTINCT modern FROM terms JOIN spellings ON id = spelling
            WHERE relation = {SOUND} AND term = ? AND length = 1"""
        for (modern,) in database.execute(query, [terms.sound_of(self._pipeline, word)]):
            for other in map(fold, terms.words_of(modern)):
                distances[other] = min(1, distances.get(other, 1))
        distances.pop(letters, None)
        usual = {other: _usual(database, other) for other in distances}
        ranked = sorted(distances, key=lambda other: (distances[other], -usual[other][1], other))
        return [usual[other][0] for other in ranked]

    def _words(self, database: sqlite3.Connection) -> list[str]:
        if (version := database.execute("PRAGMA data_version").fetchone()[0]) != self._version:
            rows = database.execute(f"SELECT DISTINCT term FROM terms WHERE relation = {CANONICAL}")
            self._version, self._vocabulary = version, [term for (term,) in rows]
        return self._vocabulary


def _usual(database: sqlite3.Connection, word: str) -> tuple[str, int]:
    """The word with the capitals that it mostly has, and its number of tokens."""
    rows = database.execute(
        f"""SELECT modern, total({COUNT}) FROM terms JOIN spellings ON id = spelling
        WHERE relation = {CANONICAL} AND term = ? GROUP BY modern ORDER BY 2 DESC, 1""",
        [word],
    ).fetchall()
    cased = (each for modern, _ in rows for each in terms.words_of(modern) if fold(each) == word)
    return next(cased, word), int(sum(count for _, count in rows))
