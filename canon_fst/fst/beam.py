"""Beam search through a transducer, lazily composed with a lexicon if there is one.

It moves through the input letter by letter, so its time is linear in a word's length. Each position keeps
its cheapest paths in a short sorted row, whose last cost then bounds the arcs that are tried at all.
The rows of the first few letters are the dearest, and are kept for the next word that begins alike.
This is Cython's pure-Python mode. It runs only when compiled, and trusts the arrays it is given.
"""

import cython
from cython.cimports.canon_fst.fst.kbest import Machine
from cython.cimports.canon_fst.fst.structs import (
    Arc,
    Arrays,
    State,
    final_bit,
    first_arc_from,
    label_bit,
    mix,
    prefetch,
)
from cython.cimports.canon_fst.fst.table import Table
from cython.cimports.cpython.unicode import PyUnicode_FromKindAndData
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.vector import vector

# `place` holds both machines' states. The output is that of `trail`, and then `label` unless it is 0.
# Paths are ordered by `rank`, the rounded cost, and in a tie by the rank that they had one step earlier.
Path = cython.struct(
    place=cython.ulonglong,
    output=cython.ulonglong,
    cost=cython.double,
    rank=cython.float,
    earlier=cython.float,
    trail=cython.int,
    label=cython.int,
)
# `limit` is the highest cost that can still enter. `needed` is the bit that the transducer's state must
# have at this position, or the path is a dead end.
Row = cython.struct(
    paths=cython.pointer(Path),
    size=cython.int,
    limit=cython.double,
    needed=cython.ulonglong,
    sieve=cython.pointer(cython.uchar),
)
Letter = cython.struct(before=cython.int, label=cython.int)

# A path whose cost is this close to the last one's may have the same rank.
ROUNDING = cython.declare(cython.double, 1e-4)
SIEVE = cython.declare(cython.int, 256)
# A state with 2**MANY arcs is worth a page, which covers the labels below PAGE.
MANY = cython.declare(cython.int, 4)
PAGE = cython.declare(cython.int, 256)
KEPT_LETTERS = cython.declare(cython.int, 4)
MOST_KEPT_PATHS = cython.declare(cython.size_t, 130_000)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def precedes(path: cython.pointer(Path), other: cython.pointer(Path)) -> cython.bint:
    return path.rank < other.rank or (path.rank == other.rank and path.earlier < other.earlier)


