"""Viterbi decoding of a sentence's emissions under two n-gram models.

This is Cython's pure-Python mode. It runs only when compiled.
"""

from collections.abc import Callable

import cython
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
        for emission in emissions:
            cost, tag, word, candidate = emission[:4]
            lead_tag, lead_word = emission[4:] or (-1, -1)
            self.emissions.push_back(Emission(cost, tag, word, candidate, lead_tag, lead_word))
            self.candidates = max(self.candidates, candidate + 1)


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
    def take(self, state: cython.int, token: cython.int) -> cython.pointer(Transition):
        multiplier: cython.ulonglong = 0x9E3779B97F4A7C15
        key: cython.ulonglong = (cython.cast(cython.ulonglong, state) << 24) + token
        step: cython.pointer(Transition) = cython.address(self.cache[(key * multiplier) >> (64 - self.bits)])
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

    def __init__(self, tags: Transitions, words: Transitions, beam: float) -> None:
        self.tags, self.words, self.beam = tags, words, beam

    def decode(self, columns: list, start: cython.int, margin: cython.double) -> tuple[list, list, list]:
        """The candidate and the tag of each column on the cheapest path, and the columns in doubt.

        Both models begin in the state `start`. A column is in doubt if a path through another
        candidate is at most `margin` dearer. It is given as
        (column, [(candidate, how much dearer its best path is, its tag on that path)]).
        """
        last: cython.int = self.forward(columns, start)
        best: cython.double = INFINITY
        index: cython.int
        for index in range(last, cython.cast(cython.int, self.nodes.size())):
            self.nodes[index].onward = 0
            best = min(best, self.nodes[index].cost)
        candidates: list = [0] * len(columns)
        tags: list = [0] * len(columns)
        doubts: list = []
        rivals = cython.declare(vector[Rival])
        column: cython.int
        for column in range(len(columns) - 1, -1, -1):
            rivals.assign(cython.cast(Column, columns[column]).candidates, Rival(INFINITY, 0))
            self.backward(column, rivals.data())
            winner: cython.int = 0
            close: cython.int = 0
            for index in range(cython.cast(cython.int, rivals.size())):
                close += rivals[index].cost <= best + margin
                if rivals[index].cost < rivals[winner].cost:
                    winner = index
            candidates[column], tags[column] = winner, rivals[winner].tag
            if close > 1:
                listed: list = []
                for index in range(cython.cast(cython.int, rivals.size())):
                    if rivals[index].cost <= best + margin:
                        listed.append((index, rivals[index].cost - best, rivals[index].tag))
                doubts.append((column, listed))
        return candidates, tags, doubts

    @cython.cfunc
    def forward(self, columns: list, start: cython.int) -> cython.int:
        """Build the trellis, and give the index of the last column's first node."""
        self.nodes.assign(1, Node(0, INFINITY, start, start))
        self.edges.clear()
        self.first_edges.assign(1, 0)
        begin: cython.int = 0
        lowest: cython.double = 0
        index: cython.int
        column: Column
        for column in columns:
            end: cython.int = self.nodes.size()
            limit: cython.double = lowest + self.beam
            lowest = INFINITY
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
    def backward(self, column: cython.int, rivals: cython.pointer(Rival)) -> cython.void:
        index: cython.int
        for index in range(self.first_edges[column], self.first_edges[column + 1]):
            edge: Edge = self.edges[index]
            onward: cython.double = edge.cost + self.nodes[edge.target].onward
            self.nodes[edge.source].onward = min(self.nodes[edge.source].onward, onward)
            if self.nodes[edge.source].cost + onward < rivals[edge.candidate].cost:
                rivals[edge.candidate] = Rival(self.nodes[edge.source].cost + onward, edge.tag)
