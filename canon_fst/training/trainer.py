"""`canon-fst train`: a model folder from old/modern pairs.

Weights must be tuned on words that the memory has not seen, or they would trust it blindly. So the
corpus is dealt into folds, and each fold is read with the memory and n-gram models of the others.
One more fold teaches no rule and no weight, and shows whether training has helped.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby
from math import sqrt
from pathlib import Path
from typing import NamedTuple

from canon_fst.errors import CanonError, warn
from canon_fst.formats.corpus.pairs import Sentence
from canon_fst.io.files import StrPath, display_name
from canon_fst.model.folder import RULE_PROFILES, TRAINED_RULES, Model
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.ngram import estimate
from canon_fst.model.ngram_files import write_arpa
from canon_fst.model.rules import Rule, write_rules
from canon_fst.model.weights import Features, write_weights
from canon_fst.normalize.candidates.edition import HABITS, Habits
from canon_fst.normalize.candidates.memory import Memory, modern_key, write_pairs
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.alphabet import PERIODS
from canon_fst.training import changes
from canon_fst.training import folder as model_folder
from canon_fst.training.folds import Fold, by_profile, count_pairs, deal, is_trusted
from canon_fst.training.induction import called_for, induce_rules
from canon_fst.training.loglinear import Example
from canon_fst.training.respelling import keyed, write_habits
from canon_fst.training.sources import read_aligned, read_pairs_of
from canon_fst.training.tokens import reranking_examples
from canon_fst.training.types import Corpus, coverage_examples, ranking_examples, word_types

FOLDS = 5
STEPS = 2 * FOLDS + 4

_FEWEST_PAIRS = 10
# Tokens that are read of each fold, to bound the time. Ranking is the dearest, and context needs the most.
_MOST_TRIED, _MOST_RANKED, _MOST_IN_CONTEXT = 10_000, 14_000, 40_000
# Short texts are taken for the period that has this share of the pairs.
_USUAL_SHARE = 2 / 3
_COMMENT = "Learnt by `canon-fst train`. After editing, run `canon-fst compile` on this folder."


class _Trial(NamedTuple):
    words: int
    missed: list[tuple[str, str]]

    @property
    def accuracy(self) -> str:
        return f"{100 * (1 - len(self.missed) / self.words):.2f} %"

    def beats(self, other: "_Trial") -> bool:
        """By more than the standard deviation of a sign test."""
        own, others = Counter(self.missed), Counter(other.missed)
        won, lost = (others - own).total(), (own - others).total()
        return won - lost > sqrt(won + lost)


def train(
    paths: Sequence[StrPath | None],
    target: Path,
    encoding: str | None,
    step_done: Callable[[], object],
    editions: Sequence[StrPath] = (),
) -> str:
    """Write the model, calling `step_done` STEPS times on the way, and give a summary.

    With `editions`, each of `paths` is an old text, and has its modernized edition there.
    """
    default = Pipeline(Settings())
    files = _read(paths, editions, encoding, default)
    total = sum(count_pairs(chain(*files)).values())
    if total < _FEWEST_PAIRS:
        names = ", ".join(map(display_name, paths))
        raise CanonError(f"{names}: {total} usable pairs, but training needs at least {_FEWEST_PAIRS}")
    with model_folder.new_folder(target, default.model) as folder:
        training = _Training(folder, default, deal(files, FOLDS + 1, default), step_done)
        training.fit_ranking()
        training.fit_context()
        before, after = _try(default, training.folds[-1]), training.trial()
        has_helped = after.beats(before)
        # Where the default misses much, a trial without a clear gain has only been too small.
        if keeps_default := not has_helped and training.firmness > 1:
            training.keep_default()
            after = training.trial()
        step_done()
    if not has_helped:
        outcome = (
            "; the model keeps the default's rules and weights, and adds only your forms of unknown words"
        )
        warn(f"{target}: training did not help clearly on the held-out words{outcome * keeps_default}")
    return (
        f"{target}: {total:,} pairs, {len(training.new_rules):,} new rules\n"
        f"right of {before.words:,} held-out words: {before.accuracy} by the default model, "
        f"{after.accuracy} by this one"
    )


def _read(
    paths: Sequence[StrPath | None], editions: Sequence[StrPath], encoding: str | None, default: Pipeline
) -> list[list[Sentence]]:
    if not editions:
        return [read_pairs_of(path, encoding) for path in paths]
    if len(editions) != len(paths):
        raise CanonError(f"--modern needs one edition for each old text: {len(editions)} for {len(paths)}")
    speller = default.analyzer.speller
    return [read_aligned(old, new, encoding, speller) for old, new in zip(paths, editions, strict=True)]


def _try(pipeline: Pipeline, fold: Fold) -> _Trial:
    words, missed = 0, []
    for passage, answers in chain(*by_profile(fold, _MOST_TRIED).values()):
        for old, gold, chosen in zip(passage.words, answers, pipeline.run(passage).chosen, strict=True):
            if is_trusted(old, gold):
                words += 1
                if chosen.text.lower() not in map(str.lower, gold.forms):
                    missed.append((old, gold.modern))
    return _Trial(words, missed)


class _Training:
    """The last of `folds` is for the trial."""

    def __init__(
        self, folder: Path, default: Pipeline, folds: list[Fold], step_done: Callable[[], object]
    ) -> None:
        self.folds, self._folder, self._step_done = folds, folder, step_done
        self._default: Model = default.model
        self._speller = default.analyzer.speller
        self._rules = {profile: default.model.rules(profile) for profile in RULE_PROFILES}
        self._default_weights = {period: default.analyzer.proposer.weights[period] for period in PERIODS}
        self._weights = changes.changed(self._default_weights, changes.START)
        self._reranker = self._default_reranker = default.reranker
        sentences = [block.sentence for block in chain(*folds)]
        pairs = count_pairs(sentences)
        self._has_capitals = any(modern[0].isupper() for _, modern in pairs)
        self._profiles = {self._default.rules_of(block.profile) for block in chain(*folds)}
        periods = Counter(self._default.period_of(block.profile) for block in chain(*folds))
        period, count = periods.most_common(1)[0]
        self._usual_period = period if count >= _USUAL_SHARE * periods.total() else None

        trials = [_try(default, fold) for fold in folds[:FOLDS]]
        missed = [pair for trial in trials for pair in trial.missed]
        self.firmness = changes.firmness(len(missed) / sum(trial.words for trial in trials))
        taught = keyed(count_pairs(block.sentence for block in chain(*folds[:FOLDS])), self._speller)
        self.new_rules: list[Rule] = called_for(
            induce_rules(taught, self._rules[PERIODS[0]]), keyed(missed, self._speller)
        )
        write_pairs(folder / "pairs.tsv", pairs)
        _write_language_model(folder / "domain.arpa", sentences)
        self._write_rules({})
        self._write_weights()
        model_folder.compile_pairs(folder)
        if self.new_rules:
            model_folder.compile_rules(folder, self._profiles)
        self._seal()
        step_done()

    def fit_ranking(self) -> None:
        """Rule costs, and the weights that rank a word's candidates."""
        costs = {rule.name: rule.cost for rule in chain(*reversed(self._rules.values()), self.new_rules)}
        examples = chain.from_iterable(self._ranking_examples(*part) for part in self._held_out(_MOST_RANKED))
        learnt = changes.fit_changes(examples, self.firmness, changes.RANKING_WORD, costs)
        self._step_done()
        self._weights = changes.changed(self._weights, learnt)
        self._write_rules(learnt)
        self._write_weights()
        model_folder.compile_rules(self._folder)
        self._seal()
        self._step_done()

    def _ranking_examples(self, pipeline: Pipeline, profile: str, corpus: Corpus) -> Iterator[Example]:
        rules, analyzer = pipeline.model.rules(profile), pipeline.analyzer
        costs = {rule.name: rule.cost for rule in rules}
        examples = ranking_examples(analyzer, word_types(analyzer, corpus), profile, rules, costs)
        return changes.starting_from(analyzer.proposer.weights[profile], examples)

    def fit_context(self) -> None:
        """The weights of the choice in context and of the confidence."""
        coverage: list[Example] = []
        reranking: list[Example] = []
        for pipeline, profile, corpus in self._held_out(_MOST_IN_CONTEXT):
            period, analyzer = pipeline.model.period_of(profile), pipeline.analyzer
            examples = coverage_examples(analyzer, word_types(analyzer, corpus), profile)
            coverage += changes.starting_from(self._weights[period], examples)
            examples = reranking_examples(pipeline, corpus, profile)
            reranking += changes.starting_from(self._reranker[period], examples)
        self._weights, self._reranker = (
            changes.changed(weights, changes.fit_changes(found, self.firmness, changes.CONTEXT_WORD))
            for weights, found in ((self._weights, coverage), (self._reranker, reranking))
        )
        self._write_weights()
        self._seal()

    def trial(self) -> _Trial:
        return _try(self._without(Pipeline(Settings(self._folder)), FOLDS), self.folds[FOLDS])

    def keep_default(self) -> None:
        """Takes back all that was fitted."""
        self.new_rules, self._usual_period = [], None
        self._weights = changes.changed(self._default_weights, changes.MEMORY_ALONE)
        self._reranker = self._default_reranker
        self._write_rules({})
        self._write_weights()
        model_folder.inherit(self._folder, self._default, "editors.far")
        self._seal()

    def _held_out(self, most_tokens: int) -> Iterator[tuple[Pipeline, str, Corpus]]:
        pipeline = Pipeline(Settings(self._folder))
        for number in range(FOLDS):
            self._without(pipeline, number)
            for profile, corpus in by_profile(self.folds[number], most_tokens).items():
                yield pipeline, profile, corpus
            self._step_done()

    def _without(self, pipeline: Pipeline, fold: int) -> Pipeline:
        """Makes the pipeline remember only the other folds."""
        others = [block.sentence for block in chain(*self.folds[:fold], *self.folds[fold + 1 :])]
        pairs, proposer = count_pairs(others), pipeline.analyzer.proposer
        words, *habits = (self._folder.with_name(f"{fold}-{name}") for name in ("domain.arpa", *HABITS))
        if not words.exists():
            _write_language_model(words, others)
            write_habits(keyed(pairs, self._speller), *habits)
        assert proposer.edition is not None
        proposer.memory, proposer.edition.habits = Memory(pairs, self._speller), Habits(*habits)
        pipeline.domain = load_kenlm(words)
        pipeline.analyzer.cache.forget()
        return pipeline

    def _write_rules(self, learnt: Features) -> None:
        tables = {f"rules-{profile}.tsv": (profile, rules) for profile, rules in self._rules.items()}
        tables[TRAINED_RULES] = self._usual_period or PERIODS[0], self.new_rules
        for name, (profile, rules) in tables.items():
            scale = self._weights[self._default.period_of(profile)]["search"]
            costs = {rule.name: changes.changed_cost(rule.cost, rule.name, learnt, scale) for rule in rules}
            write_rules(self._folder / name, rules, costs)

    def _write_weights(self) -> None:
        write_weights(self._folder / "weights.tsv", self._weights, _COMMENT)
        write_weights(self._folder / "reranker.tsv", self._reranker, _COMMENT)

    def _seal(self) -> None:
        model_folder.seal(self._folder, self._has_capitals, self._usual_period)


def _write_language_model(path: Path, sentences: Sequence[Sentence]) -> None:
    """A word whose modern form is left open ends a run of words."""
    runs = (
        " ".join(modern_key(gold.modern) for _, gold in run).split()
        for sentence in sentences
        for is_open, run in groupby(sentence, lambda pair: pair[1].kind == "open")
        if not is_open
    )
    write_arpa(path, estimate(runs))
