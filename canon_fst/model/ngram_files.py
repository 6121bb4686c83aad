"""An n-gram model as the two files that KenLM reads. Its Python package can write neither."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from canon_fst.io.files import write_atomically
from canon_fst.model.ngram import NgramModel

_NEVER = -99.0
_LINES_AT_ONCE = 100_000

# KenLM's probing format, as lm/binary_format.cc, lm/vocab.cc and lm/search_hashed.hh define it.
_MAGIC = b"mmap lm http://kheafield.com/code format version 5\n"
# The magic, then known numbers by which the reader checks the machine's byte order and sizes.
_SANITY = struct.pack("=56sfffII4xQ", _MAGIC, 0, 1, -0.5, 1, 0xFFFFFFFF, 1)
_PROBING, _PROBING_VERSION = 0, 0
_BUCKETS_PER_ENTRY = 1.25
_HASH_SO_FAR, _HASH_NEXT = np.uint64(8978948897894561157), np.uint64(17894857484156487943)
_WORD = np.dtype([("key", "u8"), ("number", "u4")])
_UNIGRAM = np.dtype([("probability", "f4"), ("backoff", "f4")])
_MIDDLE = np.dtype([("key", "u8"), ("probability", "f4"), ("backoff", "f4")])
_LONGEST = np.dtype([("key", "u8"), ("probability", "f4")])
# Scores are rounded to this step of log10, so that the file packs well.
_STEP = 1 / 64


def _logs(probabilities: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log10(probabilities), _NEVER)


def write_arpa(path: Path, model: NgramModel) -> None:
    with write_atomically(path) as stream:
        stream.writelines(piece.encode() for piece in _arpa(model))


def _arpa(model: NgramModel) -> Iterator[str]:
    yield "\\data\\\n"
    for length, level in enumerate(model.levels, 1):
        yield f"ngram {length}={len(level.words)}\n"
    vocabulary = np.array(model.vocabulary, object)
    for length, level in enumerate(model.levels, 1):
        yield f"\n\\{length}-grams:\n"
        backoffs = model.backoffs(length)
        for first in range(0, len(level.words), _LINES_AT_ONCE):
            rows = slice(first, first + _LINES_AT_ONCE)
            ngrams = zip(*(vocabulary[column] for column in model.columns(length, rows)), strict=True)
            scores = _logs(level.probabilities[rows]).tolist(), _logs(backoffs[rows]).tolist()
            yield "".join(
                f"{score:.5f}\t{ngram}\t{backoff:.5f}\n" if backoff else f"{score:.5f}\t{ngram}\n"
                for ngram, score, backoff in zip(map(" ".join, ngrams), *scores, strict=True)
            )
    yield "\n\\end\\\n"


def write_binary(path: Path, model: NgramModel) -> None:
    """KenLM maps this form into memory, and so opens it at once."""
    order = len(model.levels)
    words = np.zeros(len(model.vocabulary) - 1, _WORD)  # The unknown word has no entry.
    words["key"] = [murmur(word.encode()) for word in model.vocabulary[1:]]
    words["number"] = np.arange(1, len(model.vocabulary))
    with write_atomically(path) as stream:
        stream.write(binary_header(model, _PROBING, _PROBING_VERSION))
        stream.write(struct.pack("=II", _PROBING_VERSION, len(model.vocabulary)))
        stream.write(_hash_table(words, len(model.vocabulary)))
        for length in range(1, order + 1):
            entries = _entries(model, length)
            stream.write(_hash_table(entries, len(entries)) if length > 1 else entries.tobytes())
            stream.write(bytes(_UNIGRAM.itemsize * (length == 1)))
        stream.write("".join(word + "\0" for word in model.vocabulary).encode())


def binary_header(model: NgramModel, kind: int, version: int) -> bytes:
    order = len(model.levels)
    header = _SANITY + struct.pack("=B3xfi?3xI", order, _BUCKETS_PER_ENTRY, kind, True, version)
    header += struct.pack(f"={order}Q", *(len(level.words) for level in model.levels))
    return header + bytes(-len(header) % 8)


def rounded_scores(model: NgramModel, length: int) -> np.ndarray:
    """A row of log probabilities, and one of back-offs: minus zero where no longer n-gram goes on."""
    level = model.levels[length - 1]
    scores = np.full((2, len(level.words)), -0.0, np.float32)
    scores[0] = -np.abs(np.round(_logs(level.probabilities) / _STEP) * _STEP)
    if length < len(model.levels):
        contexts = model.levels[length].contexts
        scores[1, contexts] = (np.round(_logs(model.backoffs(length)) / _STEP) * _STEP + 0.0)[contexts]
    return scores


def _entries(model: NgramModel, length: int) -> np.ndarray:
    level, is_longest = model.levels[length - 1], length == len(model.levels)
    entries = np.zeros(len(level.words), _UNIGRAM if length == 1 else _LONGEST if is_longest else _MIDDLE)
    entries["probability"], backoffs = rounded_scores(model, length)
    if length > 1:
        *firsts, last = (column.astype(np.uint64) for column in model.columns(length))
        entries["key"] = last
        for words in reversed(firsts):
            entries["key"] = (entries["key"] * _HASH_SO_FAR) ^ ((words + np.uint64(1)) * _HASH_NEXT)
    if not is_longest:
        # A positive score tells the reader that longer n-grams go on to the left.
        suffixes = model.levels[length].suffixes
        entries["probability"][suffixes] = np.abs(entries["probability"][suffixes])
        entries["backoff"] = backoffs
    return entries


def _hash_table(entries: np.ndarray, room_for: int) -> bytes:
    """Linear probing; key 0 is an empty bucket."""
    size = max(room_for + 1, int(np.float32(_BUCKETS_PER_ENTRY) * np.float32(room_for)))
    table = np.zeros(size, entries.dtype)
    buckets = (entries["key"] % np.uint64(size)).astype(np.int64)
    while len(entries):
        wanted, firsts = np.unique(buckets, return_index=True)
        placed = firsts[table["key"][wanted] == 0]
        table[buckets[placed]] = entries[placed]
        entries, buckets = np.delete(entries, placed), (np.delete(buckets, placed) + 1) % size
    return table.tobytes()


def murmur(data: bytes) -> int:
    """MurmurHash64A with seed 0."""
    multiplier, shift, mask = 0xC6A4A7935BD1E995, 47, (1 << 64) - 1
    digest, whole = len(data) * multiplier & mask, len(data) // 8
    for block in struct.unpack_from(f"={whole}Q", data):
        block = block * multiplier & mask
        digest = (digest ^ (block ^ block >> shift) * multiplier) * multiplier & mask
    if rest := data[8 * whole :]:
        digest = (digest ^ int.from_bytes(rest, "little")) * multiplier & mask
    digest = (digest ^ digest >> shift) * multiplier & mask
    return digest ^ digest >> shift
