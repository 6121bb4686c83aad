"""`canon-fst train`: a model folder from old/modern pairs.

Weights must be tuned on words that the memory has not seen, or they would trust it blindly. So the
corpus is dealt into folds, and each fold is read with the memory and language model of the others.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.formats.corpus.pairs import Gold, Sentence, as_passages, read_gold_sentences
from canon_fst.io.files import StrPath, display_name
from canon_fst.model.folder import TRAINED, TRAINED_RULES
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.ngram import estimate
from canon_fst.model.ngram_files import write_arpa
from canon_fst.model.rules import read_rules, write_rules
from canon_fst.model.weights import Features, write_weights
from canon_fst.normalize.candidates.memory import Memory, Pairs, modern_key, write_pairs
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.training import folder as model_folder
from canon_fst.training.induction import induce_rules
from canon_fst.training.loglinear import Example
from canon_fst.training.tokens import fit_reranker, reranking_examples
from canon_fst.training.types import (
    Corpus,
    coverage_examples,
    fit_coverage,
    fit_ranking,
    ranking_examples,
    word_types,
)

FOLDS = 5
STEPS = 2 * FOLDS + 4

_FEWEST_PAIRS = 10
_LONGEST_BLOCK = 200
_SAMPLE_WORDS = 20_000
# Where few pairs say nothing else, trust what they had.
_MEMORY_START = {"memory.seen": -4.0, "memory.count": -0.7, "memory.share": -0.7, "domain.known": -0.7}
_RULE_PULL, _FEATURE_PULL = 0.7, 2.0
_WORD_PULL, _WORD_SUPPORT = 1.5, 3
_COMMENT = "Learnt by `canon-fst train`. After editing, run `canon-fst compile` on this folder."


def train(
    paths: Sequence[StrPath | None], target: Path, encoding: str | None, step_done: Callable[[], object]
) -> str:
    """Write the model, calling `step_done` STEPS times on the way, and give a summary."""
    sentences = _read_sentences(paths, encoding)
    pairs = _count(sentences)
    base = Pipeline(Settings())
    period = base.model.period_of(base.profile_of([old for old, _ in chain(*sentences)][:_SAMPLE_WORDS]))
    has_capitals = any(modern[0].isupper() for _, modern in pairs)
    with model_folder.new_folder(target, base.model) as folder:
        inherited = read_rules(base.model.file(f"rules-{period}.tsv"))
        induced = induce_rules(_keyed_pairs(base, sentences), inherited)
        rules = [*induced, *inherited]
        written = {rule.name: rule.cost for rule in rules}
        weights, reranker = base.analyzer.proposer.weights[period] | _MEMORY_START, base.reranker[period]

        def save(costs: Features, weights: Features, reranker: Features) -> None:
            write_rules(folder / TRAINED_RULES, rules, costs)
            write_weights(folder / "weights.tsv", {TRAINED: weights}, _COMMENT)
            write_weights(folder / "reranker.tsv", {TRAINED: reranker}, _COMMENT)

        write_pairs(folder / "pairs.tsv", pairs)
        _write_language_model(folder / "domain.arpa", sentences)
        save(written, weights, reranker)
        model_folder.compile_tables(folder, has_capitals)
        step_done()

        examples = chain.from_iterable(
            ranking_examples(
                pipeline.analyzer, word_types(pipeline.analyzer, corpus), TRAINED, rules, written
            )
            for pipeline, corpus in _held_out(folder, sentences, step_done)
        )
        costs, weights = fit_ranking(examples, written, weights, _RULE_PULL, _FEATURE_PULL)
        step_done()
        save(costs, weights, reranker)
        model_folder.compile_tables(folder, has_capitals)
        step_done()

        coverage: list[Example] = []
        reranking: list[Example] = []
        for pipeline, corpus in _held_out(folder, sentences, step_done):
            coverage += coverage_examples(pipeline.analyzer, word_types(pipeline.analyzer, corpus), TRAINED)
            reranking += reranking_examples(pipeline, corpus, TRAINED)
        weights |= fit_coverage(coverage, weights)
        save(costs, weights, fit_reranker(reranking, reranker, _WORD_PULL, _WORD_SUPPORT))
        model_folder.seal(folder, has_capitals)
        step_done()
    return (
        f"{target}: {sum(pairs.values()):,} pairs, {len(induced):,} new rules, built on the {period} profile"
    )


def _read_sentences(paths: Sequence[StrPath | None], encoding: str | None) -> list[Sentence]:
    """Long sentences are cut into blocks, so that a corpus without sentence ends can be dealt too."""
    sentences = [sentence for path in paths for sentence in read_gold_sentences(path, encoding)]
    total = sum(_count(sentences).values())
    if total < _FEWEST_PAIRS:
        names = ", ".join(map(display_name, paths))
        raise CanonError(f"{names}: {total} usable pairs, but training needs at least {_FEWEST_PAIRS}")
    size = max(1, min(_LONGEST_BLOCK, total // (2 * FOLDS)))
    return [sentence[at : at + size] for sentence in sentences for at in range(0, len(sentence), size)]


def _is_trusted(old: str, gold: Gold) -> bool:
    return gold.kind not in ("open", "punct") and bool(old.strip()) and any(map(str.isalpha, gold.modern))


def _count(sentences: Sequence[Sentence]) -> Pairs:
    return Counter((old.strip(), gold.modern) for old, gold in chain(*sentences) if _is_trusted(old, gold))


def _keyed_pairs(base: Pipeline, sentences: Sequence[Sentence]) -> list[tuple[str, str]]:
    speller = base.analyzer.speller
    pairs = {
        (speller.key(speller.transliterate(old)), modern_key(modern)) for old, modern in _count(sentences)
    }
    return sorted(pair for pair in pairs if pair[0])


def _write_language_model(path: Path, sentences: Sequence[Sentence]) -> None:
    words = (" ".join(modern_key(gold.modern) for _, gold in sentence).split() for sentence in sentences)
    write_arpa(path, estimate(words))


def _held_out(
    folder: Path, sentences: Sequence[Sentence], step_done: Callable[[], object]
) -> Iterator[tuple[Pipeline, Corpus]]:
    """Each fold, with a pipeline that remembers only the other folds."""
    pipeline = Pipeline(Settings(folder))
    for fold in range(FOLDS):
        others = [sentence for number, sentence in enumerate(sentences) if number % FOLDS != fold]
        pipeline.analyzer.proposer.memory = Memory(_count(others), pipeline.analyzer.speller)
        _write_language_model(folder.with_name("fold.arpa"), others)
        pipeline.domain = load_kenlm(folder.with_name("fold.arpa"))
        pipeline.analyzer.cache.forget()
        yield pipeline, list(as_passages(sentences[fold::FOLDS]))
        step_done()
