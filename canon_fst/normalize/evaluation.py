"""Accuracy, and the retrieval measures of Jurish (2011), section 4.4.2."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats.corpus.pairs import Gold
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.document import Passage


class Outcome(NamedTuple):
    old: str
    gold: str
    chosen: str
    term: str
    """A query retrieves the token if it has the same term."""
    gold_term: str


def outcomes(pipeline: Pipeline, corpus: Iterable[tuple[Passage, list[Gold]]]) -> Iterator[Outcome]:
    speller, proposer = pipeline.analyzer.speller, pipeline.analyzer.proposer

    @cache
    def sound(word: str) -> str:
        key = speller.key(speller.transliterate(word))
        return (key and proposer.sound(key)) or word.lower()

    for passage, answers in corpus:
        for old, gold, chosen in zip(passage.words, answers, pipeline.run(passage).chosen, strict=True):
            if gold.is_scored:
                text = _nfc(chosen.text)
                right = next((form for form in gold.forms if form.lower() == text.lower()), gold.modern)
                # Phonetic conflation gives no single form: words are conflated if they sound the same.
                is_phonetic = pipeline.settings.method == "pho"
                terms = (sound(old), sound(right)) if is_phonetic else (text.lower(), right.lower())
                yield Outcome(old, right, text, *terms)


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def measures(results: Iterable[Outcome]) -> dict[str, float]:
    """In percent. Each gold form is a query; retrieval ignores case, and a type is an (old, gold) pair."""
    counts = Counter(results)
    if not counts:
        raise CanonError("the input has no pairs to score")
    queries = defaultdict(set)
    for outcome in counts:
        queries[outcome.gold_term].add(outcome.gold.lower())
    relevant, retrieved = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
    for outcome, count in counts.items():
        pair = outcome.old.lower(), outcome.gold.lower()
        relevant[*pair, pair[1]] += count
        for query in queries.get(outcome.term, ()):
            retrieved[*pair, query] += count
    hits = relevant & retrieved
    figures = {
        "caseless": sum(n for o, n in counts.items() if o.gold.lower() == o.chosen.lower()) / counts.total(),
        "cased": sum(n for o, n in counts.items() if o.gold == o.chosen) / counts.total(),
    }
    for unit, size in (("type", len), ("token", Counter.total)):
        figures[f"{unit}_precision"] = size(hits) / max(size(retrieved), 1)
        figures[f"{unit}_recall"] = size(hits) / size(relevant)
        figures[f"{unit}_f"] = 2 * size(hits) / (size(retrieved) + size(relevant))
    return {name: round(100 * value, 2) for name, value in figures.items()}
