"""Viterbi decoding of a sentence's emissions under two n-gram models.

This is Cython's pure-Python mode. It runs only when compiled.
"""

from collections.abc import Callable, Iterable

import cython
from cython.cimports.canon_fst.fst.structs import prefetch
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector

# A candidate of two words has the first as its `lead`; others have -1 there.
Emission = cython.struct(
    cost=cython.float,
    tag=cython.int,
    word=cython.int,
    candidate=cython.int,
    lead_tag=cython.int,
    lead_word=cython.int,
)
Transition = cython.struct(state=cython.int, token=cython.int, cost=cython.float, next_state=cython.int)
# `cost` is that of the cheapest way to a node, and `onward` that of the cheapest way from it to the end.
Node = cython.struct(cost=cython.double, onward=cython.double, tag_state=cython.int, word_state=cython.int)
Edge = cython.struct(
    source=cython.int, target=cython.int, cost=cython.float, candidate=cython.int, tag=cython.int
)
Rival = cython.struct(cost=cython.double, tag=cython.int)


@cython.final
@cython.cclass
class Column:
    """One token's emissions: (cost, token of the tag model, token of the word model, candidate).

    Two more numbers, if they follow, are the tag and the word that the candidate has before these.
    """

    emissions: vector[Emission]
    candidates: cython.int

    def __init__(self, emissions: list) -> None:
        self.emissions.reserve(len(emissions))
        emission: tuple
        for emission in emissions:
            self.emissions.push_back(Emission(emission[0], emission[1], emission[2], emission[3], -1, -1))
            if len(emission) > 4:
                self.emissions.back().lead_tag, self.emissions.back().lead_word = emission[4:]
            self.candidates = max(self.candidates, self.emissions.back().candidate + 1)


@cython.final
@cython.cclass
class Transitions:
    """A cache of 2**bits steps in front of `advance(state, token) -> (cost, next state)`."""

    advance: Callable
    cache: vector[Transition]
    bits: cython.int

    def __init__(self, advance: Callable, bits: int) -> None:
        self.advance, self.bits = advance, bits
        self.cache.assign(1 << self.bits, Transition(-1, -1, 0, 0))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def slot(self, state: cython.int, token: cython.int) -> cython.pointer(Transition):
        multiplier: cython.ulonglong = 0x9E3779B97F4A7C15
        key: cython.ulonglong = (cython.cast(cython.ulonglong, state) << 24) + token
        return cython.address(self.cache[(key * multiplier) >> (64 - self.bits)])

    @cython.cfunc
    @cython.inline
    def take(self, state: cython.int, token: cython.int) -> cython.pointer(Transition):
        step: cython.pointer(Transition) = self.slot(state, token)
        if step.state != state or step.token != token:
            cost, next_state = self.advance(state, token)
            step[0] = Transition(state, token, cost, next_state)
        return step


