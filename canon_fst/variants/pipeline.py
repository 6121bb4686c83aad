"""The part of a pipeline that looks at types: generators, then filters."""

import random
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from canon_fst.variants import config
from canon_fst.variants.data.corpus import Sentence, forms_of
from canon_fst.variants.data.inventory import Inventory, Pair
from canon_fst.variants.filter.bagging import learn_bagged
from canon_fst.variants.filter.clusters import word_clusters
from canon_fst.variants.filter.filters import (
    ClusterFilter,
    EditProbabilityFilter,
    Examples,
    SpSimFilter,
    TypeFilter,
)
from canon_fst.variants.filter.vectors import Text
from canon_fst.variants.generate.correspondences import learn_correspondences
from canon_fst.variants.generate.generators import generator
from canon_fst.variants.generate.simplification import Simplifier

# For each candidate, the product of the filters' scores.
Neighbours = dict[str, float]

_MOST_EXAMPLES = 100_000
# Where the context decides, the classifier before it only clears away hopeless pairs.
_LENIENT_THRESHOLD = 0.01


@dataclass
class TypePipeline:
    config: config.Config
    inventory: Inventory
    simplifiers: list[Simplifier]
    """One for each generator."""
    filters: list[TypeFilter] = field(default_factory=list)

    def index(self, vocabulary: Collection[str]) -> Callable[[str], Neighbours]:
        """Gives a word's candidates that pass the filters. Those from the lookup always pass."""
        similar = self.similar(vocabulary)
        looks_up = config.Lookup() in self.config.generators

        def neighbours(word: str) -> Neighbours:
            known = self.inventory.variants(word) if looks_up else set()
            found = dict.fromkeys(sorted(other for other in known if other in vocabulary), 1.0)
            for other in similar(word):
                if other not in found and (score := self.score(word, other)) is not None:
                    found[other] = score
            return found

        return neighbours

    def similar(self, vocabulary: Collection[str]) -> Callable[[str], list[str]]:
        """The generators other than the lookup."""
        steps = zip(self.config.generators, self.simplifiers, strict=True)
        found = [generator(options, simplifier, vocabulary) for options, simplifier in steps]
        return lambda word: sorted({other for near in found for other in near(word)} - {word})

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
    inventory, text = Inventory.of(sentences), [*forms_of(sentences), *background]
    simplifiers = [
        rules or _simplifier(options, inventory)
        for options, rules in zip(wanted.generators, given, strict=True)
    ]
    pipeline = TypePipeline(replace(wanted, filters=()), inventory, simplifiers)
    examples = cache(lambda: _examples(pipeline))
    for options in wanted.filters:
        step: TypeFilter | None
        if isinstance(options, config.Clusters):
            step = ClusterFilter(word_clusters(text, options.number, options.least_count))
        elif isinstance(options, config.SpSim):
            variants = inventory.pairs() if inventory.has_lemmas else filter(examples().get, examples())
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


def _simplifier(options: config.GeneratorOptions, inventory: Inventory) -> Simplifier:
    if not (isinstance(options, config.EditDistance) and options.simplify):
        return Simplifier()
    learnt = learn_correspondences(inventory, options.support, options.precision)
    return Simplifier((left, right) for left, right, _, _ in learnt)


def _examples(pipeline: TypePipeline) -> Examples:
    """What the generators propose among the annotated forms, or among a sample of them."""
    inventory = pipeline.inventory
    similar, forms = pipeline.similar(inventory.analyses), sorted(inventory.analyses)
    random.Random(0).shuffle(forms)
    examples: dict[Pair, bool] = {}
    for form in forms:
        for other in similar(form):
            examples[min(form, other), max(form, other)] = inventory.are_variants(form, other)
        if len(examples) >= _MOST_EXAMPLES:
            break
    return examples
