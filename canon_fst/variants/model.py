"""A whole pipeline, and how it is learnt."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from canon_fst.variants.config import Config
from canon_fst.variants.context.evidence import Evidence
from canon_fst.variants.context.tagger import Tagger, Transitions
from canon_fst.variants.context.token_filter import HeldOut, TokenFilter, learn_token_filter
from canon_fst.variants.data.corpus import Sentence, is_word
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.filter.fitting import scikit_learn
from canon_fst.variants.filter.vectors import Text
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.pipeline import Neighbours, TypePipeline, learn_types

# A small corpus is cross-validated. Of a large one, a few stretches of the size of a long text are held out.
_MOST_FOLDS = 5
_FOLD_TOKENS, _HELD_OUT_TOKENS = 30_000, 90_000


@dataclass
class VariantModel:
    types: TypePipeline
    context: tuple[Transitions, TokenFilter] | None = None

    def variants(self, text: Text, vocabulary: Collection[str], asked: Collection[str]) -> list[Neighbours]:
        """For each token of the text whose form is asked for, its variants with their scores."""
        forms = [form for sentence in text for form in sentence]
        words = [form for form in dict.fromkeys(forms) if form in asked and is_word(form)]
        found: list[Neighbours] = [{}] * len(forms)
        if not words or not vocabulary:
            return found
        if not self.context:
            neighbours = dict(zip(words, map(self.types.index(vocabulary), words), strict=True))
            return [neighbours.get(form, {}) for form in forms]
        evidence = Evidence(self.types, self._tagger, text, vocabulary)
        for word in words:
            for position, passed in self.context[1].decide(
                evidence, word, word in self.types.inventory.counts
            ):
                found[position] = passed
        return found

    @cached_property
    def _tagger(self) -> Tagger:
        assert self.context
        return Tagger(self.types.inventory, self.context[0])


def learn_model(
    config: Config,
    sentences: Sequence[Sentence],
    background: Text,
    rules: Sequence[Simplifier | None],
    progress: Callable[[int, int], object] | None = None,
) -> VariantModel:
    """`progress` gets the steps that are done, and the number of all."""
    token_filter, steps, progress = None, 1, progress or (lambda done, steps: None)
    if config.has_context:
        scikit_learn("neural_network")
        folds, whole, examples = list(_folds(sentences)), Inventory.of(sentences), HeldOut()
        steps = len(folds) + 2
        for number, (rest, part) in enumerate(folds):
            progress(number, steps)
            if any(entry.is_annotated for sentence in rest for entry in sentence):
                examples.add(
                    learn_types(config, rest, background, rules), Transitions.count(rest), part, whole
                )
        progress(len(folds), steps)
        token_filter = learn_token_filter(examples)
    progress(steps - 1, steps)
    types = learn_types(replace(config, has_context=token_filter is not None), sentences, background, rules)
    return VariantModel(types, (Transitions.count(sentences), token_filter) if token_filter else None)


def _folds(sentences: Sequence[Sentence]) -> Iterator[tuple[list[Sentence], Sequence[Sentence]]]:
    """The rest and the held-out part. A part is one stretch, so that it has scribes of its own."""
    before = [0, *accumulate(map(len, sentences))]
    size = min(_FOLD_TOKENS, before[-1] / _MOST_FOLDS)
    number = min(_MOST_FOLDS, round(_HELD_OUT_TOKENS / size))
    for fold in range(number):
        middle = (fold + 0.5) * before[-1] / number
        begin, end = (bisect_left(before, round(middle + side * size / 2)) for side in (-1, 1))
        if begin < end:
            yield [*sentences[:begin], *sentences[end:]], sentences[begin:end]
