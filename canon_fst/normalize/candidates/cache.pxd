cimport cython

from canon_fst.normalize.candidates.options cimport Analysis


@cython.final
@cython.no_gc
cdef class Cached:
    cdef readonly bint is_small, is_capitalized
    cdef public object verdict
    cdef readonly str token
    cdef str profile
    cdef Analysis analysis
    cdef dict others
