"""The analyses of common words, made when the model is built and mapped into memory, so workers share them.

Only the default model has this table. It is built with the code that reads it, so it is no stored format.
It begins with a hash table of offsets, and each word's record follows:

    word, its entry, whether it is a telltale, number of analyses
    each analysis: profile and case, size of the rest, coverage, foreign odds, is foreign, number of options
    each option: score, entry, source, adds an ending, text (empty for the word), key (empty if implied)

This is Cython's pure-Python mode. It runs only when compiled, and trusts the file, whose checksum is known.
"""

import mmap
import struct
from array import array
from collections.abc import Mapping
from pathlib import Path

import cython
from cython.cimports.cpython.memoryview import PyMemoryView_GET_BUFFER
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.string import memcmp, memcpy

from canon_fst.model.lexicon import Entry, Lexicon
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.text.alphabet import CASES, PERIODS

FILE = "common.bin"
_SOURCES = ("lexicon", "compound", "rewrite", "entry", "phonetic", "unknown", "name", "foreign", "verbatim")
_VARIANTS = {
    period: {case: len(CASES) * row + column for column, case in enumerate(CASES)}
    for row, period in enumerate(PERIODS)
}
_BUCKETS_PER_WORD = 1.5
_FACTS_SIZE = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class CommonWords:
    _buffer: object
    _lexicon: Lexicon
    _buckets: cython.uint
    _start: cython.p_uchar
    # Where reading goes on.
    _at: cython.p_uchar

    def __init__(self, path: Path, lexicon: Lexicon) -> None:
        with path.open("rb") as stream:
            self._buffer = memoryview(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))
        self._start = cython.cast(cython.p_uchar, PyMemoryView_GET_BUFFER(self._buffer).buf)
        self._buckets, self._lexicon = cython.cast(cython.p_uint, self._start)[0], lexicon

    def analysis(self, word: str, key: str, case: str, profile: str) -> Analysis | None:
        variants: dict[str, int] = _VARIANTS.get(profile, {})
        if not variants or not self._find(word):
            return None
        wanted: cython.int = variants[case]
        self._at += _FACTS_SIZE
        for _ in range(self._byte()):
            variant, size = self._byte(), self._short()
            if variant == wanted:
                break
            self._at += size
        else:
            return None
        coverage, foreign_odds, is_foreign = self._float(), self._float(), self._byte()
        options = {}
        for _ in range(self._byte()):
            score, entry = self._float(), self._entry()
            source, adds_ending, text = _SOURCES[self._byte()], self._byte(), self._text() or word
            modern = self._text() or (key if text is word else text.lower())
            options[text] = Option(score, source, entry, modern, adds_ending)
        analysis = Analysis(options, word, key, case)
        analysis.coverage, analysis.foreign_odds, analysis.is_foreign = coverage, foreign_odds, is_foreign
        return analysis

    def facts(self, word: str) -> tuple[Entry | None, bool] | None:
        """A word's entry in the lexicon, and whether it is a telltale. None if the table lacks it."""
        return (self._entry(), self._byte() != 0) if self._find(word) else None

    @cython.cfunc
    def _find(self, word: str) -> cython.bint:
        """Go to what follows the word in its record."""
        encoded: bytes = word.encode("utf-8", "surrogatepass")
        offsets: cython.p_uint = cython.cast(cython.p_uint, self._start) + 1
        bucket: cython.uint = _bucket(encoded, self._buckets)
        while offsets[bucket]:
            self._at = self._start + offsets[bucket]
            if self._byte() == len(encoded) and not memcmp(
                self._at, cython.cast(cython.p_char, encoded), len(encoded)
            ):
                self._at += len(encoded)
                return True
            bucket = (bucket + 1) % self._buckets
        return False

    @cython.cfunc
    def _entry(self) -> Entry | None:
        number: cython.int = self._short()
        return self._lexicon.entry(number - 1) if number else None

    @cython.cfunc
    def _byte(self) -> cython.int:
        self._at += 1
        return (self._at - 1)[0]

    @cython.cfunc
    def _short(self) -> cython.int:
        number: cython.ushort = 0
        memcpy(cython.address(number), self._at, cython.sizeof(number))
        self._at += cython.sizeof(number)
        return number

    @cython.cfunc
    def _float(self) -> cython.float:
        number: cython.float = 0
        memcpy(cython.address(number), self._at, cython.sizeof(number))
        self._at += cython.sizeof(number)
        return number

    @cython.cfunc
    def _text(self) -> str:
        size: cython.int = self._byte()
        self._at += size
        return PyUnicode_DecodeUTF8(cython.cast(cython.p_char, self._at - size), size, cython.NULL)


@cython.cfunc
def _bucket(word: bytes, buckets: cython.uint) -> cython.uint:
    digest: cython.ulonglong = 0
    byte: cython.uchar
    for byte in word:
        digest = (digest + byte) * cython.cast(cython.ulonglong, 0x9E3779B97F4A7C15)
    return (digest >> 32) % buckets


def record(entry: Entry | None, is_telltale: bool, analyses: Mapping[tuple[str, str], Analysis]) -> bytes:
    """What follows a word. `analyses` are by profile and case."""
    packed = struct.pack("=H?B", _number(entry), is_telltale, len(analyses))
    analysis: Analysis
    option: Option
    for (profile, case), analysis in analyses.items():
        rest = struct.pack(
            "=ff?B", analysis.coverage, analysis.foreign_odds, analysis.is_foreign, len(analysis.options)
        )
        for option in analysis.options:
            text = option.text
            rest += struct.pack(
                "=fHB?",
                option.score,
                _number(option.entry),
                _SOURCES.index(option.source),
                option.adds_ending,
            )
            is_kept = text == analysis.word
            is_implied = option.key == (analysis.key if is_kept else text.lower())
            rest += _with_size("" if is_kept else text) + _with_size("" if is_implied else option.key)
        packed += struct.pack("=BH", _VARIANTS[profile][case], len(rest)) + rest
    return packed


def table(records: Mapping[str, bytes]) -> bytes:
    buckets = int(_BUCKETS_PER_WORD * len(records)) + 1
    offsets, body = array("I", [0] * buckets), bytearray()
    for word, rest in records.items():
        bucket = _bucket(word.encode(), buckets)
        while offsets[bucket]:
            bucket = (bucket + 1) % buckets
        offsets[bucket] = offsets.itemsize * (1 + buckets) + len(body)
        body += _with_size(word) + rest
    return struct.pack("=I", buckets) + offsets.tobytes() + body


def _number(entry: Entry | None) -> int:
    return 0 if entry is None else entry.number + 1


def _with_size(text: str) -> bytes:
    encoded = text.encode()
    return bytes([len(encoded)]) + encoded
