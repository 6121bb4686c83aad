"""The words of old prints as they were printed: a lexicon, a model of their letters and a trigram model."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from canon_fst.fst.acceptors import word_acceptor
from canon_fst.fst.arrays import write_archive
from canon_fst.fst.strings import Fst
from canon_fst.io.files import write_atomically
from canon_fst.model.ngram import MARKERS, NgramModel, estimate
from canon_fst.model.ngram_trie import write_trie
from canon_fst.ocr.channel.prints import printed_records
from canon_fst.text.alphabet import LOWER, UPPER
from lexicon.sources import packed_lines
from lm.discounting import discounted

# Both are made by `python -m tools.ocr_count`. The first has a word, its works, and its count in each period.
WORDS_TABLE = Path(__file__).with_name("printed_words.tsv.xz")
NGRAMS_TABLE = Path(__file__).with_name("printed_ngrams.txt.xz")

# Coarse costs let words share their endings in the minimal acceptor.
_COST_STEP = 0.5
_LETTER_ORDER, _DISCOUNT = 6, 0.9


def write_models(folder: Path) -> None:
    records = read_printed_words()
    with write_atomically(folder / "printed.npy") as stream:
        np.save(stream, records)
    write_archive(folder / "printed.far", {"lexicon": printed_lexicon(records)})
    write_trie(folder / "printed-letters.binary", letter_model(records))
    write_trie(folder / "printed-words.binary", trigram_model())


def read_printed_words(path: Path = WORDS_TABLE) -> np.ndarray:
    rows = [line.split("\t") for line in packed_lines(path)]
    numbers = np.array([row[1:] for row in rows], int)
    return printed_records([row[0] for row in rows], numbers[:, 0], numbers[:, 1:])


def _words(records: np.ndarray) -> list[str]:
    return [word.decode("latin-1") for word in records["word"].tolist()]


def printed_lexicon(records: np.ndarray) -> Fst:
    """Keys with their roles, as in the modern lexicon. Each costs what it does in its best period."""
    chances: dict[str, float] = defaultdict(float)
    for word, chance in zip(_words(records), records["chances"].max(1).tolist(), strict=True):
        chances[word.lower() + (UPPER if word[0].isupper() else LOWER)] += chance
    costs = {key: round(-math.log(chance) / _COST_STEP) * _COST_STEP for key, chance in chances.items()}
    return word_acceptor(costs)


def letter_model(records: np.ndarray) -> NgramModel:
    return estimate(sorted({word.lower() for word in _words(records)}), _LETTER_ORDER, prune=2)


def trigram_model(path: Path = NGRAMS_TABLE) -> NgramModel:
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    rows: list[list[int]] = [[], [], []]
    ngram: list[int] = []
    for line in packed_lines(path):
        (word, count), before = line.split(), line.count("\t")
        ngram[before:] = [numbers.setdefault(word, len(numbers))]
        rows[before] += *ngram, int(count)
    unigrams, *longer = (np.array(flat).reshape(-1, length + 1) for length, flat in enumerate(rows, 1))
    counts = np.ones(len(numbers))
    counts[unigrams[:, 0]] = unigrams[:, 1]
    tables = [(unigrams, counts), *((each[:, :-1], each[:, -1]) for each in longer)]
    return discounted(list(numbers), tables, _DISCOUNT)
