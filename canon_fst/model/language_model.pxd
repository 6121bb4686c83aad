cimport cython
from libcpp.vector cimport vector

from canon_fst.fst.table cimport Table


@cython.final
cdef class LanguageModel:
    cdef readonly object transitions, end
    cdef object _model, _score, _new_state, _following
    cdef double _weight, _discount
    cdef list _states, _spellings
    cdef vector[double] _discounts
    cdef Table _state_numbers
    cdef dict _token_numbers
