"""What is known of a token out of context."""

import re

import cython

from canon_fst.fst.viterbi import Column
from canon_fst.model.lexicon import Entry
from canon_fst.model.weights import normalized
from canon_fst.text.alphabet import ANY_CASE, UPPER
from canon_fst.text.document import Candidate

_ADJECTIVE = re.compile("(?:isch|lich|haft|ig|bar|sam)(?:st)?(?:e[mnrs]?)?$")
_LONGEST_ENDING = 8


class Option:
    def __init__(
        self, score: float, source: str, entry: Entry | None = None, key: str = "", adds_ending: bool = False
    ) -> None:
        self.score, self.source, self.entry, self.key = score, source, entry, key
        self.adds_ending = adds_ending
        self.text, self.cost = "", 0.0
        """Those of its candidate. The analysis fills them in."""


class Analysis:
    """The candidates are best first.

    Passes over a passage spend their time waiting for memory. So what they ask of every token is
    held here as a flag or a hash, and not behind a pointer.
    """

    def __init__(
        self, options: dict[str, Option], word: str = "", key: str = "", case: str = ANY_CASE
    ) -> None:
        self.options = tuple(options.values())
        self._candidates: tuple[Candidate, ...] | None = None
        self.is_ambiguous, self.is_upper, self.may_recase = len(options) > 1, case == UPPER, False
        option: Option
        if self.is_ambiguous:
            costs: list[float] = normalized([option.score for option in self.options])
            for number, option in enumerate(self.options):
                option.cost = costs[number]
        for text, option in options.items():
            option.text = text
            if option.entry is not None and case != ANY_CASE:
                self.may_recase |= option.entry.may_have_other_case(self.is_upper)
        self.word, self.key, self.case = word, key, case
        """Set if the token went through the search: its transliteration, search key and case."""
        best: Option = self.options[0]
        self.best, self.is_article = best.key, best.entry is not None and best.entry.is_article
        self.text = best.text
        self.key_hash, self.best_hash, self.text_hash = hash(key), hash(best.key), hash(best.text)
        self.coverage = 1.0
        """The chance that the right form is among the candidates."""
        self.is_foreign = False
        self.foreign_odds = 0.0
        """The log odds, by the word alone, that it is part of a quotation in another language."""
        self.looks_adjective = (
            best.entry is None and _ADJECTIVE.search(best.key[-_LONGEST_ENDING:]) is not None
        )
        self.may_recase |= best.source == "unknown" and case != ANY_CASE
        self.is_watched = False
        """Whether the word says something about the next one: it is a title, or may begin a join."""
        self.column: Column | None = None
        """The context stage fills this in when it first needs it."""

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        option: Option
        if self._candidates is None:
            # Calling a named tuple's class takes several times as long.
            self._candidates = tuple(
                [
                    tuple.__new__(Candidate, (option.text, option.cost, option.source))
                    for option in self.options
                ]
            )
        return self._candidates

    @property
    def source(self) -> str:
        """That of the best candidate."""
        return self.options[0].source


def best_forms(words: list[str], analyses: list[Analysis]) -> list[str]:
    """The text of each token's best candidate. One that is the word itself is not fetched."""
    analysis: Analysis
    forms = words.copy()
    index: cython.Py_ssize_t
    for index, analysis in enumerate(analyses):
        if analysis.text_hash != hash(words[index]):
            forms[index] = analysis.text
    return forms


def all_candidates(analyses: list[Analysis]) -> list[tuple[Candidate, ...]]:
    analysis: Analysis
    return [analysis._candidates or analysis.candidates for analysis in analyses]


def best_candidates(analyses: list[Analysis]) -> list[Candidate]:
    candidates: tuple[Candidate, ...]
    return [candidates[0] for candidates in all_candidates(analyses)]


def only(text: str, source: str, entry: Entry | None = None) -> Analysis:
    analysis = Analysis({text: Option(0.0, source, entry, text.lower())})
    if source == "unknown":
        analysis.coverage = 0.5
    return analysis
