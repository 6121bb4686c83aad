"""OpenFst's binary forms as NumPy arrays. Through Python, a large FST takes microseconds for each arc."""

import struct
from typing import Any

import numpy as np
import pywrapfst

from canon_fst.errors import CanonError

OPENFST_ARC = np.dtype([("ilabel", "i4"), ("olabel", "i4"), ("cost", "f4"), ("target", "i4")])
_CONST_STATE = np.dtype([("final", "f4"), ("first_arc", "u4"), ("arcs", "u4"), ("epsilons", "u4", 2)])
_VECTOR_STATE = np.dtype([("final", "f4"), ("arcs", "i8")])
# A header has a magic number and the names of the FST's and the arcs' types, each after its length.
_MAGIC = 2125659606
_VECTOR_OPENING = struct.pack("=ii6si8s", _MAGIC, 6, b"vector", 8, b"standard")
_CONST_OPENING = struct.pack("=ii5si8s", _MAGIC, 5, b"const", 8, b"standard")
# Then come version, flags, properties, start state, number of states and number of arcs.
_HEADER = struct.Struct("=iiQqqq")
_VECTOR_VERSION, _EXPANDED_AND_MUTABLE, _IS_ALIGNED = 2, 3, 4


def to_arrays(fst: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each state's final cost, each arc's source state, and the arcs in the order of their sources."""
    data = pywrapfst.convert(fst, "const").write_to_string()
    _, flags, _, _, state_count, arc_count = _HEADER.unpack_from(data, len(_CONST_OPENING))
    if not data.startswith(_CONST_OPENING) or flags & _IS_ALIGNED:
        raise CanonError("OpenFst has written an FST in a form that this release cannot read")
    # Counted from the end, since symbol tables may follow the header.
    arcs_begin = len(data) - arc_count * OPENFST_ARC.itemsize
    states = np.frombuffer(data, _CONST_STATE, state_count, arcs_begin - state_count * _CONST_STATE.itemsize)
    sources = np.repeat(np.arange(state_count, dtype=np.int32), states["arcs"])
    return states["final"], sources, np.frombuffer(data, OPENFST_ARC, arc_count, arcs_begin)


def from_arrays(finals: np.ndarray, sources: np.ndarray, arcs: np.ndarray) -> bytes:
    """The reverse of `to_arrays`, for `Fst.read_from_string`. State 0 is the start."""
    states = np.zeros(len(finals), _VECTOR_STATE)
    states["final"], states["arcs"] = finals, np.bincount(sources, minlength=len(finals))
    # Each state is followed by its arcs.
    sizes = np.column_stack([np.full(len(states), states.itemsize), states["arcs"] * OPENFST_ARC.itemsize])
    is_state = np.repeat(np.tile([True, False], len(states)), sizes.ravel())
    body = np.empty(len(is_state), np.uint8)
    body[is_state], body[~is_state] = states.view(np.uint8), arcs.view(np.uint8)
    header = _HEADER.pack(_VECTOR_VERSION, 0, _EXPANDED_AND_MUTABLE, 0, len(states), len(arcs))
    return _VECTOR_OPENING + header + body.tobytes()