@cython.final
@cython.cclass
class Beam:
    """One or two machines, and the scratch space of a search. No cost may be negative."""

    owners: object
    transducer: Arrays
    lexicon: Arrays
    has_lexicon: cython.bint

    k: cython.int
    width: cython.int
    spread: cython.double
    paths: vector[Path]
    trails: vector[Letter]
    # For each row, by a hash of the place: whether a path with that place may have entered.
    sieves: cython.uchar[512]
    # A state with many arcs gets a page of `offsets`, which says where the arcs of each label begin.
    pages: vector[cython.int]
    offsets: vector[cython.ushort]
    # By a hash of the limits and a word's beginning: where `kept` has the row. Its first path is no path,
    # but has the row's size as its label and its limit as its cost.
    beginnings: Table
    kept: vector[Path]
    kept_trails: cython.size_t

    def __init__(self, transducer: Machine, lexicon: Machine = None) -> None:
        self.owners = transducer, lexicon
        self.transducer, self.has_lexicon = transducer.arrays, lexicon is not None
        if self.has_lexicon:
            self.lexicon = lexicon.arrays
        self.pages.resize((len(transducer.buffer) // cython.sizeof(Arc) >> MANY) + 1)
        self.offsets.resize(PAGE)
        self.beginnings = Table()

    def best(
        self,
        text: str,
        k: cython.int,
        width: cython.int,
        spread: cython.double = INFINITY,
        margin: cython.double = INFINITY,
        cutoff: cython.double = INFINITY,
    ) -> list:
        """Up to k distinct outputs for `text`, as (string, cost), cheapest first.

        Each position keeps `width` paths, and none that is `spread` dearer than its best. A result costs
        at most `cutoff`, and at most `margin` more than the first.
        """
        if self.transducer.start < 0 or self.lexicon.start < 0 or "\0" in text or min(k, width) < 1:
            return []
        self.k, self.width, self.spread = k, width, spread
        self.paths.resize(2 * width)
        if self.kept.size() > MOST_KEPT_PATHS:
            self.beginnings.clear()
            self.kept.clear()
            self.kept_trails = 0
        self.trails.resize(self.kept_trails)
        sieve: cython.p_uchar = self.sieves
        row: Row = Row(self.paths.data(), 0, 0, 0, sieve)
        following: Row = Row(row.paths + width, 0, 0, 0, row.sieve + SIEVE)
        last_kept: cython.Py_ssize_t = min(KEPT_LETTERS, len(text))
        position: cython.Py_ssize_t
        for position in range(self.resume(cython.address(row), text, last_kept), len(text) + 1):
            # A row that is kept must serve any cutoff.
            limit: cython.double = INFINITY if position < last_kept else cutoff
            row.limit = min(row.limit, limit)
            while row.size and row.paths[row.size - 1].cost > limit:
                row.size -= 1
            following = Row(following.paths, 0, limit, self.needed(text, position + 1), following.sieve)
            memset(following.sieve, 0, SIEVE)
            label: cython.int = ord(text[position]) if position < len(text) else 0
            self.advance(cython.address(row), cython.address(following), label)
            row, following = following, row
            if position < last_kept:
                self.keep(cython.address(row), text, position + 1)
        results: list = []
        for position in range(row.size):
            if row.paths[position].cost <= row.paths[0].cost + min(margin, spread):
                results.append((self.output(row.paths[position].trail), row.paths[position].cost))
        return results

    @cython.cfunc
    def beginning(self, text: str, position: cython.Py_ssize_t) -> cython.p_uint:
        digest: cython.ulonglong = mix(
            mix(self.k << 20, self.width), cython.cast(cython.int, min(self.spread, 1e3) * 1e3)
        )
        index: cython.Py_ssize_t
        # With a lexicon, a row also depends on the next letter.
        for index in range(position + self.has_lexicon):
            digest = mix(digest, ord(text[index]) if index < len(text) else 0)
        return self.beginnings.find(digest, 0)

    @cython.cfunc
    def keep(self, row: cython.pointer(Row), text: str, position: cython.Py_ssize_t) -> cython.void:
        self.kept.push_back(Path(0, 0, row.limit, 0, 0, 0, row.size))
        self.beginning(text, position)[0] = self.kept.size()
        self.kept.insert(self.kept.end(), row.paths, row.paths + row.size)
        self.kept_trails = self.trails.size()

    @cython.cfunc
    def resume(self, row: cython.pointer(Row), text: str, position: cython.Py_ssize_t) -> cython.Py_ssize_t:
        """Fill in the last row up to `position` that is known, and give its position."""
        while position and not self.beginning(text, position)[0]:
            position -= 1
        row.size, row.limit, row.needed = 1, self.spread, self.needed(text, position)
        row.paths[0] = Path(place_of(self.transducer.start, self.lexicon.start), 0, 0, 0, 0, -1, 0)
        if position:
            head: cython.pointer(Path) = self.kept.data() + self.beginning(text, position)[0] - 1
            row.size, row.limit = head.label, head.cost
            memcpy(row.paths, head + 1, row.size * cython.sizeof(Path))
        memset(row.sieve, 1, SIEVE)
        return position

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def needed(self, text: str, position: cython.Py_ssize_t) -> cython.ulonglong:
        return label_bit(ord(text[position])) if position < len(text) else final_bit()

    @cython.cfunc
    @cython.exceptval(check=False)
    def advance(
        self, row: cython.pointer(Row), following: cython.pointer(Row), label: cython.int
    ) -> cython.void:
        """Extend each path of a row, also those that enter it meanwhile. Label 0 is the end of the input."""
        index: cython.int
        for index in range(row.size):
            # The states were fetched when the paths entered, so now all their arcs can come at once.
            place: cython.ulonglong = row.paths[index].place
            prefetch(self.transducer.arcs + self.transducer.states[place >> 32].first_arc)
            if self.has_lexicon:
                prefetch(self.lexicon.arcs + self.lexicon.states[cython.cast(cython.uint, place)].first_arc)
        index = 0
        while index < row.size and row.paths[index].cost <= row.paths[0].cost + self.spread:
            path: Path = row.paths[index]
            index += 1
            if path.label != 0:
                self.trails.push_back(Letter(path.trail, path.label))
                path.trail = self.trails.size() - 1
            path.earlier = path.rank
            if label != 0:
                self.read(following, cython.address(path), label)
            else:
                self.finish(following, cython.address(path))
            self.read(row, cython.address(path), 0)
            if self.has_lexicon:
                self.look_up(row, cython.address(path), path.place >> 32, 0, path.cost)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def finish(self, row: cython.pointer(Row), path: cython.pointer(Path)) -> cython.void:
        cost: cython.double = path.cost + self.transducer.states[path.place >> 32].final
        if self.has_lexicon:
            cost += self.lexicon.states[cython.cast(cython.uint, path.place)].final
        if cost < INFINITY and cost <= row.limit:
            self.enter(row, path, 0, 0, cost)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def read(self, row: cython.pointer(Row), path: cython.pointer(Path), label: cython.int) -> cython.void:
        """Take each arc of the transducer that reads `label`. Those of one label are sorted by cost."""
        state: cython.pointer(State) = self.transducer.states + (path.place >> 32)
        arc: cython.pointer(Arc) = self.transducer.arcs + state.first_arc
        end: cython.pointer(Arc) = self.transducer.arcs + state[1].first_arc
        word: cython.int = cython.cast(cython.uint, path.place)
        upcoming: cython.ulonglong = self.lexicon.states[word].upcoming if self.has_lexicon else 0
        if label != 0:
            arc = self.first_arc(arc, end, label)
        while arc < end and arc.ilabel == label and path.cost + arc.cost <= row.limit:
            if not self.has_lexicon:
                prefetch(self.transducer.states + arc.target)
                self.enter(row, path, place_of(arc.target, 0), arc.olabel, path.cost + arc.cost)
            elif arc.olabel == 0:
                if self.transducer.states[arc.target].upcoming & row.needed:
                    self.enter(row, path, place_of(arc.target, word), arc.olabel, path.cost + arc.cost)
            elif (
                upcoming & label_bit(arc.olabel) and self.transducer.states[arc.target].upcoming & row.needed
            ):
                self.look_up(row, path, arc.target, arc.olabel, path.cost + arc.cost)
            arc += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def first_arc(
        self, arc: cython.pointer(Arc), end: cython.pointer(Arc), label: cython.int
    ) -> cython.pointer(Arc):
        if end - arc < 1 << MANY or end - arc > 0xFFFF or label >= PAGE:
            return first_arc_from(arc, end, label)
        # No two such states begin within the same few arcs.
        page: cython.p_int = cython.address(self.pages[(arc - self.transducer.arcs) >> MANY])
        each: cython.int
        if page[0] == 0:
            page[0] = self.offsets.size()
            for each in range(PAGE):
                self.offsets.push_back(first_arc_from(arc, end, each) - arc)
        return arc + self.offsets[page[0] + label]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def look_up(
        self,
        row: cython.pointer(Row),
        path: cython.pointer(Path),
        target: cython.int,
        label: cython.int,
        cost: cython.double,
    ) -> cython.void:
        """Take each arc of the lexicon that reads `label`, while the transducer goes to `target`."""
        state: cython.pointer(State) = self.lexicon.states + cython.cast(cython.uint, path.place)
        arc: cython.pointer(Arc) = self.lexicon.arcs + state.first_arc
        end: cython.pointer(Arc) = self.lexicon.arcs + state[1].first_arc
        if label != 0:
            arc = first_arc_from(arc, end, label)
        while arc < end and arc.ilabel == label and cost + arc.cost <= row.limit:
            self.enter(row, path, place_of(target, arc.target), arc.olabel, cost + arc.cost)
            prefetch(self.lexicon.states + arc.target)
            arc += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def enter(
        self,
        row: cython.pointer(Row),
        parent: cython.pointer(Path),
        place: cython.ulonglong,
        label: cython.int,
        cost: cython.double,
    ) -> cython.void:
        """A place keeps its k cheapest outputs, since those have all the continuations of a dearer one."""
        output: cython.ulonglong = mix(parent.output, label) if label != 0 else parent.output
        rank: cython.float = max(cython.cast(cython.float, cost), parent.rank)
        path: Path = Path(place, output, cost, rank, parent.earlier, parent.trail, label)
        paths: cython.pointer(Path) = row.paths
        leaving: cython.int = min(row.size, self.width - 1)
        rivals: cython.int = 0
        index: cython.int
        hole: cython.uchar = mix(place, 0) >> 56
        for index in range(row.size if row.sieve[hole] else 0):
            if paths[index].place == place:
                rivals += 1
                if paths[index].output == output or rivals == self.k:
                    leaving = index
                    break
        row.sieve[hole] = True
        if leaving == row.size:
            row.size += 1
        elif not precedes(cython.address(path), paths + leaving):
            return
        while leaving > 0 and precedes(cython.address(path), paths + leaving - 1):
            paths[leaving] = paths[leaving - 1]
            leaving -= 1
        paths[leaving] = path
        row.limit = min(row.limit, cost + self.spread)
        if row.size == self.width:
            row.limit = min(row.limit, paths[row.size - 1].cost + ROUNDING)

    @cython.cfunc
    def output(self, trail: cython.int) -> str:
        letters = cython.declare(vector[cython.int])
        letters.reserve(64)
        while trail >= 0:
            letters.push_back(self.trails[trail].label)
            trail = self.trails[trail].before
        reverse(letters.begin(), letters.end())
        return PyUnicode_FromKindAndData(cython.sizeof(cython.int), letters.data(), letters.size())


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def place_of(state: cython.int, word: cython.int) -> cython.ulonglong:
    return cython.cast(cython.ulonglong, state) << 32 | cython.cast(cython.uint, word)
