"""Every interpretation of a token: modern word → historical spelling → what the OCR read."""

from collections.abc import Iterable
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import Layout, read_archive
from canon_fst.io.files import StrPath
from canon_fst.model.folder import Model
from canon_fst.model.spelling import recase
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.suggest.matcher import build_matcher
from canon_fst.ocr.suggest.patterns import Pattern, own_patterns, read_default_patterns
from canon_fst.ocr.suggest.traversal import Side, Traversal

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
        if patterns is not None:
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
        if word.islower():
            return found
        return [
            Interpretation(recase(modern, word), patterns, recase(historical, word), misreadings, cost)
            for modern, patterns, historical, misreadings, cost in found
        ]


def _side(lexicon: Layout, patterns: Iterable[Pattern], direction: int) -> Side:
    sides = [(left[::direction], right[::direction]) for left, right in map(Pattern.framed, patterns)]
    return Side(lexicon, tuple(build_matcher(sides)), sides)
