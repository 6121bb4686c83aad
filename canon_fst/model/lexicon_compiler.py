"""Weighted words to the lexicon acceptor and its entry table."""

import struct
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from canon_fst.fst.acceptors import ENDING, minimal_acceptor
from canon_fst.fst.strings import Fst, add_path
from canon_fst.model.lexicon import ENTRY_SURCHARGE, Entry
from canon_fst.text.alphabet import FINAL_ROLES, FIRST_ENTRY, KEY_LETTERS, SUFFIX

# Coarse costs let words share their endings in the minimal acceptor.
COST_STEP = 0.5
# As tuples, the millions of endings would take ten times the memory.
_ENDING = struct.Struct("=iif")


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
    keys: list[str] = []
    endings = bytearray()
    entry_labels: dict[Entry, int] = {}
    for key, cost, entry, roles in words:
        if entry:
            entry_label = entry_labels.setdefault(entry, FIRST_ENTRY + len(entry_labels))
        if key.strip(KEY_LETTERS + SUFFIX) or not (entry or roles):
            continue
        number, cost = len(keys), _coarse(cost)
        keys.append(key)
        for role, extra in roles.items():
            endings += _ENDING.pack(number, ord(role), cost + _coarse(extra))
        if entry:
            endings += _ENDING.pack(number, entry_label, cost + ENTRY_SURCHARGE)
    lexicon = minimal_acceptor(keys, np.frombuffer(endings, ENDING))
    lexicon.relabel_pairs(opairs=[(ord(role), 0) for role in FINAL_ROLES])
    # Pynini's closure would copy the acceptor.
    add_path(lexicon, lexicon.num_states() - 1, lexicon.start(), "", "")
    return lexicon, list(entry_labels)


@lru_cache(1000)
def _coarse(cost: float) -> float:
    return round(cost / COST_STEP) * COST_STEP
