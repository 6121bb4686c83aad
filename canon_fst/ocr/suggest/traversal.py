"""Reffle's main procedure (2010, section 5) with the backward-lexicon filter (section 6.1).

A depth-first walk through the lexicon keeps the promising spelling variants of the current prefix.
This is Cython's pure-Python mode. It runs only when compiled, and trusts the arrays it is given.
"""

import cython
from cython.cimports.canon_fst.fst.structs import Arc, State
from cython.cimports.cpython.unicode import PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from canon_fst.text import alphabet

# The lexicon's labels that are no letters. Every role is a capital.
LOWER = cython.declare(cython.int, ord(alphabet.LOWER))
UPPER = cython.declare(cython.int, ord(alphabet.UPPER))
LINK = cython.declare(cython.int, ord(alphabet.LINK))
SPLIT = cython.declare(cython.int, ord(alphabet.SPLIT))
SUFFIX = cython.declare(cython.int, ord(alphabet.SUFFIX))
FIRST_ROLE = cython.declare(cython.int, ord("A"))
LAST_ROLE = cython.declare(cython.int, ord("Z"))
FIRST_ENTRY = cython.declare(cython.int, alphabet.FIRST_ENTRY)

# A state of the Levenshtein automaton: bit i of `one` means that i letters of the token took one edit.
Rows = cython.struct(zero=cython.ulonglong, one=cython.ulonglong, two=cython.ulonglong)
# `pattern` is the last one applied: at depth `at`, to the variant `origin`.
Variant = cython.struct(rows=Rows, used=cython.int, pattern=cython.int, at=cython.int, origin=cython.int)
# The length of a pattern's left side, where its right side is stored, and the bit of that one's first letter.
PatternSides = cython.struct(length=cython.int, first=cython.int, end=cython.int, opening=cython.ulonglong)
# A label of -1 is no letter.
Misreading = cython.struct(place=cython.int, printed=cython.int, read=cython.int)

