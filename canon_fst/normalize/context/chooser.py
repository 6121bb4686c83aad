"""Chapter 4: a hidden Markov model whose states are candidates with a part of speech."""

from collections.abc import Iterable
from typing import NamedTuple

import cython
from cython.cimports.libc.math import log

from canon_fst.fst.viterbi import Column, Decoder
from canon_fst.io.files import StrPath
from canon_fst.model.folder import Model
from canon_fst.model.language_model import NO_HISTORY, SENTENCE_START, LanguageModel
from canon_fst.model.lexicon import NOUN_TAGS, Lexicon
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.normalize.context.classes import PUNCTUATION, tag_shares, word_class
from canon_fst.text.alphabet import ANY_CASE, LOWER

_TAG_WEIGHT = 0.3
# Weight and unigram discount of the word model.
_DEFAULT_WORDS = (0.7, 1.0)
# A model of format 1 has a far smaller word model, and its reranker was fitted with this weight.
_FORMAT_1_WORDS = (0.4, 1.0)
_OWN_WORDS = (0.5, 0.9)
# A trigram model sees no further to either side of a token.
_REACH = 2
_BEAM = 6.5
_MARGIN = 5.0
# A token that is only context for others needs no more than its usual tags.
_RAREST_TAG, _RAREST_CONTEXT_TAG = 0.015, 0.12
_FOREIGN, _ADJECTIVE = [("FM", 0.4), ("NN", 0.4), ("NE", 0.2)], [("ADJA", 0.7), ("ADJD", 0.2), ("NN", 0.1)]
# How likely a noun is to be printed small, or another word with a capital.
_OTHER_CASE = {"early": 0.6, "upper-german": 0.6, "middle": 0.1, "late": 0.03, "modern": 0.03, "trained": 0.6}


# A position and its close candidates: the index, how much dearer its best path is, and its tag on that path.
Doubt = tuple[int, list[tuple[int, float, int]]]


class Decoded(NamedTuple):
    choices: list[int]
    tags: list[int]
    """0 for a token that was not decoded."""
    doubts: list[Doubt]


class Chooser:
    def __init__(self, model: Model, lexicon: Lexicon, words: StrPath | None = None) -> None:
        self._lexicon = lexicon
        self._tags = LanguageModel(model.file("tags.arpa"), _TAG_WEIGHT, 1.0, cache_bits=16)
        if words is None:
            weights = _DEFAULT_WORDS if model.format > 1 else _FORMAT_1_WORDS
            self._words = LanguageModel(model.ngram_file("words"), *weights)
        else:
            self._words = LanguageModel(words, *_OWN_WORDS)
        self._genders = dict(map(str.split, model.file("genders.txt").read_text("utf-8").splitlines()))
        self.tag_name = self._tags.spelling
        self._end = Column([(0.0, self._tags.end, self._words.end, 0)])
        self._decoder = Decoder(self._tags.transitions, self._words.transitions, _BEAM)

    def decode(
        self,
        analyses: list[Analysis],
        sentences: Iterable[tuple[int, int]],
        profile: str,
        tagged: Iterable[int] = (),
    ) -> Decoded:
        """The likeliest candidates and tags around each ambiguous token and each position in `tagged`."""
        position: cython.Py_ssize_t
        first: cython.Py_ssize_t
        choices: list[int]
        tags: list[int]
        is_asked = [analysis.is_ambiguous for analysis in analyses]
        for position in tagged:
            is_asked[position] = True
        all_choices, all_tags, all_doubts = [0] * len(analyses), [0] * len(analyses), []
        for begin, end in sentences:
            for first, last in _stretches(is_asked, begin, end):
                columns = []
                for position in range(first, last):
                    analysis: Analysis = analyses[position]
                    columns.append(
                        self._column(analysis, profile) if analysis.column is None else analysis.column
                    )
                if last == end:
                    columns.append(self._end)
                start = SENTENCE_START if first == begin else NO_HISTORY
                choices, tags, doubts = self._decoder.decode(columns, start, _MARGIN)
                for position in range(first, last):
                    all_choices[position], all_tags[position] = (
                        choices[position - first],
                        tags[position - first],
                    )
                all_doubts += [(first + column, rivals) for column, rivals in doubts]
        return Decoded(all_choices, all_tags, all_doubts)

    def _column(self, analysis: Analysis, profile: str) -> Column:
        emissions, token = [], self._words.token
        rarest = _RAREST_TAG if analysis.is_ambiguous else _RAREST_CONTEXT_TAG
        option: Option
        for index, option in enumerate(analysis.options):
            text, cost, _ = analysis.candidates[index]
            lower = PUNCTUATION.get(text) or text[text.rfind(" ") + 1 :].lower()
            lead = self._lead(text[: -len(lower) - 1].lower()) if " " in text else ()
            is_first = analysis.case == ANY_CASE and text[:1].isupper()
            shares = tag_shares(text, option.entry, LOWER if lead else analysis.case, _OTHER_CASE[profile])
            if option.entry is None and (option.source == "foreign" or analysis.looks_adjective):
                shares = _FOREIGN if option.source == "foreign" else _ADJECTIVE
            for tag, share in shares:
                if share >= rarest or tag == shares[0][0]:
                    if tag in NOUN_TAGS:
                        word = (
                            token(lower.capitalize())
                            or token(word_class(lower, tag, self._genders))
                            or token(lower)
                        )
                    else:
                        word = token(lower.capitalize()) if is_first else 0
                        word = word or token(lower) or token(word_class(lower, tag, self._genders))
                    emissions.append(
                        (cost - _TAG_WEIGHT * log(share), self._tags.token(tag), word, index, *lead)
                    )
        analysis.column = Column(emissions)
        return analysis.column

    def _lead(self, word: str) -> tuple[int, int]:
        """The tag and token of the first word of a split, which is `zu` or has a pronoun after it."""
        entry, _ = self._lexicon.look_up(word)
        tag = "PTKZU" if word == "zu" else entry.tag if entry else "VVFIN"
        return self._tags.token(tag), self._words.token(word) or self._words.token(word_class(word, tag, {}))


def _stretches(is_asked: list[bool], begin: cython.int, end: cython.int) -> list[tuple[int, int]]:
    """The parts of a sentence that are within reach of a token that is asked about."""
    stretches: list[tuple[int, int]] = []
    for position in range(begin, end):
        if is_asked[position] is True:
            first = max(begin, position - _REACH)
            if stretches and first <= stretches[-1][1]:
                first = stretches.pop()[0]
            stretches.append((first, min(end, position + _REACH + 1)))
    return stretches
