"""A trigram model over the commonest words and, for all others, classes that show agreement."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import count, groupby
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
    numbers: dict[str, int] = defaultdict(count(len(MARKERS)).__next__, zip(MARKERS, count()))
    lines = sources.packed_lines(TRIGRAMS_TABLE)
    unigrams, *longer = (
        _numbered(list(rows), numbers) for _, rows in groupby(lines, lambda line: line.count(" "))
    )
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


def _numbered(lines: list[str], numbers: Mapping[str, int]) -> np.ndarray:
    """A row for each line: the numbers of its words, and its count."""
    fields = " ".join(lines).split()
    length = len(fields) // len(lines) - 1
    counts = np.array(fields[length :: length + 1], int)
    del fields[length :: length + 1]
    return np.column_stack([np.fromiter(map(numbers.__getitem__, fields), int).reshape(-1, length), counts])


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
    starts_below, starts = (
        np.searchsorted(each.contexts, np.arange(len(shorter.words) + 1)) for each in (shorter, level)
    )
    found = []
    for row in np.flatnonzero(spare >= _FEWEST_SPARE).tolist():
        below, here = slice(*starts_below[shorter.suffixes[row] :][:2]), slice(*starts[row:][:2])
        expected = shorter.words[below][shorter.probabilities[below] * spare[row] >= _EXPECTED]
        if len(expected) and model.vocabulary[columns[row, -1]] != END:
            missed = set(expected.tolist()).difference(level.words[here].tolist())
            found += [[*columns[row].tolist(), word] for word in sorted(missed)]
    return np.array(found, int).reshape(-1, length)


def write_genders(path: Path) -> None:
    """No package that we read gives genders, but the articles in a dictionary's glosses do."""
    glosses = "\n".join(sense for senses in sources.wiktionary_glosses().values() for sense in senses)
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for article, noun in _ARTICLE_AND_NOUN.findall(glosses):
        votes[noun.lower()][_GENDERS[article.lower()]] += 1
    write_text(path, "".join(f"{noun}\t{votes[noun].most_common(1)[0][0]}\n" for noun in sorted(votes)))
