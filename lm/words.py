"""A trigram model over the commonest words and, for all others, classes that show agreement."""

import lzma
import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from canon_fst.io.files import write_text
from canon_fst.model.ngram import BEGIN, MARKERS, NgramModel, from_rows
from lexicon import sources

# Made by `python -m tools.count`: up to three words and their count, the shorter n-grams first.
TRIGRAMS_TABLE = Path(__file__).with_name("trigrams.tsv.xz")

# Taken from every count. The counts are only those that several works share, so they run high.
_DISCOUNT = 1.5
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
    tables = [(unigrams, counts), *((table[:, :-1], table[:, -1].astype(float)) for table in longer)]
    counted = from_rows(list(numbers), tables)
    shares = counts / counts.sum()
    shares[numbers[BEGIN]] = 0
    levels = [counted.levels[0]._replace(probabilities=shares)]
    for shorter, level in zip(counted.levels, counted.levels[1:], strict=False):
        probabilities = (level.probabilities - _DISCOUNT) / shorter.probabilities[level.contexts]
        levels.append(level._replace(probabilities=probabilities))
    return counted._replace(levels=levels)


def write_genders(path: Path) -> None:
    """No package that we read gives genders, but the articles in a dictionary's glosses do."""
    glosses = "\n".join(sense for senses in sources.wiktionary_glosses().values() for sense in senses)
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for article, noun in _ARTICLE_AND_NOUN.findall(glosses):
        votes[noun.lower()][_GENDERS[article.lower()]] += 1
    write_text(path, "".join(f"{noun}\t{votes[noun].most_common(1)[0][0]}\n" for noun in sorted(votes)))
