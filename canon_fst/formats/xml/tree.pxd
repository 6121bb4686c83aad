cimport cython


@cython.final
cdef class Element:
    cdef public str name, namespace, prefix
    cdef public dict attributes
    cdef public Py_ssize_t start, content_start, content_end, end, index
    cdef public Element parent
    cdef public list children


@cython.final
cdef class Text:
    cdef public Element parent
    cdef public Py_ssize_t index, start, end
    cdef public bint is_cdata


@cython.final
cdef class Tree:
    cdef public object source
    cdef public dict entities
    cdef public Element top, current
    cdef public bint has_prolog
    cdef Py_ssize_t _depth

    cpdef open(self, Element element)
    cpdef close(self, Py_ssize_t content_end, Py_ssize_t end)
    cpdef add_text(self, Py_ssize_t start, Py_ssize_t end, bint is_cdata=*)


cdef class CheckedParser:
    cdef public object name, expat
    cdef public dict entities
    cdef object _first_line, _length, _expanded
    cdef bytes _data
    cdef dict _names
    cdef set _with_markup

    cpdef tuple split(self, str name)


@cython.final
cdef class _Parser(CheckedParser):
    cdef Tree _tree
    cdef str _text
    cdef bytes _bytes
    cdef Py_ssize_t _byte, _character, _markup_end

    cdef Py_ssize_t _reach_markup(self) except -1
    cdef Py_ssize_t _tag_end(self, Py_ssize_t start) except -1
