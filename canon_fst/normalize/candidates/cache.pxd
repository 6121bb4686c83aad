cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from canon_fst.normalize.candidates.options cimport Analysis


@cython.final
@cython.no_gc
cdef class Cached:
    cdef Py_hash_t token_hash
    cdef readonly unsigned char is_small, is_capitalized
    cdef public unsigned char is_judged, is_old, is_known_old, is_alemannic
    cdef str profile
    cdef Analysis analysis
    cdef readonly str token
    cdef dict others


@cython.final
cdef class TokenCache:
    cdef public set watched
    cdef object _analyze
    cdef list _known
    cdef vector[PyObject*] _slots
    cdef Cached _find(self, str token)
    cdef Analysis _analysis(self, Cached cached, bint is_first, str profile)
