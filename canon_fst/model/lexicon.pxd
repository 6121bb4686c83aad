cimport cython

from canon_fst.fst.kbest cimport Machine


@cython.final
@cython.no_gc
cdef class Entry:
    cdef Py_hash_t _hash
    cdef readonly bint is_word, is_only_seen, is_article, is_function_word, is_mostly_noun
    cdef readonly double capital_share
    cdef readonly object kind
    cdef readonly tuple tags
    cdef readonly str tag
    cdef readonly Py_ssize_t number


@cython.final
cdef class Lexicon:
    cdef readonly Machine machine
    cdef list _lines, _entries
    cpdef tuple look_up(self, str key)
    cpdef Entry entry(self, Py_ssize_t number)
