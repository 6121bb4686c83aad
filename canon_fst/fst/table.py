"""A hash table from 64-bit hashes to numbers that is emptied in constant time.

This is Cython's pure-Python mode. It runs only when compiled, and table.pxd has its types.
"""

import cython
from cython.cimports.canon_fst.fst.structs import Slot
from cython.cimports.libcpp.vector import vector

# An emptied table uses only this many slots again, so that it stays in the processor's cache.
_FIRST_SIZE = cython.declare(cython.size_t, 256)


class Table:
    def __init__(self) -> None:
        self.slots.resize(_FIRST_SIZE)
        self.generation = 0
        self.clear()

    def clear(self) -> cython.void:
        self.generation += 1
        self.mask, self.used = _FIRST_SIZE - 1, 0
        if self.generation == 0:
            self.slots.assign(_FIRST_SIZE, Slot(0, 0, 0))
            self.generation = 1

    def find(self, key: cython.ulonglong, default: cython.uint) -> cython.p_uint:
        """Where the key's number is kept, until the next call. A new key gets `default`."""
        if 2 * self.used > self.mask:
            self.grow()
        index: cython.size_t = key & self.mask
        while self.slots[index].generation == self.generation:
            if self.slots[index].key == key:
                return cython.address(self.slots[index].value)
            index = (index + 1) & self.mask
        self.slots[index] = Slot(key, default, self.generation)
        self.used += 1
        return cython.address(self.slots[index].value)

    def grow(self) -> cython.void:
        size: cython.size_t = self.mask + 1
        kept = cython.declare(vector[Slot])
        for index in range(size):
            if self.slots[index].generation == self.generation:
                kept.push_back(self.slots[index])
        self.clear()
        self.slots.resize(max(2 * size, self.slots.size()))
        self.mask = 2 * size - 1
        for slot in kept:
            self.find(slot.key, slot.value)
