"""What is known of a token out of context."""

import re

from canon_fst.fst.viterbi import Column
from canon_fst.model.lexicon import Entry
from canon_fst.model.weights import normalized
from canon_fst.text.alphabet import ANY_CASE, UPPER
from canon_fst.text.document import Candidate

_ADJECTIVE = re.compile("(?:isch|lich|haft|ig|bar|sam)(?:st)?(?:e[mnrs]?)?$")


class Option:
    def __init__(
        self, score: float, source: str, entry: Entry | None = None, key: str = "", adds_ending: bool = False
    ) -> None:
        self.score, self.source, self.entry, self.key = score, source, entry, key
        self.adds_ending = adds_ending


class Analysis:
    """The candidates are best first.

    Passes over a passage spend their time waiting for memory. So what they ask of every token is
    held here as a flag or a hash, and not behind a pointer.
    """

    def __init__(
        self, options: dict[str, Option], word: str = "", key: str = "", case: str = ANY_CASE
    ) -> None:
        self.options = tuple(options.values())
        self.is_ambiguous, self.is_upper, self.may_recase = len(options) > 1, case == UPPER, False
        costs = normalized([option.score for option in options.values()]) if self.is_ambiguous else [0.0]
        candidates = []
        option: Option
        for number, (text, option) in enumerate(options.items()):
            # Calling a named tuple's class takes several times as long.
            candidates.append(tuple.__new__(Candidate, (text, costs[number], option.source)))
            if option.entry is not None and case != ANY_CASE:
                self.may_recase |= option.entry.may_have_other_case(self.is_upper)
        self.candidates, self.first = tuple(candidates), candidates[0]
        self.word, self.key, self.case = word, key, case
        """Set if the token went through the search: its transliteration, search key and case."""
        best: Option = self.options[0]
        self.best, self.is_article = best.key, best.entry is not None and best.entry.is_article
        self.key_hash, self.best_hash = hash(key), hash(best.key)
        self.coverage = 1.0
        """The chance that the right form is among the candidates."""
        self.is_foreign = False
        self.foreign_odds = 0.0
        """The log odds, by the word alone, that it is part of a quotation in another language."""
        self.looks_adjective = best.entry is None and _ADJECTIVE.search(best.key) is not None
        self.may_recase |= best.source == "unknown" and case != ANY_CASE
        self.is_watched = False
        """Whether the word says something about the next one: it is a title, or may begin a join."""
        self.column: Column | None = None
        """The context stage fills this in when it first needs it."""


def only(text: str, source: str, entry: Entry | None = None) -> Analysis:
    analysis = Analysis({text: Option(0.0, source, entry, text.lower())})
    if source == "unknown":
        analysis.coverage = 0.5
    return analysis
