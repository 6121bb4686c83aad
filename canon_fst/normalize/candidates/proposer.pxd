cimport cython

from canon_fst.model.lexicon cimport Entry, Lexicon
from canon_fst.model.weights cimport Tally
from canon_fst.normalize.candidates.scoring cimport (
    Proposal, add_change, add_found, add_leaving, add_pair_gap, add_respelt, add_strange, add_unknown,
)


@cython.final
cdef class Proposer:
    cdef public object memory, is_training, letters, old_words, edition
    cdef public dict weights
    cdef readonly Lexicon lexicon
    cdef object _model, _identity, _levenshtein, _sounds
    cdef dict _searches
    cdef list _kept(self, str word, str key, str case, Entry entry, double cost, weights)
    cdef Proposal _found(self, str key, str case, str members, double cost, weights)


cdef str _without_seams(str members)
