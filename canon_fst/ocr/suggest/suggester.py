"""Every interpretation of a token: modern word → historical spelling → what the OCR read."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import Layout, read_archive
from canon_fst.io.files import StrPath
from canon_fst.model.folder import Model
from canon_fst.model.spelling import recase
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.suggest.matcher import build_matcher
from canon_fst.ocr.suggest.patterns import Pattern, own_patterns, read_default_patterns
from canon_fst.ocr.suggest.traversal import Side, Traversal
from canon_fst.text.alignment import single_differences

MOST_EDITS = 2
USUAL_PATTERNS = 3
# What an edit costs until a profile says which misreadings a document has.
EDIT_COST = 9.0
_UNBOUNDED = 1 << 20


class Step(NamedTuple):
    """`left` became `right` at `position` of the string that had `left`, counted from 0."""

    left: str
    right: str
    position: int


class Interpretation(NamedTuple):
    modern: str
    pattern_trace: tuple[Step, ...]
    """From `modern` to `historical`, in lower case."""
    historical: str
    """The suggestion: what the page has if this interpretation is right."""
    ocr_trace: tuple[Step, ...]
    """From `historical` to the token, in lower case."""
    cost: float
    """About minus the natural log of a probability; lower is likelier."""


class Suggester:
    """Reffle's method. One thread at a time may use it.

    `patterns` is a pattern file of the CIS Profiler or a list of its lines, such as `["t:th"]`.
    `lexicon` is a file with a modern word a line, or a list of words.
    """

    def __init__(
        self,
        patterns: StrPath | Iterable[str] | None = None,
        lexicon: StrPath | Iterable[str] | None = None,
        *,
        encoding: str | None = None,
    ) -> None:
        model = Model()
        self._fold = Letters(model).fold
        costs = read_default_patterns(model.file("ocr_patterns.tsv"))
        # The many patterns of whole words would keep the traversal's every path open, so they are looked up.
        self._old_words = [each for each in costs.items() if each[0].is_whole_word and patterns is None]
        self._old_spellings = [pattern.historical[1:-1] for pattern, _ in self._old_words]
        if patterns is None:
            costs = {pattern: cost for pattern, cost in costs.items() if not pattern.is_whole_word}
        else:
            costs = own_patterns(patterns, costs, self._fold, encoding)
        if lexicon is None:
            forward = read_archive(model.file("lexicon.far"))["lexicon"]
            backward = read_archive(model.file("backward.far"))["lexicon"]
        else:
            from canon_fst.ocr.suggest.lexica import own_lexicon  # Pynini is slow to import.

            forward, backward = own_lexicon(lexicon, self._fold, encoding)
        self._traversal = Traversal(
            _side(forward, costs, 1), _side(backward, costs, -1), list(costs.items()), Interpretation, Step
        )

    def suggest(
        self, token: str, edits: int = 1, max_patterns: int | None = USUAL_PATTERNS, *, filtered: bool = True
    ) -> list[Interpretation]:
        """All interpretations with at most `edits` misread letters, likeliest first.

        `max_patterns=None` lifts the bound on patterns. `filtered=False` finds the same, more slowly.
        """
        if edits not in range(MOST_EDITS + 1):
            raise CanonError(f"edits must be 0, 1 or {MOST_EDITS}, not {edits!r}")
        if max_patterns is not None and max_patterns < 0:
            raise CanonError(f"max_patterns must be at least 0, not {max_patterns}")
        word = self._fold(token.strip())
        if not word:
            return []
        bound = _UNBOUNDED if max_patterns is None else min(max_patterns, _UNBOUNDED)
        found = self._traversal.interpretations(word.lower(), edits, bound, filtered, EDIT_COST)
        if bound and (old_words := list(self._as_old_word(word.lower(), edits))):
            found = sorted([*found, *old_words], key=lambda each: each.cost)
        if word.islower():
            return found
        return [
            Interpretation(recase(modern, word), patterns, recase(historical, word), misreadings, cost)
            for modern, patterns, historical, misreadings, cost in found
        ]

    def _as_old_word(self, token: str, edits: int) -> Iterator[Interpretation]:
        near = process.extract(
            token, self._old_spellings, scorer=Levenshtein.distance, score_cutoff=edits, limit=None
        )
        for old, distance, number in near:
            pattern, cost = self._old_words[number]
            misread = tuple(Step(old[a:b], token[c:d], a) for a, b, c, d in single_differences(old, token))
            for listed in self._traversal.interpretations(pattern.modern[1:-1], 0, 0, False, EDIT_COST):
                total = listed.cost + cost + EDIT_COST * distance
                yield Interpretation(listed.modern, (Step(*pattern, 0),), old, misread, total)


def _side(lexicon: Layout, patterns: Iterable[Pattern], direction: int) -> Side:
    sides = [(left[::direction], right[::direction]) for left, right in map(Pattern.framed, patterns)]
    return Side(lexicon, tuple(build_matcher(sides)), sides)