LONGEST_TOKEN = 62
# The stack's size, which no word of a lexicon reaches.
DEEPEST = cython.declare(cython.int, 128)
# Calling a named tuple's type would take longer than finding the result did.
_NEW_TUPLE = cython.declare(object, tuple.__new__)
# The edges of a word are labels that patterns can match and that no token has.
BEGIN = cython.declare(cython.int, 1)
END = cython.declare(cython.int, 2)
ANY_LETTER = cython.declare(cython.ulonglong, (1 << 64) - 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def letter_bit(label: cython.int) -> cython.ulonglong:
    return cython.cast(cython.ulonglong, 1) << (label & 63)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_letter(label: cython.int) -> cython.bint:
    """The lexicon's other labels are roles, which are capitals, `+`, `=` and `|`, and entry numbers."""
    is_seam: cython.bint = label in (SPLIT, LINK, SUFFIX)
    return label < FIRST_ENTRY and not is_seam and not FIRST_ROLE <= label <= LAST_ROLE


@cython.final
@cython.cclass
class Levenshtein:
    """The automaton of all strings within a few edits of a token, simulated with bit vectors."""

    token: vector[cython.int]
    places: vector[cython.ulonglong]
    # By the bit of a place, modulo 67, which tells all 64 apart: the bit of the letter after that place.
    letter_bits: vector[cython.ulonglong]
    # Where a first or second edit may end, if it moves on in the token or if it stays.
    moves: Rows
    stays: Rows

    @cython.cfunc
    def set(self, token: str, edits: cython.int) -> cython.void:
        character: cython.Py_UCS4
        self.token.clear()
        self.places.assign(256, 0)
        self.letter_bits.assign(67, 0)
        for character in token:
            place: cython.ulonglong = cython.cast(cython.ulonglong, 1) << self.token.size()
            self.letter_bits[place % 67] = letter_bit(ord(character))
            self.token.push_back(ord(character))
            if ord(character) < 256:
                self.places[ord(character)] |= place << 1
        anywhere: cython.ulonglong = (cython.cast(cython.ulonglong, 2) << self.token.size()) - 1
        self.moves = Rows(0, anywhere if edits > 0 else 0, anywhere if edits > 1 else 0)
        self.stays = self.moves

    @cython.cfunc
    def limit(self, edits: cython.int, letters: cython.int, owns_gap: cython.bint) -> cython.void:
        """At most `edits` in the first `letters`, and in the gap after them if that counts as theirs."""
        beyond: cython.ulonglong = ~cython.cast(cython.ulonglong, 0) << (letters + 1)
        staying: cython.ulonglong = beyond if owns_gap else beyond | (beyond >> 1)
        self.moves.two &= beyond
        self.stays.two &= staying
        if edits == 0:
            self.moves.one &= beyond
            self.stays.one &= staying

    @cython.cfunc
    @cython.exceptval(check=False)
    def start(self) -> Rows:
        one: cython.ulonglong = 2 & self.moves.one
        return Rows(1, one, (one << 1) & self.moves.two)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def step(self, rows: cython.pointer(Rows), label: cython.int) -> cython.bint:
        """Read one letter. False if no continuation can be accepted."""
        places: cython.ulonglong = 0
        index: cython.size_t
        if label < 256:
            places = self.places[label]
        else:
            for index in range(self.token.size()):
                places |= cython.cast(cython.ulonglong, self.token[index] == label) << (index + 1)
        zero: cython.ulonglong = (rows.zero << 1) & places
        one: cython.ulonglong = (
            ((rows.one << 1) & places)
            | (rows.zero & self.stays.one)
            | (((rows.zero | zero) << 1) & self.moves.one)
        )
        rows.two = (
            ((rows.two << 1) & places)
            | (rows.one & self.stays.two)
            | (((rows.one | one) << 1) & self.moves.two)
        )
        rows.zero, rows.one = zero, one
        return (zero | one | rows.two) != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def expected(self, rows: Rows) -> cython.ulonglong:
        """The bits of the letters that can come next."""
        if rows.zero & (self.stays.one | self.moves.one >> 1) or rows.one & (
            self.stays.two | self.moves.two >> 1
        ):
            return ANY_LETTER
        bits: cython.ulonglong = 0
        reached: cython.ulonglong = rows.zero | rows.one | rows.two
        while reached:
            lowest: cython.ulonglong = reached & (~reached + 1)
            bits |= self.letter_bits[lowest % 67]
            reached ^= lowest
        return bits

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_final(self, rows: Rows) -> cython.bint:
        return ((rows.zero | rows.one | rows.two) >> self.token.size()) & 1


@cython.final
@cython.cclass
class Side:
    """A lexicon, read in one direction, and the Aho-Corasick automaton of the patterns' left sides."""

    buffer: cython.const[cython.uchar][::1]
    states: cython.pointer(State)
    arcs: cython.pointer(Arc)
    start: cython.int
    # Labels are numbered, with 0 for all that no pattern has.
    numbers: vector[cython.int]
    width: cython.int
    following: vector[cython.int]
    begun: vector[vector[pair[cython.int, cython.ulonglong]]]
    ended: vector[vector[pair[cython.int, cython.ulonglong]]]
    matches: vector[vector[cython.int]]
    rules: vector[PatternSides]
    right_sides: vector[cython.int]

    def __init__(self, layout: tuple, matcher: tuple, patterns: list) -> None:
        self.buffer, count, self.start, _ = layout
        self.states = cython.cast(cython.pointer(State), cython.address(self.buffer[0]))
        self.arcs = cython.cast(cython.pointer(Arc), self.states + cython.cast(cython.int, count + 1))
        alphabet, self.following, self.matches, openings, self.begun, self.ended = matcher
        self.width = len(alphabet) + 1
        self.numbers.assign(0x10000, 0)
        for number, letter in enumerate(alphabet, 1):
            if ord(letter) < 0x10000:
                self.numbers[ord(letter)] = number
        for (left, right), opening in zip(patterns, openings, strict=True):
            first: cython.int = self.right_sides.size()
            for letter in right:
                if ord(letter) > END:
                    self.right_sides.push_back(ord(letter))
            self.rules.push_back(PatternSides(len(left), first, self.right_sides.size(), opening))

    @cython.cfunc
    @cython.exceptval(check=False)
    def ending_cost(self, state: cython.int) -> cython.double:
        """What it costs to end a whole word here, in lower or upper case; negative if none ends here."""
        best: cython.double = -1
        arc: cython.pointer(Arc) = self.arcs + self.states[state].first_arc
        while arc < self.arcs + self.states[state + 1].first_arc and arc.ilabel <= UPPER:
            if arc.ilabel == LOWER or arc.ilabel == UPPER:
                cost: cython.double = max(0.0, arc.cost + self.states[arc.target].final)
                best = cost if best < 0 else min(best, cost)
            arc += 1
        return best

    @cython.cfunc
    def cost_of(self, word: str) -> cython.double:
        """Of a word that the lexicon has."""
        state: cython.int = self.start
        cost: cython.double = 0
        character: cython.Py_UCS4
        for character in word:
            arc: cython.pointer(Arc) = self.arcs + self.states[state].first_arc
            while arc.ilabel != ord(character):
                arc += 1
            cost += arc.cost
            state = arc.target
        return cost + self.ending_cost(state)


@cython.final
@cython.cclass
class Traversal:
    """`patterns` are pairs of a pattern and its cost. `result` and `step` are the tuple types to make."""

    forward: Side
    backward: Side
    side: Side
    patterns: list
    pattern_costs: vector[cython.double]
    edit_cost: cython.double
    result: type
    step: type
    # Results share their steps.
    steps: list
    edits: dict
    automaton: Levenshtein
    forward_automaton: Levenshtein
    backward_automaton: Levenshtein
    most_patterns: cython.int
    # The stack: each depth's label, where its variants begin, and the letters that they can take next.
    path: cython.int[128]
    levels: cython.int[128]
    expected: cython.ulonglong[128]
    variants: vector[Variant]
    # What one result is made of.
    modern: vector[cython.int]
    spelling: vector[cython.int]
    applied: vector[Variant]
    alignment: vector[Misreading]
    found: list
    order: vector[pair[pair[cython.double, cython.ulonglong], cython.int]]

    def __init__(self, forward: Side, backward: Side, patterns: list, result: type, step: type) -> None:
        self.forward, self.backward = forward, backward
        self.patterns = [pattern for pattern, _ in patterns]
        self.pattern_costs = [cost for _, cost in patterns]
        self.result, self.step, self.edits = result, step, {}
        self.alignment.resize(2)
        self.steps = [None] * (DEEPEST * len(patterns))
        self.forward_automaton, self.backward_automaton = Levenshtein(), Levenshtein()

    def interpretations(
        self,
        token: str,
        edits: cython.int,
        most_patterns: cython.int,
        filtered: cython.bint,
        edit_cost: float,
    ) -> list:
        """Cheapest first. Ties go by a hash, so that the filter changes nothing but the time."""
        if len(token) > LONGEST_TOKEN or self.forward.start < 0:
            return []
        self.found, self.most_patterns, self.edit_cost = [], most_patterns, edit_cost
        self.order.clear()
        if len(self.edits) > 100_000:
            self.edits.clear()
        self.forward_automaton.set(token, edits)
        filtered = filtered and edits > 0
        # Either the front has no edit, or the back has fewer than all. A front tells more than a back does.
        front: cython.int = (7 * len(token) + 10) // 20
        if filtered:
            self.forward_automaton.limit(0, front, True)
        self.walk(self.forward, self.forward_automaton, BEGIN)
        if filtered:
            self.backward_automaton.set(token[::-1], edits)
            self.backward_automaton.limit(edits - 1, len(token) - front, False)
            self.walk(self.backward, self.backward_automaton, END)
        sort(self.order.begin(), self.order.end())
        return [self.found[entry.second] for entry in self.order]

    @cython.cfunc
    def walk(self, side: Side, automaton: Levenshtein, edge: cython.int) -> cython.void:
        self.side, self.automaton = side, automaton
        self.variants.assign(1, Variant(automaton.start(), 0, -1, 0, -1))
        self.levels[0], self.levels[1], self.expected[0] = 0, 1, ANY_LETTER
        matched: cython.int = side.following[side.numbers[edge]]
        self.push(1, edge, matched)
        self.visit(1, side.start, matched, BEGIN + END - edge)

    @cython.cfunc
    def visit(
        self, depth: cython.int, state: cython.int, matched: cython.int, edge: cython.int
    ) -> cython.void:
        arc: cython.pointer(Arc) = self.side.arcs + self.side.states[state].first_arc
        end: cython.pointer(Arc) = self.side.arcs + self.side.states[state + 1].first_arc
        row: cython.pointer(cython.int) = self.side.following.data() + matched * self.side.width
        is_word: cython.bint = False
        while arc < end:
            if is_letter(arc.ilabel):
                matched = row[self.side.numbers[arc.ilabel]]
                # A pattern that has begun to match can still revive a variant from that far back.
                is_open: cython.bint = self.is_wanted(cython.address(self.side.begun[matched]), depth + 1)
                if (
                    is_open
                    or self.expected[depth] & letter_bit(arc.ilabel)
                    or self.is_wanted(cython.address(self.side.ended[matched]), depth + 1)
                ):
                    self.push(depth + 1, arc.ilabel, matched)
                    if is_open or self.expected[depth + 1]:
                        self.visit(depth + 1, arc.target, matched, edge)
            else:
                is_word |= arc.ilabel == LOWER or arc.ilabel == UPPER
            arc += 1
        if is_word:
            self.push(depth + 1, edge, row[self.side.numbers[edge]])
            self.report_word(depth + 1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_wanted(
        self, sides: cython.pointer(vector[pair[cython.int, cython.ulonglong]]), depth: cython.int
    ) -> cython.bint:
        """Whether a variant that stands where one of these left sides began could take its right side."""
        wanted: cython.ulonglong = 0
        for side in sides[0]:
            wanted |= self.expected[depth - side.first] & side.second
        return wanted != 0

    @cython.cfunc
    @cython.inline
    def push(self, depth: cython.int, label: cython.int, matched: cython.int) -> cython.void:
        """Put `label` on the stack in place of all that was at this depth, with the promising variants."""
        variant: Variant
        index: cython.int
        letter: cython.int
        self.path[depth - 1] = label
        self.variants.resize(self.levels[depth])
        if label <= END or self.expected[depth - 1] & letter_bit(label):
            for index in range(self.levels[depth - 1], self.levels[depth]):
                variant = self.variants[index]
                if label <= END or self.automaton.step(cython.address(variant.rows), label):
                    self.variants.push_back(variant)
        matches: cython.pointer(vector[cython.int]) = cython.address(self.side.matches[matched])
        for pattern in matches[0]:
            rule: cython.pointer(PatternSides) = cython.address(self.side.rules[pattern])
            at: cython.int = depth - rule.length
            if not self.expected[at] & rule.opening:
                continue
            for index in range(self.levels[at], self.levels[at + 1]):
                variant = self.variants[index]
                if variant.used == self.most_patterns:
                    continue
                for letter in range(rule.first, rule.end):
                    if not self.automaton.step(cython.address(variant.rows), self.side.right_sides[letter]):
                        break
                else:
                    self.variants.push_back(Variant(variant.rows, variant.used + 1, pattern, at, index))
        self.levels[depth + 1] = self.variants.size()
        self.expected[depth] = 0
        for index in range(self.levels[depth], self.levels[depth + 1]):
            # Bit 0 keeps a variant that has used up the token open to patterns that add nothing.
            self.expected[depth] |= self.automaton.expected(self.variants[index].rows) | letter_bit(0)

    @cython.cfunc
    def report_word(self, depth: cython.int) -> cython.void:
        """The variants of the word on the stack that are close enough to the token."""
        place: cython.int
        index: cython.int
        word: str = ""
        cost: cython.double = 0
        for index in range(self.levels[depth], self.levels[depth + 1]):
            if not self.automaton.is_final(self.variants[index].rows):
                continue
            if not word:
                self.modern.clear()
                for place in range(1, depth - 1):
                    self.modern.push_back(
                        self.path[depth - 1 - place if self.side is self.backward else place]
                    )
                word = as_text(cython.address(self.modern))
                cost = self.forward.cost_of(word)
            self.trace_back(index, depth)
            self.spell()
            if self.side is self.forward or not self.was_found_forward():
                self.report(word, cost)

    @cython.cfunc
    def trace_back(self, index: cython.int, depth: cython.int) -> cython.void:
        """A variant's patterns from left to right, each with its place in the word between its edges."""
        variant: Variant = self.variants[index]
        self.applied.resize(variant.used)
        number: cython.int
        for number in range(variant.used):
            if self.side is self.backward:
                variant.at = depth - variant.at - self.side.rules[variant.pattern].length
            self.applied[number if self.side is self.backward else variant.used - 1] = variant
            variant = self.variants[variant.origin]

    @cython.cfunc
    def report(self, word: str, cost: cython.double) -> cython.void:
        digest: cython.ulonglong = 0
        for label in self.modern:
            digest = digest * 1_000_003 + label
        trace: tuple = ()
        for variant in self.applied:
            key: cython.int = variant.pattern * DEEPEST + variant.at
            step: object = self.steps[key]
            if step is None:
                step = self.steps[key] = self.step(*self.patterns[variant.pattern], max(0, variant.at - 1))
            trace += (step,)
            digest = digest * 1_000_003 + key
            cost += self.pattern_costs[variant.pattern]
        misreadings: tuple = self.ocr_trace()
        cost += self.edit_cost * len(misreadings)
        fields = word, trace, as_text(cython.address(self.spelling)), misreadings, cost
        rank = pair[cython.double, cython.ulonglong](cost, digest)
        self.order.push_back(pair[pair[cython.double, cython.ulonglong], cython.int](rank, len(self.found)))
        self.found.append(_NEW_TUPLE(self.result, fields))

    @cython.cfunc
    def spell(self) -> cython.void:
        place: cython.int = 0
        letter: cython.int
        self.spelling.clear()
        for variant in self.applied:
            for letter in range(max(place, 1), variant.at):
                self.spelling.push_back(self.modern[letter - 1])
            rule: PatternSides = self.forward.rules[variant.pattern]
            for letter in range(rule.first, rule.end):
                self.spelling.push_back(self.forward.right_sides[letter])
            place = variant.at + rule.length
        for letter in range(max(place, 1), cython.cast(cython.int, self.modern.size()) + 1):
            self.spelling.push_back(self.modern[letter - 1])

    @cython.cfunc
    def was_found_forward(self) -> cython.bint:
        rows: Rows = self.forward_automaton.start()
        for label in self.spelling:
            self.forward_automaton.step(cython.address(rows), label)
        return self.forward_automaton.is_final(rows)

    @cython.cfunc
    def ocr_trace(self) -> tuple:
        """A shortest sequence of edits from the spelling to the token, each as late as it can be."""
        count: cython.int = 0
        while not self.align(0, 0, count):
            count += 1
        if count == 2:
            return self.edit(self.alignment[1]), self.edit(self.alignment[0])
        return (self.edit(self.alignment[0]),) if count else ()

    @cython.cfunc
    @cython.exceptval(check=False)
    def align(self, place: cython.int, read: cython.int, edits: cython.int) -> cython.bint:
        """With so few edits, trying each is quicker than a table of distances."""
        token: cython.pointer(vector[cython.int]) = cython.address(self.forward_automaton.token)
        length: cython.int = self.spelling.size()
        token_length: cython.int = token.size()
        while place < length and read < token_length and self.spelling[place] == token[0][read]:
            place, read = place + 1, read + 1
        if edits == 0:
            return place == length and read == token_length
        if place < length and read < token_length and self.align(place + 1, read + 1, edits - 1):
            self.alignment[edits - 1] = Misreading(place, self.spelling[place], token[0][read])
        elif place < length and self.align(place + 1, read, edits - 1):
            self.alignment[edits - 1] = Misreading(place, self.spelling[place], -1)
        elif read < token_length and self.align(place, read + 1, edits - 1):
            self.alignment[edits - 1] = Misreading(place, -1, token[0][read])
        else:
            return False
        return True

    @cython.cfunc
    def edit(self, edit: Misreading) -> object:
        key: object = (
            (cython.cast(cython.longlong, edit.printed + 1) << 21 | edit.read + 1) << 8
        ) + edit.place
        step: object = self.edits.get(key)
        if step is None:
            printed: str = chr(edit.printed) if edit.printed >= 0 else ""
            step = self.edits[key] = self.step(printed, chr(edit.read) if edit.read >= 0 else "", edit.place)
        return step


@cython.cfunc
def as_text(labels: cython.pointer(vector[cython.int])) -> str:
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, labels.data(), labels.size())
