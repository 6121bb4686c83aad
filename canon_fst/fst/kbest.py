"""Best-first search over a lazily composed cascade: Jurish (2011), algorithm 2.4.

This is Cython's pure-Python mode. It runs only when compiled, and trusts the arrays it is given.
"""

from typing import Any

import cython
from cython.cimports.canon_fst.fst.structs import (
    Arc,
    Arrays,
    State,
    final_bit,
    first_arc_from,
    label_bit,
    mix,
)
from cython.cimports.canon_fst.fst.table import Table
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.cpython.unicode import PyUnicode_FromKindAndData
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.queue import priority_queue
from cython.cimports.libcpp.vector import vector

Node = cython.struct(
    output=cython.ulonglong, cost=cython.double, parent=cython.int, label=cython.int, position=cython.int
)
# `needed` is the bit that the first machine's state must have at an input position,
# or the path is a dead end.
Position = cython.struct(needed=cython.ulonglong, label=cython.int)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def rank(cost: cython.float) -> cython.uint:
    """A number that is the higher, the lower the cost is, and never 0."""
    bits: cython.uint = 0
    memcpy(cython.address(bits), cython.address(cost), cython.sizeof(bits))
    sign: cython.uint = cython.cast(cython.uint, 1) << 31
    return bits if bits & sign else ~bits ^ sign


class Machine:
    """One transducer, as views of its state and arc arrays."""

    def __init__(self, buffer: Any, states: int, start: int, has_negative_costs: bool) -> None:
        self.buffer = memoryview(buffer)
        self.arrays.states = cython.cast(cython.pointer(State), PyMemoryView_GET_BUFFER(self.buffer).buf)
        self.arrays.arcs = cython.cast(
            cython.pointer(Arc), self.arrays.states + cython.cast(cython.int, states + 1)
        )
        self.arrays.start = start
        self.has_negative_costs = has_negative_costs

    def last_arc_after(self, text: str) -> tuple[int, float]:
        """Follow `text` through a deterministic machine, then take the arc with the highest label.

        Gives that label and the cost of the whole path, or label 0 if there is no such path.
        """
        return self.follow(text)

    def follow(self, text: str) -> tuple[cython.int, cython.double]:
        states: cython.pointer(State) = self.arrays.states
        state: cython.int = self.arrays.start
        cost: cython.double = 0
        character: cython.Py_UCS4
        arc: cython.pointer(Arc)
        if state < 0:
            return 0, INFINITY
        for character in text:
            end: cython.pointer(Arc) = self.arrays.arcs + states[state + 1].first_arc
            arc = first_arc_from(self.arrays.arcs + states[state].first_arc, end, ord(character))
            if arc == end or arc.ilabel != ord(character):
                return 0, INFINITY
            cost += arc.cost
            state = arc.target
        if states[state + 1].first_arc == states[state].first_arc:
            return 0, INFINITY
        arc = self.arrays.arcs + states[state + 1].first_arc - 1
        cost += arc.cost + states[arc.target].final
        return arc.ilabel, cost


