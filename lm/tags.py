"""A part-of-speech trigram model from the transition probabilities that HanTa counted on TIGER."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from canon_fst.model.ngram import BEGIN, END, UNKNOWN, Ngram, from_probabilities
from canon_fst.model.ngram_files import write_arpa
from lexicon import sources

# HanTa's numbers for the positions before, at the start of, and after a sentence.
_EDGES = {0: "", 1: BEGIN, 2: END}
_LONGEST_SENTENCE = 100
# In expected occurrences per sentence.
_RAREST_TRIGRAM = 2e-5
_FLOOR = 1e-6


def write_tag_model(path: Path) -> None:
    transitions = {
        (_name(first), _name(second)): {_name(tag): math.exp(score) for tag, score in following.items()}
        for (first, second), following in sources.tagger().LP_trans_word.items()
    }
    trigrams = _expected_trigrams(transitions)
    bigrams: dict[Ngram, float] = defaultdict(float)
    unigrams: dict[Ngram, float] = defaultdict(float, {(UNKNOWN,): _FLOOR})
    for trigram, count in trigrams.items():
        bigrams[trigram[1:]] += count
        unigrams[trigram[2:]] += count
    total = sum(unigrams.values())
    model = from_probabilities(
        [
            {tag: count / total for tag, count in unigrams.items()},
            {pair: count / unigrams.get(pair[:1], 1) for pair, count in bigrams.items()},
            {
                trigram: count / bigrams[trigram[:2]]
                for trigram, count in trigrams.items()
                if trigram[0] and count >= _RAREST_TRIGRAM
            },
        ]
    )
    write_arpa(path, model)


def _name(number: int) -> str:
    return _EDGES[number] if number in _EDGES else sources.stts(number)


def _expected_trigrams(transitions: dict[tuple[str, str], dict[str, float]]) -> dict[Ngram, float]:
    """HanTa keeps no counts, so run its Markov chain through one sentence."""
    histories = [("", BEGIN)]
    numbers = {histories[0]: 0}
    steps = []
    for source, history in enumerate(histories):
        for tag, probability in transitions.get(history, {}).items():
            if tag not in (END, BEGIN, "") and probability:
                if (following := (history[1], tag)) not in numbers:
                    numbers[following] = len(histories)
                    histories.append(following)
                steps.append((source, numbers[following], probability))
    origins, targets, probabilities = map(np.array, zip(*steps, strict=True))
    visits = np.zeros(len(histories))
    present: np.ndarray = np.zeros(len(histories))
    present[0] = 1
    for _ in range(_LONGEST_SENTENCE):
        visits += present
        present = np.bincount(targets, present[origins] * probabilities, len(histories))
    return {
        (*history, tag): mass * probability
        for history, mass in zip(histories, visits.tolist(), strict=True)
        for tag, probability in transitions.get(history, {}).items()
        if tag not in (BEGIN, "") and mass * probability
    }
