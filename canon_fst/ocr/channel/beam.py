"""The likeliest readings of a token under weighted confusions and patterns, compounds included.

The same two channels as in traversal.py, but bounded by cost instead of by edits. The search moves
through the token letter by letter and keeps the cheapest paths at each.
This is Cython's pure-Python mode. It runs only when compiled, and trusts the arrays it is given.
"""

import cython
from cython.cimports.canon_fst.fst.structs import Arc, State
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from canon_fst.ocr.letters import SMALL_E
from canon_fst.text import alphabet

# `source` and `result` point to strings that end in 0: modern and historical, or printed and read.
Substitution = cython.struct(
    cost=cython.float, source=cython.int, result=cython.int, number=cython.int, anchors=cython.int
)
# `owed` points to the letters that a pattern has yet to print. The last five fields are the latest move.
Hypothesis = cython.struct(
    digest=cython.ulonglong,
    cost=cython.float,
    state=cython.int,
    owed=cython.int,
    flags=cython.short,
    letters=cython.short,
    edits=cython.int,
    parent=cython.int,
    position=cython.int,
    confusion=cython.int,
    pattern=cython.int,
    pattern_offset=cython.int,
)

# A path's flags. AT_START and AT_END are also a pattern's anchors.
AT_START = cython.declare(cython.int, 1)
AT_END = cython.declare(cython.int, 2)
CAPITAL = cython.declare(cython.int, 4)
COMPOUND = cython.declare(cython.int, 8)
NEEDS_SPACE = cython.declare(cython.int, 16)
HAS_WORD = cython.declare(cython.int, 32)
# Moves that are no confusion.
COPIED = cython.declare(cython.int, -1)
LINKED = cython.declare(cython.int, -2)
NOTHING = cython.declare(cython.int, -3)

# The lexicon's roles and some signs, as labels.
LOWER = cython.declare(cython.int, ord(alphabet.LOWER))
UPPER = cython.declare(cython.int, ord(alphabet.UPPER))
LOWER_HEAD = cython.declare(cython.int, ord(alphabet.LOWER_HEAD))
UPPER_HEAD = cython.declare(cython.int, ord(alphabet.UPPER_HEAD))
LINK = cython.declare(cython.int, ord(alphabet.LINK))
SUFFIX = cython.declare(cython.int, ord(alphabet.SUFFIX))
SPACE = cython.declare(cython.int, ord(" "))
HYPHEN = cython.declare(cython.int, ord("-"))
UMLAUT_E = cython.declare(cython.int, ord(SMALL_E))

# A capital on a word that has none, a noun without one, a word of one letter, no space after a mark.
CAPITAL_COST = cython.declare(cython.float, 2.5)
SMALL_NOUN_COST = cython.declare(cython.float, 4.0)
ONE_LETTER_COST = cython.declare(cython.float, 4.0)
NO_SPACE_COST = cython.declare(cython.float, 3.0)
LINK_COST = cython.declare(cython.float, 1.0)
SYMBOLS = cython.declare(cython.int, alphabet.FIRST_ENTRY)


