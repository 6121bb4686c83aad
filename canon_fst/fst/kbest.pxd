cimport cython

from canon_fst.fst.structs cimport Arrays


@cython.final
cdef class Machine:
    cdef Arrays arrays
    cdef bint has_negative_costs
    cdef object buffer
    cdef (int, double) follow(self, str text) noexcept
