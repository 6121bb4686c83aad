"""Weighted words to the lexicon acceptor and its entry table."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import NamedTuple

import pynini

from canon_fst.fst.strings import Fst, add_path, word_list
from canon_fst.model.lexicon import ENTRY_SURCHARGE, Entry
from canon_fst.text.alphabet import FINAL_ROLES, FIRST_ENTRY, KEY_LETTERS, SUFFIX

# Coarse costs let words share their endings in the minimal acceptor.
COST_STEP = 0.5


class Word(NamedTuple):
    key: str
    cost: float
    entry: Entry | None
    """None for a key that only begins compounds."""
    roles: Mapping[str, float]
    """What each role that the word can take costs on top of `cost`."""


def compile_lexicon(words: Iterable[Word]) -> tuple[Fst, list[Entry]]:
    """The acceptor reads any number of keys, each followed by a role. Final roles do not reach its output.

    `words` must come sorted by key. Weights are pushed towards the start, which gives the search a
    lower bound on what a prefix will cost.
    """
    # A word's roles and entry travel as one label until the acceptor is small.
    bundles: dict[tuple[Entry | None, tuple[tuple[str, float], ...]], str] = {}

    def labelled(word: Word) -> tuple[str, float]:
        roles = tuple((role, _coarse(cost)) for role, cost in sorted(word.roles.items()))
        label = bundles.setdefault((word.entry, roles), chr(FIRST_ENTRY + len(bundles)))
        return word.key + label, _coarse(word.cost)

    # One prefix tree for each first letter keeps the peak memory low.
    shards = [
        word_list(map(labelled, shard)).minimize() for _, shard in groupby(words, lambda word: word.key[0])
    ]
    entries = {entry: None for entry, _ in bundles if entry}
    entry_labels = {entry: chr(label) for label, entry in enumerate(entries, FIRST_ENTRY)}

    unbundle = pynini.Fst()
    inside, end = unbundle.add_state(), unbundle.add_state()
    unbundle.set_start(inside).set_final(end)
    for letter in KEY_LETTERS + SUFFIX:
        add_path(unbundle, inside, inside, letter, letter)
    for (entry, roles), label in bundles.items():
        for role, cost in roles:
            add_path(unbundle, inside, end, label, role, cost)
        if entry:
            add_path(unbundle, inside, end, label, entry_labels[entry], ENTRY_SURCHARGE)

    keys = pynini.union(*shards).rmepsilon()
    lexicon = pynini.compose(keys.arcsort("olabel"), unbundle.arcsort("ilabel")).project("output").minimize()
    lexicon.relabel_pairs(opairs=[(ord(role), 0) for role in FINAL_ROLES])
    # Pynini's closure would copy the acceptor.
    for state in [state for state in lexicon.states() if not lexicon.num_arcs(state)]:
        add_path(lexicon, state, lexicon.start(), "", "")
    return lexicon, list(entries)


def _coarse(cost: float) -> float:
    return round(cost / COST_STEP) * COST_STEP
