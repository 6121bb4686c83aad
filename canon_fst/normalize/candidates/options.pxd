cimport cython


@cython.final
@cython.no_gc
cdef class Option:
    cdef readonly double score
    cdef readonly str source, key
    cdef readonly object entry
    cdef readonly bint adds_ending


@cython.final
@cython.no_gc
cdef class Analysis:
    cdef readonly object first
    cdef readonly Py_hash_t key_hash, best_hash
    cdef readonly bint is_ambiguous, is_article, is_upper, may_recase
    cdef public bint is_foreign, is_watched, looks_adjective
    cdef public double foreign_odds
    cdef public object coverage, column
    cdef readonly tuple options, candidates
    cdef readonly str word, key, case, best
