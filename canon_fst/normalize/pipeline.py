"""The one path that data takes: passage → candidates for each type → choice in context."""

import math
from dataclasses import dataclass

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath
from canon_fst.model.folder import MODERN, Model
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.weights import normalized, read_weights
from canon_fst.normalize.candidates.analysis import METHODS, Analyzer
from canon_fst.normalize.candidates.cache import Cached
from canon_fst.normalize.candidates.joins import Joiner
from canon_fst.normalize.candidates.names import TITLES, titled_names
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.normalize.context.capitals import Capitals
from canon_fst.normalize.context.chooser import Chooser, Decoded
from canon_fst.normalize.context.reranker import PassageEvidence
from canon_fst.normalize.marked import around_marks
from canon_fst.normalize.period import ProfilePicker
from canon_fst.text.document import Normalized, Passage

_FEWEST_TO_RERANK = 500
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


class Pipeline:
    def __init__(self, settings: Settings) -> None:
        if settings.method not in METHODS:
            raise CanonError(f"unknown method '{settings.method}'; choose from {', '.join(METHODS)}")
        self.settings = settings
        self.model = model = Model(settings.model)
        if settings.profile not in (None, *model.profiles):
            raise CanonError(
                f"{model.folder}: has no profile '{settings.profile}', only {', '.join(model.profiles)}"
            )
        self.analyzer = Analyzer(model, settings.method, settings.exceptions, settings.encoding)
        self.chooser = Chooser(model, settings.language_model) if settings.method == "hmm" else None
        self.reranker = read_weights(model.file("reranker.tsv"), model.periods) if self.chooser else {}
        self.domain = load_kenlm(model.file("domain.arpa")) if model.is_trained else None
        self._joiner = Joiner(model.file("joins.tsv"), self.analyzer)
        self._picker = ProfilePicker(self.analyzer)
        self.analyzer.cache.watched = {*TITLES, *self._joiner.joins}

    def profile_of(self, words: list[str]) -> str:
        return self._profile(self.analyzer.cache.look_up(words))

    def _profile(self, tokens: list[Cached]) -> str:
        if self.model.is_trained or self.settings.method not in ("rw", "hmm"):
            return self.model.profiles[-1]  # The other methods treat all periods alike.
        return self.settings.profile or self._picker.pick(tokens)

    @around_marks
    def run(self, passage: Passage) -> Normalized:
        tokens = self.analyzer.cache.look_up(passage.words)
        profile = self._profile(tokens)
        analyses: list[Analysis] = self._analyze(passage, tokens, profile)
        candidates = [analysis.candidates for analysis in analyses]
        confidences = [analysis.coverage for analysis in analyses]
        chosen = [analysis.first for analysis in analyses]
        if self.chooser is None:
            confidences = [
                share * math.exp(-best.cost) for share, best in zip(confidences, chosen, strict=True)
            ]
            return Normalized(passage, candidates, chosen, confidences, profile=profile)
        recases = self.model.has_capitals and not self.settings.keep_case and profile != MODERN
        capitals = Capitals(passage, analyses if recases else [], lowers=profile != "late")
        decoded = self.chooser.decode(analyses, passage.sentences(), profile, capitals.positions)
        self._rerank(analyses, decoded, confidences, profile)
        choices: list[int] = decoded.choices
        for index, choice in enumerate(choices):
            if choice:
                chosen[index] = candidates[index][choice]
        name, tags = self.chooser.tag_name, decoded.tags
        capitals.modernize(choices, chosen, lambda at: name(tags[at]))
        return Normalized(passage, candidates, chosen, confidences, profile=profile)

    def analyze(self, passage: Passage, profile: str) -> list[Analysis]:
        return self._analyze(passage, self.analyzer.cache.look_up(passage.words), profile)

    def _analyze(self, passage: Passage, tokens: list[Cached], profile: str) -> list[Analysis]:
        words, firsts, cache = passage.words, first_positions(passage), self.analyzer.cache
        analyses = cache.analyses(tokens, firsts, profile)
        if self.chooser:
            for index, name in list(titled_names(analyses, self.analyzer.proposer.lexicon)):
                analyses[index] = name
        for index, kind in passage.protected.items():
            is_untouched = kind != "name" or self.settings.method == "id"
            text = words[index] if is_untouched else self.analyzer.speller.transliterate(words[index])
            analyses[index] = Analysis({text: Option(0.0, kind)})
        # Tokens that come split go back one for one.
        if passage.is_running_text and self.chooser:
            self._joiner.join(
                passage, analyses, lambda at, word: cache.analysis(word, at in firsts, profile), profile
            )
        return analyses

    def _rerank(
        self, analyses: list[Analysis], decoded: Decoded, confidences: list[float], profile: str
    ) -> None:
        weights = self.reranker[self.model.period_of(profile)]
        # The default weights were learnt on long passages of old text. In a few lines they would take the
        # lack of evidence for evidence, and in modern text they would undo that profile's reserve.
        applies = self.model.is_trained or (profile != MODERN and len(analyses) >= _FEWEST_TO_RERANK)
        evidence = PassageEvidence(analyses, decoded, self.domain) if applies and decoded.doubts else None
        choices, tags, doubts = decoded
        for doubt in doubts:
            position, rivals = doubt
            if evidence is not None:
                costs = [tally.score for tally in evidence.weigh(doubt, weights)]
            else:
                costs = [cost for _, cost, _ in rivals]
            best = costs.index(min(costs))
            choices[position], _, tags[position] = rivals[best]
            confidences[position] *= math.exp(-normalized(costs)[best])


def first_positions(passage: Passage) -> set[int]:
    """The tokens that have a capital only because of where they stand."""
    words: list[str] = passage.words
    after_openers = [index + 1 for index, word in enumerate(words) if len(word) == 1 and word in _OPENERS]
    positions = {0, *passage.sentence_ends, *after_openers}
    return {index for index in positions if index < len(words) and words[index][:1].isupper()}
