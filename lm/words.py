"""A trigram model over the commonest words and, for all others, classes that show agreement."""

import lzma
import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from canon_fst.io.files import write_text
from canon_fst.model.ngram import BEGIN, END, MARKERS, NgramModel
from lexicon import sources
from lm.discounting import discounted

# Made by `python -m tools.count`: up to three words and their count, the shorter n-grams first.
TRIGRAMS_TABLE = Path(__file__).with_name("trigrams.tsv.xz")

# Taken from every count. The counts are only those that several works share, so they run high.
_DISCOUNT = 1.5
# An n-gram that was expected this often and not counted gets a low count of its own.
_EXPECTED, _MISSED_COUNT, _FEWEST_SPARE = 9, 2.5, 50
_GENDERS = {"das": "neuter", "ins": "neuter", "einen": "masculine", "eine": "feminine", "zur": "feminine"}
# After a comma `das` is a pronoun.
_ARTICLE_AND_NOUN = re.compile(rf"(?<!, )\b((?i:{'|'.join(_GENDERS)})) ([A-ZÄÖÜ]\w+)")


def word_model() -> NgramModel:
    """Absolute discounting. Kneser-Ney needs the rare n-grams, and the decoder needs true unigrams."""
    numbers = {marker: number for number, marker in enumerate(MARKERS)}
    rows: list[list[list[int]]] = [[], [], []]
    for *words, count in map(str.split, lzma.decompress(TRIGRAMS_TABLE.read_bytes()).decode().splitlines()):
        rows[len(words) - 1].append([*(numbers.setdefault(word, len(numbers)) for word in words), int(count)])
    unigrams, *longer = map(np.array, rows)
    counts = np.ones(len(numbers))
    counts[unigrams[:, 0]] = unigrams[:, 1]
    tables: list[tuple[np.ndarray, np.ndarray]] = [
        (unigrams, counts),
        *((table[:, :-1], table[:, -1].astype(float)) for table in longer),
    ]
    for length in (2, 3):
        absent = _missed(_discounted(list(numbers), tables[:length]), tables[length - 2], length)
        ngrams, seen = tables[length - 1]
        tables[length - 1] = np.vstack([ngrams, absent]), np.append(seen, [_MISSED_COUNT] * len(absent))
    return _discounted(list(numbers), tables)


def _discounted(vocabulary: list[str], tables: list[tuple[np.ndarray, np.ndarray]]) -> NgramModel:
    model = discounted(vocabulary, tables, _DISCOUNT)
    model.levels[0].probabilities[vocabulary.index(BEGIN)] = 0
    return model


def _missed(model: NgramModel, contexts: tuple[np.ndarray, np.ndarray], length: int) -> np.ndarray:
    """The n-grams that backing off expects often, and that were not counted: `mit den Mann`."""
    shorter, level = model.levels[length - 2], model.levels[length - 1]
    columns = np.column_stack(model.columns(length - 1))
    order = np.lexsort(contexts[0].T[::-1]) if length > 2 else slice(None)
    spare = contexts[1][order] * model.backoffs(length - 1)
    found = []
    for row in np.flatnonzero(spare >= _FEWEST_SPARE).tolist():
        begin, end = np.searchsorted(shorter.contexts, shorter.suffixes[row] + np.arange(2))
        expected = shorter.words[begin:end][shorter.probabilities[begin:end] * spare[row] >= _EXPECTED]
        begin, end = np.searchsorted(level.contexts, [row, row + 1])
        if model.vocabulary[columns[row, -1]] != END:
            found += [[*columns[row], word] for word in np.setdiff1d(expected, level.words[begin:end])]
    return np.array(found, int).reshape(-1, length)


def write_genders(path: Path) -> None:
    """No package that we read gives genders, but the articles in a dictionary's glosses do."""
    glosses = "\n".join(sense for senses in sources.wiktionary_glosses().values() for sense in senses)
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for article, noun in _ARTICLE_AND_NOUN.findall(glosses):
        votes[noun.lower()][_GENDERS[article.lower()]] += 1
    write_text(path, "".join(f"{noun}\t{votes[noun].most_common(1)[0][0]}\n" for noun in sorted(votes)))