@cython.final
@cython.cclass
class Decoder:
    """Paths that are `beam` dearer than the best so far are dropped."""

    tags: Transitions
    words: Transitions
    beam: cython.double
    nodes: vector[Node]
    edges: vector[Edge]
    # Where each column's edges begin.
    first_edges: vector[cython.int]
    rivals: vector[Rival]
    end: Column
    margin: cython.double
    stretch: list

    def __init__(
        self, tags: Transitions, words: Transitions, end: Column, beam: float, margin: float
    ) -> None:
        """`end` follows the last token of a sentence."""
        self.tags, self.words, self.end, self.beam, self.margin = tags, words, end, beam, margin

    def decode(self, columns: list, sentences: Iterable) -> tuple[list, list, list]:
        """The candidate and the tag of each column on the cheapest path, and the columns in doubt.

        A column that is None is passed over, and gets candidate and tag 0. Both models begin a sentence in
        state 0, and go on after such a gap in state 1. A column is in doubt if a path through another
        candidate is at most `margin` dearer. It is given as
        (column, [(candidate, how much dearer its best path is, its tag on that path)]).
        """
        candidates, tags = [0] * len(columns), [0] * len(columns)
        doubts: list = []
        column: Column
        begin: cython.Py_ssize_t
        end: cython.Py_ssize_t
        for begin, end in sentences:
            for column in columns[begin:end]:
                if column is not None:
                    prefetch(column.emissions.data())
            first: cython.Py_ssize_t = begin
            while first < end:
                last: cython.Py_ssize_t = first
                while last < end and columns[last] is not None:
                    last += 1
                if last > first:
                    self.stretch = columns[first:last]
                    if last == end:
                        self.stretch.append(self.end)
                    self.settle(self.forward(first > begin), first, last, candidates, tags, doubts)
                first = last + 1
        return candidates, tags, doubts

    @cython.cfunc
    def settle(
        self,
        last_nodes: cython.int,
        first: cython.Py_ssize_t,
        last: cython.Py_ssize_t,
        candidates: list,
        tags: list,
        doubts: list,
    ) -> cython.void:
        """Go back through the trellis of the columns from `first` to `last`."""
        best: cython.double = INFINITY
        index: cython.int
        for index in range(last_nodes, cython.cast(cython.int, self.nodes.size())):
            self.nodes[index].onward = 0
            best = min(best, self.nodes[index].cost)
        column: cython.int
        for column in range(len(self.stretch) - 1, -1, -1):
            count: cython.int = cython.cast(Column, self.stretch[column]).candidates
            self.rivals.assign(count, Rival(INFINITY, 0))
            rivals: cython.pointer(Rival) = self.rivals.data()
            self.backward(column, rivals)
            if first + column == last:
                continue
            winner: cython.int = 0
            close: cython.int = 0
            for index in range(count):
                close += rivals[index].cost <= best + self.margin
                if rivals[index].cost < rivals[winner].cost:
                    winner = index
            candidates[first + column], tags[first + column] = winner, rivals[winner].tag
            if close > 1:
                listed: list = []
                for index in range(count):
                    if rivals[index].cost <= best + self.margin:
                        listed.append((index, rivals[index].cost - best, rivals[index].tag))
                doubts.append((first + column, listed))

    @cython.cfunc
    def forward(self, start: cython.int) -> cython.int:
        """Build the trellis, and give the index of the last column's first node."""
        self.nodes.assign(1, Node(0, INFINITY, start, start))
        self.edges.clear()
        self.first_edges.assign(1, 0)
        begin: cython.int = 0
        lowest: cython.double = 0
        index: cython.int
        column: Column
        for column in self.stretch:
            end: cython.int = self.nodes.size()
            limit: cython.double = lowest + self.beam
            lowest = INFINITY
            for index in range(begin, end):
                for emission in column.emissions:
                    prefetch(self.words.slot(self.nodes[index].word_state, emission.word))
            for index in range(begin, end):
                node: Node = self.nodes[index]
                if node.cost > limit:
                    continue
                for emission in column.emissions:
                    tag: Transition = Transition(0, 0, 0, node.tag_state)
                    word: Transition = Transition(0, 0, 0, node.word_state)
                    if emission.lead_tag >= 0:
                        tag = self.tags.take(tag.next_state, emission.lead_tag)[0]
                        word = self.words.take(word.next_state, emission.lead_word)[0]
                    step: cython.float = emission.cost + tag.cost + word.cost
                    tag = self.tags.take(tag.next_state, emission.tag)[0]
                    word = self.words.take(word.next_state, emission.word)[0]
                    step += tag.cost + word.cost
                    if node.cost + step <= lowest + self.beam:
                        lowest = min(lowest, node.cost + step)
                        target: cython.int = self.reach(
                            end, tag.next_state, word.next_state, node.cost + step
                        )
                        self.edges.push_back(Edge(index, target, step, emission.candidate, emission.tag))
            self.first_edges.push_back(self.edges.size())
            begin = end
        return begin

    @cython.cfunc
    @cython.exceptval(check=False)
    def reach(
        self, first: cython.int, tag_state: cython.int, word_state: cython.int, cost: cython.double
    ) -> cython.int:
        index: cython.int
        for index in range(first, cython.cast(cython.int, self.nodes.size())):
            if self.nodes[index].tag_state == tag_state and self.nodes[index].word_state == word_state:
                self.nodes[index].cost = min(self.nodes[index].cost, cost)
                return index
        self.nodes.push_back(Node(cost, INFINITY, tag_state, word_state))
        return self.nodes.size() - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def backward(self, column: cython.int, rivals: cython.pointer(Rival)) -> cython.void:
        index: cython.int
        for index in range(self.first_edges[column], self.first_edges[column + 1]):
            edge: Edge = self.edges[index]
            onward: cython.double = edge.cost + self.nodes[edge.target].onward
            self.nodes[edge.source].onward = min(self.nodes[edge.source].onward, onward)
            if self.nodes[edge.source].cost + onward < rivals[edge.candidate].cost:
                rivals[edge.candidate] = Rival(self.nodes[edge.source].cost + onward, edge.tag)
