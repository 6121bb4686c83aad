"""Where a word or phrase occurs."""

import json
import sqlite3
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from canon_fst.search.store import IN_LIST, NUMBER

_FILE_SHIFT = 32
# So many stay in the processor's cache.
_PLACES_AT_ONCE = 20_000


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
    files: np.ndarray
    """Those that were searched, ascending."""

    def by_file(self) -> dict[int, range]:
        bounds = [*self.places.searchsorted(self.files << _FILE_SHIFT).tolist(), len(self.places)]
        ranges = zip(self.files.tolist(), map(range, bounds, bounds[1:]), strict=True)
        return {file: rows for file, rows in ranges if rows}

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
    """The places of one step, in runs that share a file and a reading."""

    def __init__(
        self,
        database: sqlite3.Connection,
        readings: frozenset[Reading],
        files: list[int] | None,
        first_run: int,
    ) -> None:
        listed = sorted(readings)
        within = [] if files is None else [json.dumps(files)]
        rows = database.execute(
            "SELECT file, key, positions FROM json_each(?) CROSS JOIN postings ON spelling = value"
            + f" WHERE +file {IN_LIST}" * len(within),
            [json.dumps([reading.spelling for reading in listed]), *within],
        ).fetchall()
        rows.sort(key=itemgetter(0))
        self._blobs: list[bytes] = [row[2] for row in rows]
        self.files = np.array([row[0] for row in rows], np.int64)
        self.counts = np.array(list(map(len, self._blobs)), np.int64) // np.dtype(NUMBER).itemsize
        self.runs = np.array(listed, np.int32)[[row[1] for row in rows]]
        self._first_run = first_run

    def places(self, first_file: int, end_file: int) -> tuple[np.ndarray, np.ndarray]:
        """Those in some files, in order, and the run of each."""
        low, high = self.files.searchsorted([first_file, end_file]).tolist()
        counts = self.counts[low:high]
        places = ((self.files[low:high] << _FILE_SHIFT) + self.runs[low:high, 1]).repeat(counts)
        places += np.frombuffer(b"".join(self._blobs[low:high]), NUMBER)
        runs = np.arange(self._first_run + low, self._first_run + high, dtype=np.int32).repeat(counts)
        order = places.argsort(kind="stable")
        return places.take(order), runs.take(order)


def find(database: sqlite3.Connection, steps: list[Step], files: list[int] | None = None) -> Occurrences:
    """The readings of one step must have one width, and never share a place."""
    length, runs = max(step.end for step in steps), [np.zeros((1, len(Reading._fields)), np.int32)]
    steps = sorted((step for step in steps if step.readings), key=itemgetter(0, 1))
    postings: dict[frozenset[Reading], _Postings] = {}
    for readings in dict.fromkeys(step.readings for step in steps):
        postings[readings] = _Postings(database, readings, files, sum(map(len, runs)))
        runs.append(postings[readings].runs)
    table = np.concatenate(runs)
    widths, found = table[:, 2].copy(), [(np.zeros(0, np.int64), np.zeros((0, length), np.int32))]
    for batch in pairwise(_batch_bounds(list(postings.values()))):
        if paths := _follow(steps, postings, batch).get(length):
            starts = paths.ends - sum(widths.take(column) for column in paths.trails.T)
            is_in_order = np.all(starts[1:] > starts[:-1])
            found.append((starts, paths.trails) if is_in_order else _sorted_once(starts, paths.trails))
    starts, trails = map(np.concatenate, zip(*found, strict=True))
    searched = {file for each in postings.values() for file in each.files.tolist()}
    return Occurrences(starts, trails, table, np.array(sorted(searched), np.int64))


def _batch_bounds(postings: list[_Postings]) -> list[int]:
    """Numbers of files, so that about _PLACES_AT_ONCE lie between two of them."""
    if not any(len(each.files) for each in postings):
        return []
    files = np.concatenate([each.files for each in postings])
    order = files.argsort(kind="stable")
    batches = np.concatenate([each.counts for each in postings])[order].cumsum() // _PLACES_AT_ONCE
    firsts = files[order][np.diff(batches, prepend=-1) > 0]
    return [*sorted(set(firsts.tolist())), int(files.max()) + 1]


def _follow(
    steps: list[Step], postings: dict[frozenset[Reading], _Postings], batch: tuple[int, int]
) -> dict[int, _Paths]:
    """Goes through the query from left to right. For each number of its words, the places that fit so far."""
    reached: dict[int, _Paths] = {}
    for begin, end, readings in steps:
        if begin and begin not in reached:
            continue
        places, runs = postings[readings].places(*batch)
        earlier = np.zeros((len(places), 0), np.int32)
        if before := reached.get(begin):
            rows, fitting = _shared(before.ends, places)
            places, runs, earlier = places.take(fitting), runs.take(fitting), before.trails.take(rows, axis=0)
        if len(places):
            trails = np.zeros((len(places), end), np.int32)
            trails[:, :begin], trails[:, begin] = earlier, runs
            reached[end] = _merged(reached.get(end), _Paths(places + next(iter(readings)).width, trails))
    return reached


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
