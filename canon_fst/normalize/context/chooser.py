"""Chapter 4: a hidden Markov model whose states are candidates with a part of speech."""

from collections.abc import Iterable
from typing import NamedTuple

import cython
from cython.cimports.libc.math import log
from cython.cimports.libcpp.vector import vector

from canon_fst.fst.viterbi import Column, Decoder
from canon_fst.io.files import StrPath
from canon_fst.model.folder import Model
from canon_fst.model.language_model import LanguageModel
from canon_fst.model.lexicon import NOUN_TAGS, Entry, Lexicon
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
_REACH = cython.declare(cython.int, 2)
_BEAM = 6.5
_MARGIN = 5.0
# A token that is only context for others needs no more than its usual tags.
_RAREST_TAG, _RAREST_CONTEXT_TAG = 0.015, 0.12
_FOREIGN, _ADJECTIVE = [("FM", 0.4), ("NN", 0.4), ("NE", 0.2)], [("ADJA", 0.7), ("ADJD", 0.2), ("NN", 0.1)]
# How likely a noun is to be printed small, or another word with a capital.
_OTHER_CASE = {"early": 0.6, "upper-german": 0.6, "middle": 0.1, "late": 0.03, "modern": 0.03, "trained": 0.6}


# A position and its close candidates: the index, how much dearer its best path is, and its tag on that path.
Doubt = tuple[int, list[tuple[int, float, int]]]
# A tag, its token in the tag model, and what it costs the word.
_Tag = tuple[str, int, float]


class Decoded(NamedTuple):
    choices: list[int]
    tags: list[int]
    """0 for a token that was not decoded."""
    doubts: list[Doubt]


class Chooser:
    def __init__(self, model: Model, lexicon: Lexicon, words: StrPath | None = None) -> None:
        self._lexicon = lexicon
        self._tags = LanguageModel(model.file("tags.arpa"), _TAG_WEIGHT, 1.0, cache_bits=18)
        if words is None:
            weights = _DEFAULT_WORDS if model.format > 1 else _FORMAT_1_WORDS
            self._words = LanguageModel(model.ngram_file("words"), *weights)
        else:
            self._words = LanguageModel(words, *_OWN_WORDS)
        self._genders = dict(map(str.split, model.file("genders.txt").read_text("utf-8").splitlines()))
        self.tag_name = self._tags.spelling
        end = Column([(0.0, self._tags.end, self._words.end, 0)])
        self._decoder = Decoder(self._tags.transitions, self._words.transitions, end, _BEAM, _MARGIN)
        self._tag_tables: dict[tuple[object, ...], tuple[Entry, list[_Tag]]] = {}

    def decode(
        self,
        analyses: list[Analysis],
        sentences: Iterable[tuple[int, int]],
        profile: str,
        tagged: Iterable[int] = (),
    ) -> Decoded:
        """The likeliest candidates and tags around each ambiguous token and each position in `tagged`."""
        begin: cython.Py_ssize_t
        end: cython.Py_ssize_t
        position: cython.Py_ssize_t
        near: cython.Py_ssize_t
        analysis: Analysis
        is_asked = cython.declare(vector[cython.char])
        for analysis in analyses:
            is_asked.push_back(analysis.is_ambiguous)
        for position in tagged:
            is_asked[position] = True
        columns: list[Column | None] = [None] * len(analyses)
        sentences = list(sentences)
        for begin, end in sentences:
            for position in range(begin, end):
                if not is_asked[position]:
                    continue
                for near in range(max(begin, position - _REACH), min(end, position + _REACH + 1)):
                    analysis = analyses[near]
                    columns[near] = (
                        self._column(analysis, profile) if analysis.column is None else analysis.column
                    )
        return Decoded(*self._decoder.decode(columns, sentences))

    def _column(self, analysis: Analysis, profile: str) -> Column:
        emissions, token = [], self._words.token
        option: Option
        for index, option in enumerate(analysis.options):
            text = option.text
            lower = PUNCTUATION.get(text) or text[text.rfind(" ") + 1 :].lower()
            lead = self._lead(text[: -len(lower) - 1].lower()) if " " in text else ()
            is_first = analysis.case == ANY_CASE and text[:1].isupper()
            cost: float
            for tag, tag_token, cost in self._likely_tags(
                analysis, option, LOWER if lead else analysis.case, profile
            ):
                if tag in NOUN_TAGS:
                    word = (
                        token(lower.capitalize())
                        or token(word_class(lower, tag, self._genders))
                        or token(lower)
                    )
                else:
                    word = token(lower.capitalize()) if is_first else 0
                    word = word or token(lower) or token(word_class(lower, tag, self._genders))
                emissions.append((option.cost + cost, tag_token, word, index) + lead)  # noqa: RUF005
        analysis.column = Column(emissions)
        return analysis.column

    def _likely_tags(self, analysis: Analysis, option: Option, case: str, profile: str) -> list[_Tag]:
        """Words share their entries, so each entry's tags are weighed once."""
        name = id(option.entry), case, profile, analysis.is_ambiguous
        if option.entry is not None and (known := self._tag_tables.get(name)) is not None:
            return known[1]
        shares = tag_shares(option.text, option.entry, case, _OTHER_CASE[profile])
        if option.entry is None and (option.source == "foreign" or analysis.looks_adjective):
            shares = _FOREIGN if option.source == "foreign" else _ADJECTIVE
        rarest = _RAREST_TAG if analysis.is_ambiguous else _RAREST_CONTEXT_TAG
        tags = [
            (tag, self._tags.token(tag), -_TAG_WEIGHT * log(share))
            for tag, share in shares
            if share >= rarest or tag == shares[0][0]
        ]
        if option.entry is not None:
            self._tag_tables[name] = option.entry, tags  # Kept alive, so that its id stays its own.
        return tags

    def _lead(self, word: str) -> tuple[int, int]:
        """The tag and token of the first word of a split, which is `zu` or has a pronoun after it."""
        entry, _ = self._lexicon.look_up(word)
        tag = "PTKZU" if word == "zu" else entry.tag if entry else "VVFIN"
        return self._tags.token(tag), self._words.token(word) or self._words.token(word_class(word, tag, {}))
