cimport cython
from libcpp.vector cimport vector

from canon_fst.fst.structs cimport Slot


@cython.final
cdef class Table:
    cdef vector[Slot] slots
    cdef size_t mask, used
    cdef unsigned int generation
    cdef void clear(self) noexcept
    cdef unsigned int* find(self, unsigned long long key, unsigned int default) except NULL
    cdef void grow(self) except *
