import math

import pynini
import pytest
from hypothesis import given
from hypothesis import strategies as st

from canon_fst.errors import CanonError
from canon_fst.fst.acceptors import word_acceptor
from canon_fst.fst.arrays import arcs_of, flatten
from canon_fst.fst.strings import word_list

words = st.builds(str.__add__, st.text("abß\U00010000", max_size=5), st.sampled_from("LU"))
costs = st.integers(-4, 8).map(lambda halves: halves / 2)


@given(st.dictionaries(words, costs, min_size=1, max_size=30))
def test_the_acceptor_is_openfsts_minimal_one(listed):
    assert pynini.isomorphic(word_acceptor(listed), word_list(sorted(listed.items())).minimize())


def machine(*arcs):
    fst = pynini.Fst()
    fst.add_states(2)
    for arc in arcs:
        fst.add_arc(0, pynini.Arc(*arc))
    return fst.set_start(0).set_final(1)


def test_flat_arcs_are_sorted_and_the_impossible_ones_are_left_out():
    fst = machine((98, 1, 2, 1), (97, 2, math.inf, 1), (98, 3, -1e-6, 0), (0, 4, 1, 1))
    symbols = pynini.SymbolTable()
    symbols.add_symbol("nothing")
    layout = flatten(fst.set_input_symbols(symbols))
    assert arcs_of(layout, 0) == [(0, 4, 1, 1), (98, 3, 0, 0), (98, 1, 1, 2)]
    assert layout[1:] == (2, 0, False)


def test_a_label_that_is_no_code_point_is_refused():
    with pytest.raises(CanonError, match="the labels 97:2000000 are neither"):
        flatten(machine((97, 2_000_000, 0, 1)))
