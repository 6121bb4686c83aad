cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class TextBuilder:
    cdef vector[Py_UCS4] _signs
    cdef Py_ssize_t _length
    cpdef void add(self, str text, Py_ssize_t start=*, Py_ssize_t end=*)
    cpdef void add_number(self, size_t number)
    cpdef str text(self)
    cdef Py_UCS4* _room(self, Py_ssize_t count) except NULL
