"""The part of a pipeline that looks at types: generators, then filters."""

import random
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from canon_fst.variants import config
from canon_fst.variants.data.corpus import Sentence, forms_of
from canon_fst.variants.data.lexicon import Lexicon, Pair
from canon_fst.variants.filter.bagging import learn_bagged
from canon_fst.variants.filter.filters import (
    ClusterFilter,
    EditProbabilityFilter,
    Examples,
    SpSimFilter,
    TypeFilter,
)
from canon_fst.variants.filter.vectors import Text, word_clusters
from canon_fst.variants.generate import generators
from canon_fst.variants.generate.correspondences import learn_correspondences
from canon_fst.variants.generate.simplification import Simplifier

# For each candidate, the product of the filters' scores.
Neighbours = dict[str, float]

_MOST_EXAMPLES = 100_000
# Where the context decides, the classifier before it only clears away hopeless pairs.
_LENIENT_THRESHOLD = 0.01


@dataclass
class TypePipeline:
    config: config.Config
    lexicon: Lexicon
    simplifiers: list[Simplifier]
    """One for each generator."""
    filters: list[TypeFilter] = field(default_factory=list)

    def index(self, vocabulary: Collection[str]) -> Callable[[str], Neighbours]:
        """Gives a word's candidates that pass the filters. Those from the lookup always pass."""
        similar = self.similar(vocabulary)
        looks_up = config.Lookup() in self.config.generators

        def neighbours(word: str) -> Neighbours:
            known = self.lexicon.variants(word) if looks_up else set()
            found = dict.fromkeys(sorted(other for other in known if other in vocabulary), 1.0)
            for other in similar(word):
                if other not in found and (score := self.score(word, other)) is not None:
                    found[other] = score
            return found

        return neighbours

    def similar(self, vocabulary: Collection[str]) -> Callable[[str], list[str]]:
        """The generators other than the lookup."""
        found: list[generators.Generator] = []
        for options, simplifier in zip(self.config.generators, self.simplifiers, strict=True):
            if isinstance(options, config.Edit):
                found.append(generators.by_edits(options, simplifier, vocabulary))
            elif isinstance(options, config.Jaccard):
                found.append(generators.by_jaccard(options, vocabulary))
            elif isinstance(options, config.Proxinette):
                found.append(generators.by_proxinette(options, vocabulary))
        return lambda word: sorted({other for generator in found for other in generator(word)} - {word})

    def score(self, form: str, other: str) -> float | None:
        product = 1.0
        for step in self.filters:
            if (score := step.score(form, other)) < step.threshold:
                return None
            product *= score
        return product


def learn_types(
    wanted: config.Config, sentences: Sequence[Sentence], background: Text, given: Sequence[Simplifier | None]
) -> TypePipeline:
    """`given` has the user's rules for each generator. A filter with too few examples is left out."""
    lexicon, text = Lexicon.of(sentences), [*forms_of(sentences), *background]
    simplifiers = [
        rules or _simplifier(options, lexicon)
        for options, rules in zip(wanted.generators, given, strict=True)
    ]
    pipeline = TypePipeline(replace(wanted, filters=()), lexicon, simplifiers)
    examples = cache(lambda: _examples(pipeline))
    for options in wanted.filters:
        step: TypeFilter | None
        if isinstance(options, config.Clusters):
            step = ClusterFilter(word_clusters(text, options.number, options.least_count))
        elif isinstance(options, config.SpSim):
            variants = lexicon.pairs() if lexicon.has_lemmas else filter(examples().get, examples())
            step = SpSimFilter.learn(variants, options.threshold)
        elif isinstance(options, config.EditProbability):
            step = EditProbabilityFilter.learn(examples(), options.threshold)
        else:
            lenient = replace(options, threshold=options.threshold or _LENIENT_THRESHOLD)
            step = learn_bagged(lenient if wanted.has_context else options, examples(), text)
        if step:
            pipeline.filters.append(step)
            pipeline.config = replace(pipeline.config, filters=(*pipeline.config.filters, options))
    return pipeline


def _simplifier(options: config.GeneratorOptions, lexicon: Lexicon) -> Simplifier:
    if not (isinstance(options, config.Edit) and options.simplify):
        return Simplifier()
    learnt = learn_correspondences(lexicon, options.support, options.precision)
    return Simplifier((left, right) for left, right, _, _ in learnt)


def _examples(pipeline: TypePipeline) -> Examples:
    """What the generators propose among the annotated forms, or among a sample of them."""
    lexicon = pipeline.lexicon
    similar, forms = pipeline.similar(lexicon.analyses), sorted(lexicon.analyses)
    random.Random(0).shuffle(forms)
    examples: dict[Pair, bool] = {}
    for form in forms:
        for other in similar(form):
            examples[min(form, other), max(form, other)] = lexicon.are_variants(form, other)
        if len(examples) >= _MOST_EXAMPLES:
            break
    return examples
