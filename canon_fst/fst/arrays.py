"""FAR archives, and the flat arrays that are cached beside them.

Reading a large FST through Python takes seconds, so `name.far` gets a `name.far.arrays` that is
mapped into memory. The cache is derived data: one that is missing, damaged, of another version
or made from another archive is made again.
"""

import json
import math
import mmap
import struct
import sys
import tempfile
from collections.abc import Mapping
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
# These two are the structs of structs.pxd.
_STATE = struct.Struct("=Qif")
_ARC = struct.Struct("=iiif")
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
    upcoming, rows, epsilons = [], [], []
    arcs, negative = bytearray(), False
    for state in fst.states():
        final = _cost(fst.final(state))
        negative |= final < 0
        bits = _FINAL_BIT if final < math.inf else 0
        rows.append((len(arcs) // _ARC.size, final))
        for ilabel, cost, olabel, target in sorted(
            (arc.ilabel, _cost(arc.weight), arc.olabel, arc.nextstate) for arc in fst.arcs(state)
        ):
            if ilabel < 0 or not 0 <= olabel <= sys.maxunicode:
                raise CanonError(f"the labels {ilabel}:{olabel} are neither bytes nor code points")
            if cost == math.inf:
                continue
            if ilabel:
                bits |= 1 << ilabel % 63
            else:
                epsilons.append((state, target))
            negative |= cost < 0
            arcs += _ARC.pack(ilabel, olabel, target, cost)
        upcoming.append(bits)
    _spread(upcoming, epsilons)
    states = b"".join(_STATE.pack(bits, *row) for bits, row in zip(upcoming, rows, strict=True))
    sentinel = _STATE.pack(0, len(arcs) // _ARC.size, math.inf)
    return memoryview(states + sentinel + arcs), len(rows), fst.start(), negative


def arcs_of(layout: Layout, state: int) -> list[tuple[int, int, int, float]]:
    """Each arc's input label, output label, target and cost."""
    buffer, states, *_ = layout
    first, end = (_STATE.unpack_from(buffer, at * _STATE.size)[1] for at in (state, state + 1))
    arcs = buffer[(states + 1) * _STATE.size :]
    return list(_ARC.iter_unpack(arcs[first * _ARC.size : end * _ARC.size]))


def _cost(weight: Any) -> float:
    cost = float(weight)
    return 0.0 if -_ROUNDING < cost < 0 else cost


def _spread(upcoming: list[int], epsilons: list[tuple[int, int]]) -> None:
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
