"""Where a word or phrase occurs."""

import json
import sqlite3
from collections.abc import Iterator
from functools import cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from canon_fst.search.store import IN_LIST, NUMBER

_FILE_SHIFT = 32


class Reading(NamedTuple):
    """Some of the positions of a spelling."""

    spelling: int
    part: int
    """The first of its modern words that is meant."""
    width: int = 1


class Step(NamedTuple):
    """What the query's words from `begin` up to `end` may be in a text.

    Words and positions need not go one for one: `haſtu` takes two positions, and `zu ſammen` one.
    """

    begin: int
    end: int
    readings: frozenset[Reading]


class Kind(NamedTuple):
    """The occurrences in one file that have the same spellings."""

    file: int
    readings: list[Reading]
    tokens: int


class Occurrences(NamedTuple):
    places: np.ndarray
    """The file's number in the high 32 bits and the position in the low ones, ascending."""
    trails: np.ndarray
    """A row for each place, and in it a run for each word: a row of `runs`, or 0 inside a step."""
    runs: np.ndarray
    """The columns of a Reading."""

    def by_file(self) -> dict[int, range]:
        files = self.places >> _FILE_SHIFT
        begins = np.flatnonzero(np.diff(files, prepend=-1))
        bounds = [*begins.tolist(), len(files)]
        return dict(zip(files[begins].tolist(), map(range, bounds, bounds[1:]), strict=True))

    def span(self, row: int) -> tuple[int, int, int]:
        """The file, and the first and last position."""
        file, first = divmod(int(self.places[row]), 1 << _FILE_SHIFT)
        return file, first, first + int(self.runs[self.trails[row], 2].sum()) - 1

    def readings(self, row: int) -> list[Reading]:
        return [Reading(*run) for run in self.runs[self.trails[row]].tolist() if run[2]]

    def distinct(self) -> Iterator[Kind]:
        kinds, *others = self.trails.T.astype(np.int64)
        for column in others:
            kinds = np.unique(kinds << 32 | column, return_inverse=True)[1]
        counts = np.bincount(kinds)
        rows = np.zeros(len(counts), np.int64)
        rows[kinds] = np.arange(len(kinds))
        rows, counts = rows[counts > 0], counts[counts > 0]
        files, trails = self.places[rows] >> _FILE_SHIFT, self.runs[self.trails[rows]]
        for file, trail, count in zip(files.tolist(), trails.tolist(), counts.tolist(), strict=True):
            yield Kind(file, [Reading(*run) for run in trail if run[2]], count)


class _Paths(NamedTuple):
    """The places that fit some of the query's words, sorted by where they end."""

    ends: np.ndarray
    trails: np.ndarray


class _Postings:
    """Reads places in runs that share a file and a reading, and numbers the runs."""

    def __init__(self, database: sqlite3.Connection, files: list[int] | None) -> None:
        self._database, self._files = database, files
        self.runs = np.zeros((1, len(Reading._fields)), np.int32)

    def read(self, readings: frozenset[Reading]) -> tuple[np.ndarray, np.ndarray]:
        """The places in order, and the run of each."""
        listed = sorted(readings)
        within = [] if self._files is None else [json.dumps(self._files)]
        rows = self._database.execute(
            "SELECT file, key, positions FROM json_each(?) CROSS JOIN postings ON spelling = value"
            + f" WHERE +file {IN_LIST}" * len(within),
            [json.dumps([reading.spelling for reading in listed]), *within],
        ).fetchall()
        rows.sort(key=itemgetter(0))  # Nearly sorted places are faster to sort.
        files, numbers, blobs = zip(*rows, strict=True) if rows else ((), (), ())
        counts = np.array(list(map(len, blobs)), np.int64) // np.dtype(NUMBER).itemsize
        runs = np.array(listed, np.int32).reshape(-1, len(Reading._fields))[list(numbers)]
        places = ((np.array(files, np.int64) << _FILE_SHIFT) + runs[:, 1]).repeat(counts)
        places += np.frombuffer(b"".join(blobs), NUMBER)
        order = places.argsort(kind="stable")
        numbered = np.arange(len(self.runs), len(self.runs) + len(runs), dtype=np.int32)
        self.runs = np.concatenate([self.runs, runs])
        return places[order], numbered.repeat(counts)[order]


def find(database: sqlite3.Connection, steps: list[Step], files: list[int] | None = None) -> Occurrences:
    """Goes through the query from left to right, with the places that still fit.

    The readings of one step have one width, and never share a place.
    """
    postings, length = _Postings(database, files), max(step.end for step in steps)
    read = cache(postings.read)
    reached: dict[int, _Paths] = {}
    for begin, end, readings in sorted(steps, key=itemgetter(1, 0)):
        before = reached.get(begin)
        if not readings or (begin and not before):
            continue
        places, runs = read(readings)
        if before:
            rows, fitting = _shared(before.ends, places)
            places, runs, trails = places[fitting], runs[fitting], before.trails[rows]
        else:
            trails = np.zeros((len(places), length), np.int32)
        trails[:, begin] = runs
        if len(places):
            reached[end] = _merged(reached.get(end), _Paths(places + next(iter(readings)).width, trails))
    ends, trails = reached.get(length) or (np.zeros(0, np.int64), np.zeros((0, length), np.int32))
    widths = postings.runs[:, 2]
    if widths.max() <= 1 and trails.all():
        return Occurrences(ends - length, trails, postings.runs)
    starts = ends - sum(widths[column] for column in trails.T)
    return Occurrences(*_sorted_once(starts, trails), postings.runs)


def _shared(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where two sorted arrays have the same values. The shorter is looked up in the longer."""
    if len(left) > len(right):
        return _shared(right, left)[::-1]
    rows = right.searchsorted(left)
    fitting = np.flatnonzero(right.take(rows, mode="clip") == left)
    return fitting, rows[fitting]


def _merged(some: _Paths | None, more: _Paths) -> _Paths:
    if some is None:
        return more
    return _Paths(*_sorted_once(*map(np.concatenate, zip(some, more, strict=True))))


def _sorted_once(places: np.ndarray, trails: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    order = places.argsort(kind="stable")
    order = order[np.diff(places[order], prepend=-1) != 0]
    return places[order], trails[order]
