cdef class Tally:
    cdef dict weights
    cdef bint is_recording
    cdef readonly dict features
    cdef public double score
    cpdef add(self, str name, double value=*)
