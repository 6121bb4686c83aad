cimport cython

from canon_fst.model.lexicon cimport Entry


@cython.final
@cython.no_gc
cdef class Option:
    cdef readonly float score
    cdef readonly bint adds_ending
    cdef readonly double cost
    cdef readonly str text, source, key
    cdef readonly Entry entry


@cython.final
@cython.no_gc
cdef class Analysis:
    cdef readonly unsigned char is_ambiguous, is_article, is_upper, may_recase
    cdef public unsigned char is_foreign, is_watched, looks_adjective
    cdef public float foreign_odds, coverage
    cdef readonly Py_hash_t key_hash, best_hash, text_hash
    cdef public object column
    cdef readonly str text, word, key, case, best
    cdef readonly tuple options
    cdef tuple _candidates
