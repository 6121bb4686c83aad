"""The one path that data takes: passage → candidates for each type → choice in context."""

import math
from dataclasses import dataclass, replace

import cython

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.model.folder import MODERN, TRAINED, UPPER_GERMAN, Model
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.weights import Tally, normalized, read_weights
from canon_fst.normalize.candidates.analysis import METHODS, Analyzer
from canon_fst.normalize.candidates.cache import Cached
from canon_fst.normalize.candidates.joins import Joiner
from canon_fst.normalize.candidates.names import TITLES, titled_names
from canon_fst.normalize.candidates.options import Analysis, Option, only
from canon_fst.normalize.choices import SPELLINGS, apply_choices
from canon_fst.normalize.context.capitals import Capitals
from canon_fst.normalize.context.chooser import Chooser, Decoded
from canon_fst.normalize.context.foreign import foreign_surroundings
from canon_fst.normalize.context.reranker import PassageEvidence
from canon_fst.normalize.marked import around_marks
from canon_fst.normalize.period import ProfilePicker, period_of_year
from canon_fst.normalize.result import Result
from canon_fst.text.alphabet import PERIODS
from canon_fst.text.document import Normalized, Passage, Protection

# In log odds: a word is inside a quotation if its neighbours say so, and it does not contradict them.
_INSIDE_QUOTATION, _QUOTED = 4.5, 5.5
_SURE_OF_QUOTATION = 0.98
_CAPITALS = "capitals.tsv"
# After these a capital may begin direct speech or a new clause.
_OPENERS = frozenset('.!?:„»"')


@dataclass(frozen=True)
class Settings:
    model: StrPath | None = None
    method: str = "hmm"
    profile: str | None = None
    language_model: StrPath | None = None
    exceptions: tuple[StrPath, ...] = ()
    encoding: str | None = None
    """Of the exception lists."""
    keep_case: bool = False
    year: int | None = None
    spelling: str = SPELLINGS[0]
    keep_syllables: bool = False


