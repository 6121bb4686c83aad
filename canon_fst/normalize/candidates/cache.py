"""Each distinct token is analyzed once for each profile and place."""

from collections.abc import Callable
from typing import Any

from canon_fst.normalize.candidates.options import Analysis

_MOST_TOKENS, _LONGEST_TOKEN = 250_000, 100


class Cached:
    def __init__(self, token: str) -> None:
        self.token, self.is_small, self.is_capitalized = token, token[:1].islower(), token[:1].isupper()
        self.verdict: Any = None
        """The profile picker's verdict."""
        # The analysis inside a sentence that was asked for last, which is nearly always the next one too.
        self.profile = ""
        self.analysis: Analysis
        self.others: dict[tuple[str, bool], Analysis] | None = None


class TokenCache:
    def __init__(self, analyze: Callable[[str, bool, str], Analysis]) -> None:
        self._analyze = analyze
        self._known: dict[str, Cached] = {}
        self.watched: set[str] = set()

    def forget(self) -> None:
        self._known.clear()

    def look_up(self, tokens: list[str]) -> list[Cached]:
        known: dict[str, Cached] = self._known
        found = []
        for token in tokens:
            if (cached := known.get(token)) is None:
                if len(known) >= _MOST_TOKENS:
                    known.clear()
                cached = Cached(token)
                if len(token) <= _LONGEST_TOKEN:
                    known[token] = cached
            found.append(cached)
        return found

    def analyses(self, tokens: list[Cached], firsts: set[int], profile: str) -> list[Analysis]:
        """`firsts` are the positions that begin a sentence."""
        found = []
        cached: Cached
        for index, cached in enumerate(tokens):
            is_first = cached.is_capitalized and index in firsts
            if cached.profile is profile and not is_first:
                found.append(cached.analysis)
            else:
                found.append(self._analysis(cached, is_first, profile))
        return found

    def analysis(self, token: str, is_first: bool, profile: str) -> Analysis:
        return self._analysis(self.look_up([token])[0], is_first, profile)

    def _analysis(self, cached: Cached, is_first: bool, profile: str) -> Analysis:
        if cached.profile == profile and not is_first:
            return cached.analysis
        analysis = cached.others.get((profile, is_first)) if cached.others else None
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
