"""Weighted optional rules to one editor transducer.

Each use of a rule is bracketed by a marker for its left context and one for its right context.
Two acceptors allow a marker only where its context holds, and then the markers are erased.
"""

from collections.abc import Iterable, Mapping, Sequence

import pynini

from canon_fst.fst.strings import Fst, add_path, any_of, any_string, text
from canon_fst.model.rules import Context, Rule
from canon_fst.text.alphabet import BOUNDARY, CASES, KEY_LETTERS, LETTERS

_FIRST_MARKER = 0xE000
_SYMBOLS = KEY_LETTERS + BOUNDARY + CASES


class EditorCompiler:
    """Compiles one rule set under any number of cost tables; the contexts are compiled once."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._left = _number((rule.left for rule in rules), _FIRST_MARKER)
        self._right = _number((rule.right for rule in rules), _FIRST_MARKER + len(self._left))
        self._markers = [*self._left.values(), *self._right.values()]
        before = _require_before(self._left, self._markers)
        # A right context is a left context of the reversed word. The case symbol is the right boundary.
        mirrored = {
            tuple(
                allowed | set(CASES) if BOUNDARY in allowed else allowed for allowed in context[::-1]
            ): marker
            for context, marker in self._right.items()
        }
        after = pynini.reverse(_require_before(mirrored, self._markers)).optimize()
        self._filters = [before.arcsort("olabel"), after.arcsort("olabel")]

    def compile(self, costs: Mapping[str, float]) -> Fst:
        """Maps boundary, key and case symbol to modern letters and the same case symbol."""
        editor = pynini.Fst()
        start, inside, end = (editor.add_state() for _ in range(3))
        editor.set_start(start).set_final(end)
        add_path(editor, start, inside, BOUNDARY, "")
        for letter in LETTERS:
            add_path(editor, inside, inside, letter, letter)
        for case in CASES:
            add_path(editor, inside, end, case, case)
        for rule in self._rules:
            left, right = self._left.get(rule.left, ""), self._right.get(rule.right, "")
            new = rule.new.ljust(len(rule.old), "\0")
            old = rule.old.ljust(len(new), "\0")
            cost = costs.get(rule.name, rule.cost)
            add_path(editor, inside, inside, left + old + right, "\0" * len(left) + new, cost)
        for contexts in self._filters:
            editor = pynini.compose(contexts, editor.arcsort("ilabel"))
        if self._markers:
            editor.relabel_pairs(ipairs=[(ord(marker), 0) for marker in self._markers])
        return shrink(editor.rmepsilon())


def shrink(fst: Fst) -> Fst:
    """Merge equivalent states without determinizing, which an ambiguous editor would not survive."""
    encoder = pynini.EncodeMapper(fst.arc_type(), encode_labels=True, encode_weights=True)
    return fst.encode(encoder).minimize(allow_nondet=True).decode(encoder)


def _number(contexts: Iterable[Context], first: int) -> dict[Context, str]:
    distinct = dict.fromkeys(context for context in contexts if context)
    return {context: chr(label) for label, context in enumerate(distinct, first)}


def _require_before(contexts: Mapping[Context, str], markers: Sequence[str]) -> Fst:
    """Accepts the strings in which each context's marker follows that context, other markers aside."""
    # After any string, `tracker` is in one state, whose marker arcs are those of the contexts that hold.
    endings = [text("")]
    for context, marker in contexts.items():
        ending = text("")
        for allowed in context:
            ending += any_of(allowed)
        endings.append(ending + text(marker))
    tracker = (any_string(_SYMBOLS) + pynini.union(*endings)).optimize()
    others = set(markers) - set(contexts.values())
    allowed_markers = pynini.Fst()
    allowed_markers.add_states(tracker.num_states())
    allowed_markers.set_start(tracker.start())
    for state in tracker.states():
        allowed_markers.set_final(state)
        for arc in tracker.arcs(state):
            target = state if arc.ilabel >= _FIRST_MARKER else arc.nextstate
            allowed_markers.add_arc(state, pynini.Arc(arc.ilabel, arc.ilabel, 0, target))
        for marker in sorted(others):
            add_path(allowed_markers, state, state, marker, marker)
    return allowed_markers.connect()
