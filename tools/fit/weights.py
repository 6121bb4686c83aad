"""The weights that rank a word's candidates, choose in context, give confidence and set capitals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from canon_fst.model.folder import MODERN
from canon_fst.model.weights import Features
from canon_fst.normalize.context.capitals import Capitals
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.alphabet import PERIODS
from canon_fst.training.loglinear import Example, Prior
from canon_fst.training.tokens import NEUTRAL, reranker_prior, reranking_examples
from canon_fst.training.types import (
    WordType,
    coverage_examples,
    coverage_prior,
    ranking_examples,
    ranking_prior,
    word_types,
)
from tools.fit.data import Text
from tools.fit.joint import fit_periods, for_period
from tools.fit.rules import batches

_FEATURE_PULL, _OWN_PULL = 0.1, 3.0
# What one word does in one period says little about the others.
_SHARED_WORD = Prior(0, 3.0, support=3)
_OWN_WORD = Prior(0, 2.0, support=4)
_CONTEXT_WORD_PULL, _CONTEXT_WORD_SUPPORT = 2.0, 4
_CAPITALS_WORD = Prior(0, 0.7, support=2)
# Editors differ on capitals even more than on spelling.
_CAPITALS_WEIGHT = 0.5


def _own(name: str) -> Prior:
    return _OWN_WORD if ":" in name else Prior(0, 1e4 if name == "change" else _OWN_PULL)


def types_by_period(pipeline: Pipeline, texts: Sequence[Text]) -> dict[str, list[WordType]]:
    """The dialect's own rules are not fitted, so its texts teach nothing here."""
    groups = defaultdict(list)
    for text in texts:
        groups[text.profile, text.weight].append((text.passage, text.answers))
    types: dict[str, list[WordType]] = {period: [] for period in PERIODS}
    for (profile, weight), corpus in groups.items():
        for word in word_types(pipeline.analyzer, corpus) if profile in types else ():
            types[profile].append(word._replace(answers={key: n * weight for key, n in word.answers.items()}))
    return types


def fit_ranking(pipeline: Pipeline, types: dict[str, list[WordType]]) -> dict[str, Features]:
    def examples(batch: tuple[str, Sequence[WordType]]) -> list[Example]:
        return for_period(ranking_examples(pipeline.analyzer, batch[1], batch[0], [], {}), batch[0])

    def shared(name: str) -> Prior:
        return _SHARED_WORD if name.startswith(("word:", "keep:")) else general(name)

    general = ranking_prior({}, {}, 0, _FEATURE_PULL)
    return fit_periods(chain.from_iterable(map(examples, batches(types))), shared, _own)


def fit_coverage(pipeline: Pipeline, types: dict[str, list[WordType]]) -> dict[str, Features]:
    def examples(batch: tuple[str, Sequence[WordType]]) -> list[Example]:
        return for_period(coverage_examples(pipeline.analyzer, batch[1], batch[0]), batch[0])

    return fit_periods(chain.from_iterable(map(examples, batches(types))), coverage_prior({}), _own)


def fit_reranker(pipeline: Pipeline, texts: Sequence[Text]) -> dict[str, Features]:
    def examples(text: Text) -> list[Example]:
        found = reranking_examples(pipeline, [(text.passage, text.answers)], text.profile)
        return for_period(found, pipeline.model.period_of(text.profile), text.weight)

    old = [text for text in texts if text.profile != MODERN]
    shared = reranker_prior(NEUTRAL, _CONTEXT_WORD_PULL, _CONTEXT_WORD_SUPPORT)
    return fit_periods(chain.from_iterable(map(examples, old)), shared, _own)


def fit_capitals(pipeline: Pipeline, texts: Sequence[Text]) -> dict[str, Features]:
    def examples(text: Text) -> list[Example]:
        weight = 1 if text.is_ours else text.weight * _CAPITALS_WEIGHT
        return for_period(_capital_examples(pipeline, text), pipeline.model.period_of(text.profile), weight)

    old = [text for text in texts if text.profile != MODERN]
    return fit_periods(
        chain.from_iterable(map(examples, old)),
        lambda name: _CAPITALS_WORD if ":" in name else Prior(0, _FEATURE_PULL),
        _own,
    )


def _capital_examples(pipeline: Pipeline, text: Text) -> Iterator[Example]:
    chooser = pipeline.chooser
    assert chooser is not None
    analyses = pipeline.analyze(text.passage, text.profile)
    foreign = pipeline.spare_quotations(analyses)
    capitals = Capitals(text.passage, analyses, foreign)
    decoded = chooser.decode(analyses, text.passage.sentences(), text.profile, capitals.positions)
    pipeline.rerank(analyses, decoded, foreign, text.profile)
    for index in capitals.positions:
        gold = text.answers[index]
        cases = {form[:1].isupper() for form in gold.forms}
        if gold.is_scored and len(cases) == 1:
            tally = capitals.weigh(
                index, decoded.choices[index], lambda at: chooser.tag_name(decoded.tags[at]), {}, True
            )
            yield Example([{}, tally.features], [([int(cases != {analyses[index].is_upper})], 1.0)])
