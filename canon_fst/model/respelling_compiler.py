"""A joint n-gram model of old and modern letters as a transducer."""

import numpy as np
import pynini

from canon_fst.fst.strings import Fst, add_path
from canon_fst.model.ngram import BEGIN, END, UNKNOWN, NgramModel
from canon_fst.model.respelling import BECOMES

_LONGEST_OUTPUT = 3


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
