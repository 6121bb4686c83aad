cimport cython

from canon_fst.model.lexicon cimport Entry
from canon_fst.model.weights cimport Tally


@cython.final
cdef class Proposal(Tally):
    cdef readonly str key, members
    cdef public str source
    cdef readonly Entry entry
    cdef public double path_cost, pair_gap
    cdef public bint is_remembered, adds_ending, has_entry


cpdef add_found(Proposal proposal, str key, str case, Entry entry, double cost, double rarity)
cpdef add_unknown(Proposal proposal, str word, str case, double german, double foreign, double seen)
cpdef add_pair_gap(Proposal proposal, str name, double gap)
cpdef add_leaving(Tally tally, str case, Entry printed, double rarity)
cpdef add_change(Proposal proposal, str key, str case, Entry printed, double rarity)
cpdef add_strange(Proposal proposal, str case, Entry printed, double as_name, double as_foreign, double listed)
cpdef add_respelt(Proposal proposal, str key, str case, double cost)
cpdef add_coverage(Tally tally, str key, str case, Proposal best)
