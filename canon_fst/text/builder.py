"""A long text from many short stretches of others, without making a string of each.

This is Cython's pure-Python mode. It runs only when compiled, and builder.pxd has its types.
"""

import cython
from cython.cimports.cpython.unicode import (
    PyUnicode_DATA,
    PyUnicode_FromKindAndData,
    PyUnicode_KIND,
    PyUnicode_READ,
)


class TextBuilder:
    def add(self, text: str, start: cython.Py_ssize_t = 0, end: cython.Py_ssize_t = -1) -> cython.void:
        """Add `text[start:end]`. Without `end`, that is the rest."""
        start, end = max(start, 0), len(text) if end < 0 else min(end, len(text))
        kind: cython.int = PyUnicode_KIND(text)
        data: cython.p_void = PyUnicode_DATA(text)
        signs: cython.pointer(cython.Py_UCS4) = self._room(max(end - start, 0))
        index: cython.Py_ssize_t
        for index in range(end - start):
            signs[index] = PyUnicode_READ(kind, data, start + index)

    def add_number(self, number: cython.size_t) -> cython.void:
        if number >= 10:
            self.add_number(number // 10)
        self._room(1)[0] = ord("0") + number % 10

    def text(self) -> str:
        return PyUnicode_FromKindAndData(cython.sizeof(cython.Py_UCS4), self._signs.data(), self._length)

    def _room(self, count: cython.Py_ssize_t) -> cython.pointer(cython.Py_UCS4):
        self._length += count
        if self._length >= cython.cast(cython.Py_ssize_t, self._signs.size()):
            self._signs.resize(self._length * 3 // 2 + 1024)
        return self._signs.data() + self._length - count
