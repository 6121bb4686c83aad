cimport cython

from canon_fst.model.weights cimport Tally


@cython.final
cdef class Proposal(Tally):
    cdef readonly str key, members, source
    cdef readonly object entry
    cdef public double path_cost
    cdef public bint is_remembered


cpdef add_found(Proposal proposal, str key, str case, object entry, double cost, double rarity)
cpdef add_unknown(Proposal proposal, str word, str case, double german, double foreign, double seen)
cpdef add_coverage(Tally tally, str key, str case, Proposal best)