@cython.final
@cython.cclass
class KBest:
    """A cascade and its scratch space. A node is an input position, each machine's state and an output."""

    owners: object
    machines: vector[Arrays]
    depth: cython.int
    # With negative costs the first result need not be the best, so nothing may be cut short.
    ordered: cython.bint

    positions: vector[Position]
    length: cython.int
    cutoff: cython.double

    nodes: vector[Node]
    node_states: vector[cython.int]
    queue: priority_queue[cython.ulonglong]
    best_ranks: Table
    visits: Table
    # The node being expanded, and the states that its successor will have.
    parent: cython.int
    states: vector[cython.int]

    def __init__(self, machines: list) -> None:
        machine: Machine
        self.owners = tuple(machines)
        self.depth = len(machines)
        self.ordered = True
        for machine in machines:
            self.machines.push_back(machine.arrays)
            if machine.has_negative_costs:
                self.ordered = False
        self.states.resize(self.depth)
        self.best_ranks = Table()
        self.visits = Table()

    def best(
        self,
        text: str,
        k: cython.int = 1,
        cutoff: cython.double = INFINITY,
        max_extractions: cython.longlong = 1_000_000,
        beam: cython.double = INFINITY,
    ) -> list:
        """The k cheapest distinct outputs for `text`, as (string, cost), cheapest first.

        `beam` drops results that much dearer than the best.
        """
        if not self.begin(text, cutoff):
            return []
        results: list = []
        while not self.queue.empty() and max_extractions > 0:
            index: cython.int = ~cython.cast(cython.uint, self.queue.top())
            cost: cython.double = self.nodes[index].cost
            self.queue.pop()
            if cost > self.cutoff:
                break
            if not self.admit(index, cost, k):
                continue
            if self.nodes[index].position <= self.length:
                max_extractions -= 1
                self.expand(index, cost)
                continue
            results.append((self.output(index), cost))
            if self.ordered:
                if len(results) == k:
                    break
                self.cutoff = min(self.cutoff, cost + beam)
        return results if self.ordered else cheapest(results, k, cutoff)

    @cython.cfunc
    def begin(self, text: str, cutoff: cython.double) -> cython.bint:
        character: cython.Py_UCS4
        level: cython.int
        self.positions.clear()
        for character in text:
            if ord(character) == 0:
                return False
            self.positions.push_back(Position(label_bit(ord(character)), ord(character)))
        self.length = len(text)
        # The end of the input, and a last position for finished results.
        self.positions.resize(self.length + 2, Position(final_bit(), 0))
        self.cutoff = cutoff if self.ordered else INFINITY
        self.nodes.clear()
        self.node_states.clear()
        empty = cython.declare(priority_queue[cython.ulonglong])
        self.queue = empty
        self.best_ranks.clear()
        self.visits.clear()
        for level in range(self.depth):
            if self.machines[level].start < 0:
                return False
            self.states[level] = self.machines[level].start
        self.parent = -1
        self.push(0, 0, 0)
        return True

    @cython.cfunc
    def admit(self, index: cython.int, cost: cython.double, k: cython.int) -> cython.bint:
        """Whether an extracted node can still lead to one of the k best strings."""
        node: Node = self.nodes[index]
        level: cython.int
        place: cython.ulonglong = mix(0, node.position)
        if node.position <= self.length:
            for level in range(self.depth):
                place = mix(place, self.node_states[cython.cast(cython.size_t, index) * self.depth + level])
        best: cython.p_uint = self.best_ranks.find(mix(place ^ node.output, 0), 0)
        if rank(cost) <= best[0]:
            return False
        best[0] = rank(cost)
        if self.ordered:
            # k cheaper outputs that reached the same place have all of this node's continuations.
            visits: cython.p_uint = self.visits.find(place, 0)
            if cython.cast(cython.int, visits[0]) >= k:
                return False
            visits[0] += 1
        return True

    @cython.cfunc
    def expand(self, index: cython.int, cost: cython.double) -> cython.void:
        position: cython.int = self.nodes[index].position
        level: cython.int
        self.parent = index
        for level in range(self.depth):
            self.states[level] = self.node_states[cython.cast(cython.size_t, index) * self.depth + level]
        if position == self.length:
            total: cython.double = cost
            for level in range(self.depth):
                total += self.machines[level].states[self.states[level]].final
            if total < INFINITY and total <= self.cutoff:
                self.push(position + 1, 0, total)
        else:
            self.feed(0, self.positions[position].label, position + 1, cost)
        for level in range(self.depth):
            self.feed(level, 0, position, cost)

    @cython.cfunc
    def feed(
        self, level: cython.int, label: cython.int, position: cython.int, cost: cython.double
    ) -> cython.void:
        """Take each arc of one machine that reads `label`, and hand its output to the next machine."""
        machine: cython.pointer(Arrays) = cython.address(self.machines[level])
        source: cython.int = self.states[level]
        end: cython.pointer(Arc) = machine.arcs + machine.states[source + 1].first_arc
        arc: cython.pointer(Arc) = machine.arcs + machine.states[source].first_arc
        last: cython.bint = level + 1 == self.depth
        upcoming: cython.ulonglong = 0
        if not last:
            upcoming = self.machines[level + 1].states[self.states[level + 1]].upcoming
        if label != 0:
            arc = first_arc_from(arc, end, label)
        needed: cython.ulonglong = self.positions[position].needed
        # The arcs of one label are sorted by cost.
        while arc < end and arc.ilabel == label and cost + arc.cost <= self.cutoff:
            total: cython.double = cost + arc.cost
            passes_on: cython.bint = not last and arc.olabel != 0
            if (not passes_on or upcoming & label_bit(arc.olabel)) and (
                level > 0 or machine.states[arc.target].upcoming & needed
            ):
                self.states[level] = arc.target
                if passes_on:
                    self.feed(level + 1, arc.olabel, position, total)
                else:
                    self.push(position, arc.olabel, total)
            arc += 1
        self.states[level] = source

    @cython.cfunc
    def push(self, position: cython.int, label: cython.int, cost: cython.double) -> cython.void:
        level: cython.int
        output: cython.ulonglong = self.nodes[self.parent].output if self.parent >= 0 else 0
        if label != 0:
            output = mix(output, label)
        # In a tie the older node comes first.
        age: cython.uint = ~self.nodes.size()
        self.queue.push(cython.cast(cython.ulonglong, rank(cost)) << 32 | age)
        self.nodes.push_back(Node(output, cost, self.parent, label, position))
        for level in range(self.depth):
            self.node_states.push_back(self.states[level])

    @cython.cfunc
    def output(self, index: cython.int) -> str:
        letters = cython.declare(vector[cython.int])
        letters.reserve(self.length + 8)
        while index >= 0:
            if self.nodes[index].label != 0:
                letters.push_back(self.nodes[index].label)
            index = self.nodes[index].parent
        reverse(letters.begin(), letters.end())
        return PyUnicode_FromKindAndData(cython.sizeof(cython.int), letters.data(), letters.size())


def cheapest(results: list, k: int, cutoff: float) -> list:
    """Rank results that were found out of order. A string's last cost is its lowest."""
    ranked = sorted((cost, text) for text, cost in dict(results).items() if cost <= cutoff)
    return [(text, cost) for cost, text in ranked[:k]]
