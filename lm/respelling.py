"""A joint n-gram model of old and modern letters (Bisani and Ney 2008), also as a transducer."""

import lzma
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pynini

from canon_fst.fst.strings import Fst, add_path
from canon_fst.model.ngram import BEGIN, END, UNKNOWN, NgramModel, estimate
from canon_fst.model.respelling import BECOMES, letter_pairs
from canon_fst.text.alphabet import LETTERS, SPLIT
from lexicon.labels import Mark, labelled_types

# Made by `python -m tools.count`: printed key, modern key, and the number of works before 1750 and after.
SPELLINGS_TABLE = Path(__file__).with_name("spellings.tsv.xz")

_ORDER, _PRUNE = 6, 1
# A spelling that only later books have is nearly always today's, and needs this many to teach anything.
_FEWEST_LATER_WORKS = 6
_LONGEST_OUTPUT = 3


def printed_spellings() -> Iterator[tuple[str, str, int, int]]:
    for key, modern, old, later in map(
        str.split, lzma.decompress(SPELLINGS_TABLE.read_bytes()).decode().splitlines()
    ):
        yield key, modern, int(old), int(later)


def pair_model() -> NgramModel:
    pairs = {
        key: modern for key, modern, old, later in printed_spellings() if old or later >= _FEWEST_LATER_WORKS
    }
    for key, _, ((mark, forms), *_) in labelled_types():
        pairs.pop(key, None)
        if mark is Mark.WORD:
            # The plainest of the right forms: with no ending added, and in one piece if it may be.
            keys = [form.lower().replace(" ", SPLIT) for form in forms]
            pairs[key] = min(keys, key=lambda modern: (modern[-1] != key[-1], SPLIT in modern))
    german = (pair for pair in sorted(pairs.items()) if set(pair[1]) <= set(LETTERS + SPLIT))
    return estimate((letter_pairs(*pair).split() for pair in german), _ORDER, _PRUNE)


def transducer(model: NgramModel) -> Fst:
    """A state is an n-gram that longer ones continue. An epsilon arc backs off to a shorter one."""
    fst = pynini.Fst()
    # By length and row, the state of an n-gram's longest ending that has one.
    states = [np.array([fst.add_state()])]
    for length, level in enumerate(model.levels, 1):
        below = states[-1][level.suffixes]
        states.append(below.copy())
        costs = np.maximum(-np.log(model.backoffs(length)), 0)
        for row in np.unique(model.levels[length].contexts) if length < len(model.levels) else ():
            states[-1][row] = state = fst.add_state()
            add_path(fst, state, int(below[row]), "", "", round(costs[row], 1))
    for length, level in enumerate(model.levels, 1):
        costs = -np.log(np.maximum(level.probabilities, 1e-30)).round(1)
        columns = states[length - 1][level.contexts], states[length], level.words, costs
        for source, target, word, cost in zip(*(column.tolist() for column in columns), strict=True):
            old, changes, new = (pair := model.vocabulary[word]).partition(BECOMES)
            if pair == END:
                fst.set_final(source, cost)
            elif pair not in (BEGIN, UNKNOWN) and len(new) <= _LONGEST_OUTPUT:
                add_path(fst, source, target, old, new if changes else old, cost)
    return fst.set_start(int(states[1][model.vocabulary.index(BEGIN)]))