class Pipeline:
    def __init__(self, settings: Settings) -> None:
        if settings.method not in METHODS:
            raise CanonError(f"unknown method '{settings.method}'; choose from {', '.join(METHODS)}")
        if settings.spelling not in SPELLINGS:
            raise CanonError(f"unknown spelling '{settings.spelling}'; choose from {', '.join(SPELLINGS)}")
        self.model = model = Model(settings.model)
        if model.is_trained and settings.profile == TRAINED:  # The one profile that format 1 has.
            settings = replace(settings, profile=None)
        self.settings = settings
        if settings.profile not in (None, *model.profiles):
            raise CanonError(
                f"{model.folder}: has no profile '{settings.profile}', only {', '.join(model.profiles)}"
            )
        self.analyzer = Analyzer(model, settings.method, settings.exceptions, settings.encoding)
        lexicon = self.analyzer.proposer.lexicon
        self.chooser = Chooser(model, lexicon, settings.language_model) if settings.method == "hmm" else None
        self.reranker = read_weights(model.file("reranker.tsv"), model.periods) if self.chooser else {}
        # A model of format 1 has no weights for capitals, and they do not depend on a model's other parts.
        self._capitals = read_weights(model.optional_file(_CAPITALS) or Model().file(_CAPITALS), PERIODS)
        self.domain = load_kenlm(model.file("domain.arpa")) if model.is_trained else None
        self._joiner = Joiner(model.file("joins.tsv"), self.analyzer)
        self._picker = ProfilePicker(self.analyzer, model.profiles, model.usual_period)
        self.analyzer.cache.watched = {*TITLES, *self._joiner.joins}

    def profile_of(self, words: list[str], year: int | None = None) -> str:
        return self._profile(self.analyzer.cache.look_up(words), year)

    def _profile(self, tokens: list[Cached], year: int | None) -> str:
        if not self.model.has_periods or self.settings.method not in ("rw", "hmm"):
            return self.model.profiles[-1]  # The other methods treat all periods alike.
        if self.settings.profile or self.settings.year is None:
            return self.settings.profile or self._picker.pick(tokens, year)
        period = period_of_year(self.settings.year)
        is_dialect = period == "early" and self._picker.pick(tokens, self.settings.year) == UPPER_GERMAN
        return UPPER_GERMAN if is_dialect else period

    @around_marks
    def run(self, passage: Passage) -> Normalized:
        tokens = self.analyzer.cache.look_up(passage.words)
        # An editor's own notes say nothing about the period of the text.
        editorial = {index for index, kind in passage.protected.items() if kind == "editorial"}
        own = [token for at, token in enumerate(tokens) if at not in editorial] if editorial else tokens
        profile = self._profile(own, passage.year)
        analyses: list[Analysis] = self._analyze(passage, tokens, profile)
        foreign = self.spare_quotations(analyses)
        result = Result(passage, analyses, profile)
        if self.chooser is None:
            result.shares = {at: math.exp(-each.options[0].cost) for at, each in enumerate(analyses)}
        else:
            self._choose(self.chooser, result, analyses, foreign)
        if self.settings.keep_syllables or self.settings.spelling != SPELLINGS[0]:
            apply_choices(result, self.analyzer, self.settings.spelling, self.settings.keep_syllables)
        return result

    def _choose(
        self, chooser: Chooser, result: Result, analyses: list[Analysis], foreign: dict[int, float]
    ) -> None:
        passage, profile = result.passage, result.profile
        recases = self.model.has_capitals and not self.settings.keep_case and profile != MODERN
        capitals = Capitals(passage, analyses if recases else [], foreign)
        decoded = chooser.decode(analyses, passage.sentences(), profile, capitals.positions)
        result.shares = self.rerank(analyses, decoded, foreign, profile)
        choices: list[int] = decoded.choices
        index: cython.Py_ssize_t
        for index in range(len(choices)):
            if choices[index]:
                result.revised[index] = analyses[index].candidates[choices[index]]
        name, tags = chooser.tag_name, decoded.tags
        period = self.model.period_of(profile)
        weights = self._capitals.get(period) or self._capitals[PERIODS[0]]
        capitals.modernize(choices, result.revised, lambda at: name(tags[at]), weights)

    def spare_quotations(self, analyses: list[Analysis]) -> dict[int, float]:
        """Leave words inside a run of Latin or French as they are. Gives foreign_surroundings."""
        foreign = foreign_surroundings(analyses) if self.chooser else {}
        analysis: Analysis
        for index, surroundings in foreign.items():
            analysis = analyses[index]
            is_quoted = surroundings > _INSIDE_QUOTATION and surroundings + analysis.foreign_odds > _QUOTED
            if is_quoted and analysis.key.isalpha() and not self._is_respelt_anywhere(analysis.key):
                analyses[index] = only(analysis.word, "foreign")
                analyses[index].coverage = _SURE_OF_QUOTATION
        return foreign

    def _is_respelt_anywhere(self, key: str) -> bool:
        memory = self.analyzer.proposer.memory
        return not self.model.has_periods or (memory is not None and memory.always_changes(key))

    def analyze(self, passage: Passage, profile: str) -> list[Analysis]:
        return self._analyze(passage, self.analyzer.cache.look_up(passage.words), profile)

    def _analyze(self, passage: Passage, tokens: list[Cached], profile: str) -> list[Analysis]:
        words, firsts, cache = passage.words, first_positions(passage), self.analyzer.cache
        analyses = cache.analyses(tokens, firsts, profile)
        if self.chooser:
            for index, name in titled_names(analyses, self.analyzer.proposer.lexicon).items():
                analyses[index] = name
        for index, kind in passage.protected.items():
            analyses[index] = self._protected(words[index], kind)
        # Tokens that come split go back one for one.
        if passage.is_running_text and self.chooser:
            self._joiner.join(
                passage, analyses, lambda at, word: cache.analysis(word, at in firsts, profile), profile
            )
        return analyses

    def _protected(self, word: str, kind: Protection) -> Analysis:
        is_transliterated = kind in ("name", "quoted") and self.settings.method != "id"
        if is_transliterated and kind == "name":
            return self.analyzer.name(word)
        text = self.analyzer.speller.transliterate(word) if is_transliterated else word
        return Analysis({text: Option(0.0, "foreign" if kind == "quoted" else kind)})

    def rerank(
        self, analyses: list[Analysis], decoded: Decoded, foreign: dict[int, float], profile: str
    ) -> dict[int, float]:
        """Settle the tokens in doubt, in `decoded`. Gives each winner's share of the chances."""
        weights = self.reranker[self.model.period_of(profile)]
        # The weights were learnt on old text. In modern text they would undo that profile's reserve.
        applies = profile != MODERN and decoded.doubts
        evidence = PassageEvidence(analyses, decoded, foreign, self.domain) if applies else None
        choices, tags, doubts = decoded
        shares = {}
        tally: Tally
        for doubt in doubts:
            position, rivals = doubt
            if evidence is not None:
                costs = [tally.score for tally in evidence.weigh(doubt, weights)]
            else:
                costs = [cost for _, cost, _ in rivals]
            best = costs.index(min(costs))
            choices[position], _, tags[position] = rivals[best]
            shares[position] = math.exp(-normalized(costs)[best])
        return shares


def first_positions(passage: Passage) -> set[int]:
    """The tokens that have a capital only because of where they stand."""
    words: list[str] = passage.words
    word: str
    index: cython.Py_ssize_t
    after_openers = [index + 1 for index, word in enumerate(words) if len(word) == 1 and word in _OPENERS]
    positions = {0, *passage.sentence_ends, *after_openers}
    return {index for index in positions if index < len(words) and words[index][:1].isupper()}
