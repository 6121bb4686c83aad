"""Training the second stage: the reranker's weights."""

from collections.abc import Iterable, Iterator

from canon_fst.model.weights import Features
from canon_fst.normalize.context.reranker import PassageEvidence
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.training.loglinear import Example, Prior, fit
from canon_fst.training.types import Corpus, answer_weight

# With these weights alone the reranker agrees with the Viterbi path.
NEUTRAL = {"type": 1.0, "context": 1.0, "context.listed": 1.0}
_SMALLEST_WORD_WEIGHT = 0.25


def reranking_examples(pipeline: Pipeline, corpus: Corpus, profile: str) -> Iterator[Example]:
    assert pipeline.chooser is not None
    for passage, answers in corpus:
        analyses = pipeline.analyze(passage, profile)
        decoded = pipeline.chooser.decode(analyses, passage.sentences(), profile)
        evidence = PassageEvidence(analyses, decoded, pipeline.domain)
        for doubt in decoded.doubts:
            position, close = doubt
            analysis, gold = analyses[position], answers[position]
            texts = [analysis.candidates[index].text.lower() for index, _, _ in close]
            weight = answer_weight(pipeline.analyzer, analysis.key, gold)
            if weight and gold.modern.lower() in texts:
                rivals = [tally.features for tally in evidence.weigh(doubt, {}, is_recording=True)]
                yield Example(rivals, [([texts.index(gold.modern.lower())], weight)])


def fit_reranker(
    examples: Iterable[Example], start: Features, word_pull: float, word_support: float
) -> Features:
    def prior_of(name: str) -> Prior:
        return Prior(0, word_pull, support=word_support) if ":" in name else Prior(start.get(name, 0), 5.0)

    learnt = start | fit(examples, prior_of)
    return {name: w for name, w in learnt.items() if ":" not in name or abs(w) >= _SMALLEST_WORD_WEIGHT}