@cython.final
@cython.cclass
class Beam:
    """`letters` are those of words, and `marks` has the cost of each sign that can stand between words.

    `confusions` are pairs of printed and read, and `patterns` pairs of modern and historical.
    """

    buffer: cython.const[cython.uchar][::1]
    states: cython.pointer(State)
    arcs: cython.pointer(Arc)
    start: cython.int
    strings: vector[cython.int]
    # By symbol: its small letter or 0, its cost as a mark, and its row in the two tables of rules.
    small: vector[cython.int]
    mark_costs: vector[cython.float]
    rows: vector[cython.int]
    confusions: vector[Substitution]
    patterns: vector[Substitution]
    # By the first symbol of the result, cheapest first. Row 0 has the rules whose result is empty.
    confusion_rows: vector[vector[Substitution]]
    pattern_rows: vector[vector[Substitution]]
    printed: list
    sides: list

    token: vector[cython.int]
    beam: cython.float
    width: cython.int
    cutoff: cython.float
    most_edits: cython.int
    kept: vector[Hypothesis]
    waiting: vector[vector[Hypothesis]]
    limits: vector[cython.float]
    order: vector[pair[cython.float, cython.int]]

    def __init__(self, layout: tuple, letters: str, marks: dict, confusions: list, patterns: list) -> None:
        self.buffer, count, self.start, _ = layout
        self.states = cython.cast(cython.pointer(State), cython.address(self.buffer[0]))
        self.arcs = cython.cast(cython.pointer(Arc), self.states + cython.cast(cython.int, count + 1))
        self.small.assign(SYMBOLS, 0)
        self.mark_costs.assign(SYMBOLS, INFINITY)
        self.rows.assign(SYMBOLS, 1)
        self.strings.push_back(0)
        for letter in letters:
            self.small[ord(letter)] = ord(letter.lower())
        for mark, cost in marks.items():
            self.mark_costs[ord(mark)] = cost
        for row, symbol in enumerate([*letters, *marks], 2):
            self.rows[ord(symbol)] = row
        self.confusion_rows.resize(len(letters) + len(marks) + 2)
        self.pattern_rows.resize(self.confusion_rows.size())
        for number, (printed, read) in enumerate(confusions):
            self.confusions.push_back(Substitution(0, self.store(printed), self.store(read), number, 0))
        self.printed = [printed for printed, _ in confusions]
        self.sides = [(modern.strip("^$"), historical.strip("^$")) for modern, historical in patterns]
        for number, (modern, historical) in enumerate(self.sides):
            anchors = AT_START * patterns[number][0].startswith("^") + AT_END * patterns[number][0].endswith(
                "$"
            )
            self.patterns.push_back(
                Substitution(0, self.store(modern), self.store(historical), number, anchors)
            )

    @cython.cfunc
    def store(self, text: str) -> cython.int:
        first: cython.int = self.strings.size()
        character: cython.Py_UCS4
        for character in text:
            self.strings.push_back(min(ord(character), SYMBOLS - 1))
        self.strings.push_back(0)
        return first

    def set_costs(self, confusions: list, patterns: list) -> None:
        self.arrange(cython.address(self.confusions), confusions, cython.address(self.confusion_rows))
        self.arrange(cython.address(self.patterns), patterns, cython.address(self.pattern_rows))

    @cython.cfunc
    def arrange(
        self,
        rules: cython.pointer(vector[Substitution]),
        costs: list,
        rows: cython.pointer(vector[vector[Substitution]]),
    ) -> cython.void:
        index: cython.int
        for index in range(cython.cast(cython.int, rows.size())):
            rows[0][index].clear()
        for index in sorted(range(len(costs)), key=costs.__getitem__):
            rules[0][index].cost = costs[index]
            first: cython.int = self.strings[rules[0][index].result]
            rows[0][self.rows[first] if first else 0].push_back(rules[0][index])

    def readings(
        self,
        token: str,
        count: cython.int,
        most_edits: cython.int,
        cutoff: cython.float,
        beam: cython.float,
        width: cython.int,
    ) -> list:
        """The `count` cheapest printed forms that cost at most `cutoff`, cheapest first.

        Each is (printed, modern, confusions, patterns, the cost of its words and marks). `modern` is in
        lower case, with `+` in compounds. The traces are pairs of a rule's number and its position, in
        `token` and in `modern` without the `+`. At each letter, at most `width` paths go on, all
        within `beam` of the best.
        """
        character: cython.Py_UCS4
        position: cython.int
        self.token.clear()
        for character in token:
            self.token.push_back(min(ord(character), SYMBOLS - 1))
        self.token.push_back(0)
        length: cython.int = len(token)
        self.most_edits, self.cutoff, self.beam, self.width = most_edits, cutoff, beam, width
        self.kept.clear()
        self.limits.assign(length + 2, cutoff)
        if cython.cast(cython.int, self.waiting.size()) < length + 2:
            self.waiting.resize(length + 2)
        self.waiting[0].push_back(Hypothesis(0, 0, self.start, 0, 0, 0, 0, -1, 0, NOTHING, -1, 0))
        first: cython.int = 0
        for position in range(length + 1):
            first = self.kept.size()
            self.admit(position, width)
            self.stay(first, position)
            if position < length:
                self.advance(first, position)
        return self.finish(first, length + 1, count)

    @cython.cfunc
    def admit(self, position: cython.int, width: cython.int) -> cython.void:
        """Keep the cheapest distinct paths that wait at a position."""
        paths: cython.pointer(vector[Hypothesis]) = cython.address(self.waiting[position])
        index: cython.int
        self.order.clear()
        for index in range(cython.cast(cython.int, paths.size())):
            if paths[0][index].cost <= self.limits[position]:
                self.order.push_back(pair[cython.float, cython.int](paths[0][index].cost, index))
        sort(self.order.begin(), self.order.end())
        first: cython.int = self.kept.size()
        for entry in self.order:
            path: cython.pointer(Hypothesis) = cython.address(paths[0][entry.second])
            for index in range(first, cython.cast(cython.int, self.kept.size())):
                other: cython.pointer(Hypothesis) = cython.address(self.kept[index])
                if (
                    other.digest == path.digest
                    and other.state == path.state
                    and other.owed == path.owed
                    and other.flags == path.flags
                ):
                    break
            else:
                self.kept.push_back(path[0])
                if cython.cast(cython.int, self.kept.size()) - first == width:
                    self.limits[position] = path.cost
                    break
        paths.clear()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def successor(self, index: cython.int, position: cython.int, confusion: cython.int) -> Hypothesis:
        path: Hypothesis = self.kept[index]
        path.parent, path.position, path.confusion, path.pattern = index, position, confusion, -1
        return path

    @cython.cfunc
    def stay(self, first: cython.int, position: cython.int) -> cython.void:
        """The moves that read nothing: a compound's joint, or a letter that spelling or OCR lacks."""
        index: cython.int
        path: Hypothesis
        self.link(first, position)
        later: cython.int = self.kept.size()
        for index in range(first, later):
            if self.kept[index].letters and not self.kept[index].owed:
                self.apply_patterns(
                    self.successor(index, position, NOTHING), 0, self.strings.data(), 0, position
                )
            if self.kept[index].edits < self.most_edits:
                for rule in self.confusion_rows[0]:
                    path = self.successor(index, position, rule.number)
                    path.cost += rule.cost
                    path.edits += 1
                    if path.cost > self.limits[position]:
                        break
                    self.feed(path, self.strings.data() + rule.source, 0, position)
        self.admit(position, self.width // 2 + 1)
        self.link(later, position)

    @cython.cfunc
    def link(self, first: cython.int, position: cython.int) -> cython.void:
        index: cython.int
        for index in range(first, cython.cast(cython.int, self.kept.size())):
            if not self.kept[index].owed and not self.kept[index].flags & AT_END:
                self.join(self.successor(index, position, LINKED), LINK, position)
                self.join(self.successor(index, position, LINKED), SUFFIX, position)

    @cython.cfunc
    def join(self, path: Hypothesis, role: cython.int, position: cython.int) -> cython.void:
        """A suffix counts as a member of a compound. Its key begins with its role."""
        if self.follow(cython.address(path), role):
            path.cost += self.states[path.state].final + LINK_COST
            path.state = self.start
            path.flags |= COMPOUND
            if (role == LINK or self.follow(cython.address(path), role)) and path.cost <= self.limits[
                position
            ]:
                self.kept.push_back(path)

    @cython.cfunc
    def advance(self, first: cython.int, position: cython.int) -> cython.void:
        index: cython.int
        copied = cython.declare(cython.int[2])
        copied[0], copied[1] = self.token[position], 0
        for index in range(first, cython.cast(cython.int, self.kept.size())):
            self.feed(self.successor(index, position, COPIED), copied, 0, position + 1)
        if not self.most_edits:
            return
        rules: cython.pointer(vector[Substitution]) = cython.address(
            self.confusion_rows[self.rows[copied[0]]]
        )
        lowest: cython.float = (
            self.kept[first].cost if first < cython.cast(cython.int, self.kept.size()) else INFINITY
        )
        # A mark before or after the word may well be printed there. The small e of an umlaut is no such mark.
        is_outer_mark: cython.bint = (
            not self.small[copied[0]]
            and copied[0] != UMLAUT_E
            and not (position and self.token[position + 1])
        )
        for rule in rules[0]:
            if lowest + rule.cost > self.cutoff:
                break
            end: cython.int = position
            read: cython.pointer(cython.int) = self.strings.data() + rule.result
            while read[0] and read[0] == self.token[end]:
                read, end = read + 1, end + 1
            if (
                read[0]
                or lowest + rule.cost > self.limits[end]
                or (is_outer_mark and not self.strings[rule.source])
            ):
                continue
            for index in range(first, cython.cast(cython.int, self.kept.size())):
                if (
                    self.kept[index].cost + rule.cost <= self.limits[end]
                    and self.kept[index].edits < self.most_edits
                ):
                    path: Hypothesis = self.successor(index, position, rule.number)
                    path.cost += rule.cost
                    path.edits += 1
                    self.feed(path, self.strings.data() + rule.source, 0, end)

    @cython.cfunc
    def feed(
        self, path: Hypothesis, printed: cython.pointer(cython.int), offset: cython.int, end: cython.int
    ) -> cython.void:
        """Take `path` through the printed symbols from `offset` on, and let it wait at `end`."""
        if path.cost > self.limits[end]:
            return
        symbol: cython.int = printed[offset]
        if not symbol:
            self.limits[end] = min(self.limits[end], path.cost + self.beam)
            self.waiting[end].push_back(path)
            return
        letter: cython.int = self.small[symbol]
        path.digest = path.digest * 1_000_003 + symbol
        if path.owed:
            if symbol == self.strings[path.owed]:
                path.owed = path.owed + 1 if self.strings[path.owed + 1] else 0
                path.letters += 1
                self.feed(path, printed, offset + 1, end)
            return
        if letter and not path.flags & AT_END and (letter == symbol or not path.letters):
            word: Hypothesis = path
            if letter != symbol:
                word.flags |= CAPITAL
            if word.flags & NEEDS_SPACE:
                word.flags &= ~NEEDS_SPACE
                word.cost += NO_SPACE_COST
            if word.pattern < 0:
                self.apply_patterns(word, letter, printed, offset, end)
            if self.follow(cython.address(word), letter):
                word.letters += 1
                self.feed(word, printed, offset + 1, end)
        # A confusion brings a mark only after a word, and a space only between two.
        if path.confusion >= 0 and (
            not path.letters or (symbol == SPACE and not self.small[self.token[end]])
        ):
            return
        if self.mark_costs[symbol] < INFINITY and self.end_word(cython.address(path), symbol == HYPHEN):
            path.cost += self.mark_costs[symbol]
            path.flags &= HAS_WORD
            if path.flags and symbol != SPACE and symbol != HYPHEN:
                path.flags |= NEEDS_SPACE
            self.feed(path, printed, offset + 1, end)

    @cython.cfunc
    def apply_patterns(
        self,
        source: Hypothesis,
        letter: cython.int,
        printed: cython.pointer(cython.int),
        offset: cython.int,
        end: cython.int,
    ) -> cython.void:
        """Those whose historical side begins with `letter`, or is empty if that is 0."""
        rules: cython.pointer(vector[Substitution]) = cython.address(
            self.pattern_rows[self.rows[letter] if letter else 0]
        )
        for rule in rules[0]:
            if source.cost + rule.cost > self.limits[end]:
                break
            if rule.anchors & AT_START and source.letters:
                continue
            path: Hypothesis = source
            modern: cython.pointer(cython.int) = self.strings.data() + rule.source
            while modern[0] and self.follow(cython.address(path), modern[0]):
                modern += 1
            if not modern[0]:
                path.cost += rule.cost
                path.pattern, path.pattern_offset = rule.number, offset
                path.flags |= rule.anchors & AT_END
                if letter:
                    path.letters += 1
                    path.owed = rule.result + 1 if self.strings[rule.result + 1] else 0
                self.feed(path, printed, offset + (letter != 0), end)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def follow(self, path: cython.pointer(Hypothesis), label: cython.int) -> cython.bint:
        state: cython.pointer(State) = self.states + path.state
        if not (state.upcoming >> (cython.cast(cython.uint, label) % 63)) & 1:
            return False
        arc: cython.pointer(Arc) = self.arcs + state.first_arc
        end: cython.pointer(Arc) = self.arcs + state[1].first_arc
        while end - arc > 8 and arc[6].ilabel <= label:
            arc += 6
        while arc < end and arc.ilabel < label:
            arc += 1
        if arc == end or arc.ilabel != label:
            return False
        path.cost += arc.cost
        path.state = arc.target
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def role_cost(self, path: Hypothesis, role: cython.int) -> cython.float:
        return (
            path.cost + self.states[path.state].final if self.follow(cython.address(path), role) else INFINITY
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def end_word(self, path: cython.pointer(Hypothesis), has_hyphen: cython.bint) -> cython.bint:
        if not path.letters:
            return True
        lower: cython.float = self.role_cost(path[0], LOWER_HEAD if path.flags & COMPOUND else LOWER)
        upper: cython.float = self.role_cost(path[0], UPPER_HEAD if path.flags & COMPOUND else UPPER)
        linked: cython.float = self.role_cost(path[0], LINK) if has_hyphen else INFINITY
        if path.flags & CAPITAL:
            path.cost = min(upper, lower + CAPITAL_COST, linked)
        else:
            path.cost = min(lower, upper + SMALL_NOUN_COST, linked + SMALL_NOUN_COST)
        if path.letters == 1:
            path.cost += ONE_LETTER_COST
        path.state, path.letters, path.flags = self.start, 0, HAS_WORD
        return path.cost < INFINITY

    @cython.cfunc
    def finish(self, first: cython.int, end: cython.int, count: cython.int) -> list:
        index: cython.int
        for index in range(first, cython.cast(cython.int, self.kept.size())):
            path: Hypothesis = self.successor(index, end, NOTHING)
            if not path.owed and self.end_word(cython.address(path), False) and path.flags & HAS_WORD:
                self.limits[end] = min(self.limits[end], path.cost + self.beam)
                self.waiting[end].push_back(path)
        first = self.kept.size()
        self.admit(end, count)
        results: list = []
        for index in range(first, cython.cast(cython.int, self.kept.size())):
            results.append(self.describe(index))
        return results

    @cython.cfunc
    def describe(self, index: cython.int) -> tuple:
        moves = cython.declare(vector[Hypothesis])
        cost: cython.double = self.kept[index].cost
        while index >= 0:
            moves.push_back(self.kept[index])
            index = self.kept[index].parent
        printed: str = ""
        confusions: list = []
        # Where the modern word differs from the printed one: at a pattern, or at a joint (-1).
        places: list = []
        for index in range(cython.cast(cython.int, moves.size()) - 1, -1, -1):
            move: Hypothesis = moves[index]
            if move.pattern >= 0:
                places.append((len(printed) + move.pattern_offset, move.pattern))
                cost -= self.patterns[move.pattern].cost
            if move.confusion == LINKED:
                places.append((len(printed), -1))
            elif move.confusion == COPIED:
                printed += chr(self.token[move.position])
            elif move.confusion >= 0:
                printed += self.printed[move.confusion]
                confusions.append((move.confusion, move.position))
                cost -= self.confusions[move.confusion].cost
        lower: str = printed.lower()
        modern: str = ""
        patterns: list = []
        done: cython.int = 0
        for place, pattern in places:
            modern += lower[done:place]
            done = place
            if pattern < 0:
                modern += "+"
            else:
                patterns.append((pattern, len(modern) - modern.count("+")))
                modern += self.sides[pattern][0]
                done += len(self.sides[pattern][1])
        return printed, modern + lower[done:], tuple(confusions), tuple(patterns), cost
