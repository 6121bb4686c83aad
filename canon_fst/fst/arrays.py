"""FAR archives, and the flat arrays that are cached beside them.

OpenFst reads a whole FST into each process, which is slow for a large one, so `name.far` gets a
`name.far.arrays` that is mapped into memory. The cache is derived data: one that is missing, damaged, of
another version or made from another archive is made again.
"""

import json
import math
import mmap
import struct
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.io.files import quiet_stderr, write_atomically
from canon_fst.io.hashes import checksum

_MAGIC = b"canon-fst arrays"
_VERSION = 2
# Magic, version, the archive's checksum, the checksum of all that follows, the length of the index.
_HEADER = struct.Struct("=16sIIII")
# The structs of structs.pxd, for `struct` and for NumPy.
_STATE = struct.Struct("=Qif")
_ARC = struct.Struct("=iiif")
_STATE_FIELDS = [("upcoming", "u8"), ("first_arc", "i4"), ("final", "f4")]
_ARC_FIELDS = [("ilabel", "i4"), ("olabel", "i4"), ("target", "i4"), ("cost", "f4")]
_FINAL_BIT = 1 << 63
# Pushing weights leaves rounding errors just below zero.
_ROUNDING = 1e-4

# The arguments of kbest.Machine: buffer, number of states, start state, whether a cost is negative.
Layout = tuple[memoryview, int, int, bool]


def write_archive(path: Path, fsts: Mapping[str, Any]) -> None:
    """Write a FAR and its cache."""
    import pywrapfst

    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, path.name)
        writer = pywrapfst.FarWriter.create(str(draft))
        for name in sorted(fsts):
            writer[name] = pywrapfst.Fst.read_from_string(fsts[name].write_to_string())
        del writer  # It has no close().
        with write_atomically(path) as stream:
            stream.write(draft.read_bytes())
    read_archive(path)


def read_archive(path: Path) -> dict[str, Layout]:
    try:
        archive_checksum = checksum(path)
    except OSError as error:
        raise CanonError(f"{path}: cannot read: {error.strerror}") from None
    cache = path.with_name(path.name + ".arrays")
    with suppress(OSError, ValueError, struct.error), cache.open("rb") as stream:
        return _unpack(memoryview(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)), archive_checksum)
    packed = _pack(read_fsts(path), archive_checksum)
    # In a read-only folder the arrays live in memory alone.
    with suppress(CanonError), write_atomically(cache) as output:
        output.write(packed)
    return _unpack(memoryview(packed), archive_checksum)


def _unpack(packed: memoryview, archive_checksum: int) -> dict[str, Layout]:
    *found, index_length = _HEADER.unpack_from(packed)
    rest = packed[_HEADER.size :]
    if found != [_MAGIC, _VERSION, archive_checksum, checksum(rest)]:
        raise ValueError("stale cache")
    return {
        name: (rest[index_length + begin : index_length + end], states, start, negative)
        for name, (begin, end, states, start, negative) in json.loads(bytes(rest[:index_length])).items()
    }


def _pack(fsts: Mapping[str, Any], archive_checksum: int) -> bytes:
    body, index = bytearray(), {}
    for name, fst in fsts.items():
        buffer, states, start, negative = flatten(fst)
        index[name] = (len(body), len(body) + len(buffer), states, start, negative)
        body += buffer
    listing = json.dumps(index).encode()
    listing += b" " * (-len(listing) % _STATE.size)
    rest = listing + body
    return _HEADER.pack(_MAGIC, _VERSION, archive_checksum, checksum(rest), len(listing)) + rest


def flatten(fst: Any) -> Layout:
    """States, a sentinel state, then arcs sorted by input label and cost.

    Each state carries a bit set of what it can read next, even after input epsilons: bit
    `label % 63` for a label and bit 63 for the end of the input.
    """
    import numpy as np  # Here, since opening a model does not need it.

    from canon_fst.fst.binary import to_arrays

    finals, sources, given = to_arrays(fst)
    for arc in given[(given["ilabel"] < 0) | (given["olabel"] < 0) | (given["olabel"] > sys.maxunicode)][:1]:
        raise CanonError(f"the labels {arc['ilabel']}:{arc['olabel']} are neither bytes nor code points")
    finals, costs = (np.where((each > -_ROUNDING) & (each < 0), 0, each) for each in (finals, given["cost"]))
    places = sources.astype(np.int64) << 32 | given["ilabel"]
    if (places[1:] > places[:-1]).all():
        order = np.flatnonzero(costs != math.inf)
    else:
        order = np.lexsort((given["target"], given["olabel"], costs, places))
        order = order[costs[order] != math.inf]
    arcs, sources = np.zeros(len(order), _ARC_FIELDS), sources[order]
    for name in ("ilabel", "olabel", "target"):
        arcs[name] = given[name][order]
    arcs["cost"] = costs[order]

    upcoming = np.where(finals < math.inf, np.uint64(_FINAL_BIT), np.uint64(0))
    reads = arcs["ilabel"] != 0
    np.bitwise_or.at(upcoming, sources[reads], np.uint64(1) << (arcs["ilabel"][reads] % 63).astype(np.uint64))
    _spread(upcoming, zip(sources[~reads].tolist(), arcs["target"][~reads].tolist(), strict=True))
    states = np.zeros(len(finals) + 1, _STATE_FIELDS)
    states["upcoming"][:-1], states["final"] = upcoming, np.append(finals, math.inf)
    states["first_arc"][1:] = np.cumsum(np.bincount(sources, minlength=len(finals)))
    is_negative = bool((finals < 0).any() or (arcs["cost"] < 0).any())
    return memoryview(states.tobytes() + arcs.tobytes()), len(finals), fst.start(), is_negative


def arcs_of(layout: Layout, state: int) -> list[tuple[int, int, int, float]]:
    """Each arc's input label, output label, target and cost."""
    buffer, states, *_ = layout
    first, end = (_STATE.unpack_from(buffer, at * _STATE.size)[1] for at in (state, state + 1))
    arcs = buffer[(states + 1) * _STATE.size :]
    return list(_ARC.iter_unpack(arcs[first * _ARC.size : end * _ARC.size]))


def _spread(upcoming: Any, epsilons: Iterable[tuple[int, int]]) -> None:
    sources: dict[int, list[int]] = {}
    for source, target in epsilons:
        sources.setdefault(target, []).append(source)
    pending = list(sources)
    while pending:
        target = pending.pop()
        for source in sources.get(target, ()):
            if upcoming[target] & ~upcoming[source]:
                upcoming[source] |= upcoming[target]
                pending.append(source)


def read_fsts(path: Path) -> dict[str, Any]:
    import pywrapfst

    try:
        with quiet_stderr():
            reader = pywrapfst.FarReader.open(str(path))
            if reader.arc_type() != "standard":
                raise CanonError(f"{path}: has {reader.arc_type()} arcs, but the search needs tropical ones")
            fsts = dict(iter(reader))
            if reader.error():
                raise pywrapfst.FstIOError
    except pywrapfst.FstError:
        raise CanonError(f"{path}: not a FAR archive, or a damaged one") from None
    return fsts
