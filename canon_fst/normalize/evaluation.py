"""Accuracy, and the retrieval measures of Jurish (2011), section 4.4.2."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.formats.corpus.pairs import Gold
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.text.document import Passage


class Outcome(NamedTuple):
    old: str
    gold: str
    chosen: str
    conflated: frozenset[str]
    """The queries that retrieve the token."""


def outcomes(pipeline: Pipeline, corpus: Iterable[tuple[Passage, list[Gold]]]) -> Iterator[Outcome]:
    for passage, answers in corpus:
        result = pipeline.run(passage)
        for old, gold, chosen, candidates in zip(
            passage.words, answers, result.chosen, result.candidates, strict=True
        ):
            if gold.is_scored:
                # Phonetic conflation is the one method that gives a class and not a single form.
                forms = candidates if pipeline.settings.method == "pho" else (chosen,)
                conflated = frozenset(_nfc(form.text).lower() for form in forms)
                yield Outcome(old, gold.modern, _nfc(chosen.text), conflated)


def _nfc(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def measures(results: Iterable[Outcome]) -> dict[str, float]:
    """In percent. Each gold form is a query; retrieval ignores case, and a type is an (old, gold) pair."""
    counts = Counter(results)
    if not counts:
        raise CanonError("the input has no pairs to score")
    queries = {outcome.gold.lower() for outcome in counts}
    relevant, retrieved = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
    for outcome, count in counts.items():
        pair = outcome.old.lower(), outcome.gold.lower()
        relevant[*pair, pair[1]] += count
        for query in outcome.conflated & queries:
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
