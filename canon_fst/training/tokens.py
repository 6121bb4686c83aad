"""Training the second stage: the reranker's weights."""

from collections.abc import Callable, Iterator

from canon_fst.model.weights import Features
from canon_fst.normalize.context.reranker import PassageEvidence
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.training.loglinear import Example, Prior
from canon_fst.training.types import Corpus, answer_weight

# With these weights alone the reranker agrees with the Viterbi path.
NEUTRAL = {"type": 1.0, "context": 1.0, "context.listed": 1.0}


def reranking_examples(pipeline: Pipeline, corpus: Corpus, profile: str) -> Iterator[Example]:
    assert pipeline.chooser is not None
    for passage, answers in corpus:
        analyses = pipeline.analyze(passage, profile)
        foreign = pipeline.spare_quotations(analyses)
        decoded = pipeline.chooser.decode(analyses, passage.sentences(), profile)
        evidence = PassageEvidence(analyses, decoded, foreign, pipeline.domain)
        for doubt in decoded.doubts:
            position, close = doubt
            analysis, gold = analyses[position], answers[position]
            forms = {form.lower() for form in gold.forms}
            right = [
                at for at, rival in enumerate(close) if analysis.candidates[rival[0]].text.lower() in forms
            ]
            weight = answer_weight(pipeline.analyzer, analysis.key, gold)
            if weight and right:
                rivals = [tally.features for tally in evidence.weigh(doubt, {}, is_recording=True)]
                yield Example(rivals, [(right, weight)])


def reranker_prior(start: Features, word_pull: float, word_support: float) -> Callable[[str], Prior]:
    def prior_of(name: str) -> Prior:
        return Prior(0, word_pull, support=word_support) if ":" in name else Prior(start.get(name, 0), 5.0)

    return prior_of
