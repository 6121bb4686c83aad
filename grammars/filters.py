"""Appendix A.5.8: what stands between an editor and the lexicon."""

import pynini

from canon_fst.fst.strings import Fst, add_path
from canon_fst.text.alphabet import (
    ANY_CASE,
    LETTERS,
    LINK,
    LOWER,
    LOWER_HEAD,
    SPLIT,
    SUFFIX,
    UPPER,
    UPPER_HEAD,
)

CASE_CHANGE_COST = 1.0


def word_filter(*, compounds: bool = True) -> Fst:
    """Turns the input's case symbol into a lexicon role, and may cut the word into members and suffixes.

    `haustürU` → `haustürU`, `haus+türV`, and at a cost `haustürL`, `haus+türM`. `türlichL` → `tür==lichM`.
    """
    fst = pynini.Fst()
    whole, compound, end = (fst.add_state() for _ in range(3))
    fst.set_start(whole).set_final(end)
    for state, lower, upper in ((whole, LOWER, UPPER), (compound, LOWER_HEAD, UPPER_HEAD)):
        for letter in LETTERS:
            add_path(fst, state, state, letter, letter)
        if compounds:
            add_path(fst, state, compound, "", LINK)
            add_path(fst, state, compound, "", 2 * SUFFIX)
        for case, same, other in ((LOWER, lower, upper), (UPPER, upper, lower)):
            add_path(fst, state, end, case, same)
            add_path(fst, state, end, case, other, CASE_CHANGE_COST)
            add_path(fst, state, end, ANY_CASE, same)
    add_path(fst, whole, whole, SPLIT, SPLIT)
    return fst.connect().arcsort()
