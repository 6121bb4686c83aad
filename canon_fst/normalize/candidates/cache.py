"""Each distinct token is analyzed once for each profile and place.

A passage's loops wait for memory more than they compute. So tokens are told apart by their 64-bit hashes,
without reading them again, and each loop asks early for what a later one needs.
"""

from collections.abc import Callable

import cython
from cython.cimports.canon_fst.fst.structs import prefetch
from cython.cimports.cpython.ref import PyObject

from canon_fst.normalize.candidates.options import Analysis

_MOST_TOKENS = cython.declare(cython.Py_ssize_t, 250_000)
_LONGEST_TOKEN = cython.declare(cython.Py_ssize_t, 100)
_LAST_SLOT = cython.declare(cython.size_t, (1 << 19) - 1)
_AHEAD = cython.declare(cython.Py_ssize_t, 12)


class Cached:
    def __init__(self, token: str) -> None:
        self.token, self.token_hash = token, hash(token)
        self.is_small, self.is_capitalized = token[:1].islower(), token[:1].isupper()
        self.is_judged = self.is_old = self.is_known_old = self.is_alemannic = False
        """The profile picker's verdict."""
        # The analysis inside a sentence that was asked for last, which is nearly always the next one too.
        self.profile = ""
        self.analysis: Analysis
        self.others: dict[tuple[str, bool], Analysis] | None = None


class TokenCache:
    def __init__(self, analyze: Callable[[str, bool, str], Analysis]) -> None:
        self._analyze = analyze
        self.watched: set[str] = set()
        self.forget()

    def forget(self) -> None:
        # The slots are a hash table of the objects that the list keeps alive.
        self._slots.assign(_LAST_SLOT + 1, cython.NULL)
        self._known: list[Cached] = []

    def look_up(self, tokens: list[str]) -> list[Cached]:
        found: list[Cached] = []
        index: cython.Py_ssize_t
        for index in range(len(tokens)):
            if index + 2 * _AHEAD < len(tokens):
                prefetch(self._slots.data() + (hash(tokens[index + 2 * _AHEAD]) & _LAST_SLOT))
                prefetch(self._slots[hash(tokens[index + _AHEAD]) & _LAST_SLOT])
            found.append(self._find(tokens[index]))
        return found

    def _find(self, token: str) -> Cached:
        token_hash: cython.Py_hash_t = hash(token)
        slot: cython.size_t = token_hash & _LAST_SLOT
        while self._slots[slot]:
            if cython.cast(Cached, self._slots[slot]).token_hash == token_hash:
                return cython.cast(Cached, self._slots[slot])
            slot = (slot + 1) & _LAST_SLOT
        cached = Cached(token)
        if len(self._known) >= _MOST_TOKENS:
            self.forget()
        elif len(token) <= _LONGEST_TOKEN:
            self._known.append(cached)
            self._slots[slot] = cython.cast(cython.pointer(PyObject), cached)
        return cached

    def analyses(self, tokens: list[Cached], firsts: set[int], profile: str) -> list[Analysis]:
        """`firsts` are the positions that begin a sentence."""
        found = []
        cached: Cached
        index: cython.Py_ssize_t
        for index in range(len(tokens)):
            if index + _AHEAD < len(tokens):
                cached = tokens[index + _AHEAD]
                prefetch(cython.cast(cython.p_char, cython.cast(cython.p_void, cached.analysis)))
                prefetch(cython.cast(cython.p_char, cython.cast(cython.p_void, cached.analysis)) + 63)
            cached = tokens[index]
            is_first: cython.bint = cached.is_capitalized and index in firsts
            if cached.profile is profile and not is_first:
                found.append(cached.analysis)
            else:
                found.append(self._analysis(cached, is_first, profile))
        return found

    def analysis(self, token: str, is_first: bool, profile: str) -> Analysis:
        return self._analysis(self._find(token), is_first, profile)

    def _analysis(self, cached: Cached, is_first: cython.bint, profile: str) -> Analysis:
        if cached.profile == profile and not is_first:
            return cached.analysis
        analysis: Analysis | None = cached.others.get((profile, is_first)) if cached.others else None
        if analysis is None:
            analysis = self._analyze(cached.token, is_first, profile)
            analysis.is_watched = analysis.best in self.watched
        if is_first or cached.profile:
            cached.others = cached.others or {}
            if is_first:
                cached.others[profile, True] = analysis
                return analysis
            cached.others[cached.profile, False] = cached.analysis
        cached.profile, cached.analysis = profile, analysis
        return analysis
