"""Count how a library of old prints spells its words, and which of them it prints side by side.

    python -m tools.ocr_count LIBRARY

The works on which tools/ocr_fit.py trains the judge are left out, so that they are as new to it as a user's.
"""

import argparse
import gc
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

import numpy as np

from canon_fst.model.folder import Model
from canon_fst.ocr.channel.prints import PERIOD_STARTS, PERIODS, PRINTED_WORD, STOPS, ngram_class
from canon_fst.ocr.letters import Letters
from canon_fst.text.passages import text_passages
from lm.prints import NGRAMS_TABLE, WORDS_TABLE
from tools.library import Book, books, write_packed

# What fewer works share is no figure about the language, but part of a text.
_FEWEST_WORKS = 3
# Rarer words are counted as their class, which says more about their neighbours than they can.
_VOCABULARY = 40_000
_FEWEST_TRIPLES = 4
_HELD_OUT_EVERY = 11


def split_library(folder: Path) -> tuple[list[Book], list[Book]]:
    """The books that are counted, and those that are held out."""
    library = books(folder)
    held_out = set(list(dict.fromkeys(book.work for book in library))[1::_HELD_OUT_EVERY])
    return [b for b in library if b.work not in held_out], [b for b in library if b.work in held_out]


def _numbered(library: Sequence[Book]) -> tuple[list[str], list[np.ndarray]]:
    """All words and stops, and each book as their numbers."""
    letters, numbers = Letters(Model()), dict[str, int]()

    @cache
    def number(token: str) -> int:
        word = STOPS.get(token) or letters.fold(token).replace("’", "'")
        return numbers.setdefault(word, len(numbers)) if word in STOPS or any(map(str.isalnum, word)) else -1

    texts = []
    for book in library:
        tokens = np.array(
            [number(word) for each in text_passages([book.text()]) for word in each.words], "i4"
        )
        texts.append(tokens[tokens >= 0])
    return list(numbers), texts


def _shared(works: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values that enough works have, with their numbers of works and of occurrences."""
    distinct, counts = zip(*(np.unique(work, return_counts=True) for work in works), strict=True)
    values, rows, spread = np.unique(np.concatenate(distinct), return_inverse=True, return_counts=True)
    is_kept = spread >= _FEWEST_WORKS
    return values[is_kept], spread[is_kept], np.bincount(rows, np.concatenate(counts)).astype(int)[is_kept]


def _ngram_lines(words: list[str], works: list[np.ndarray], common: set[int]) -> Iterator[str]:
    """Each n-gram stands below the shorter one that it continues, after one more tab."""
    tokens = [word if at in common or word in STOPS else ngram_class(word) for at, word in enumerate(words)]
    vocabulary, numbers = np.unique(np.array(tokens, object), return_inverse=True)
    size, texts, rows = len(vocabulary), [numbers[work] for work in works], list[tuple[list[int], int]]()
    keys = texts
    for length in (1, 2, 3):
        values, _, counts = _shared(keys)
        is_kept = counts >= (_FEWEST_TRIPLES if length == 3 else 0)
        ngrams = np.column_stack(np.unravel_index(values[is_kept], (size,) * length))
        rows += zip(ngrams.tolist(), counts[is_kept].tolist(), strict=True)
        keys = [key[:-1] * size + text[length:] for key, text in zip(keys, texts, strict=True)]
    for ngram, count in sorted(rows):
        yield "\t" * (len(ngram) - 1) + f"{vocabulary[ngram[-1]]} {count}"


def count(library: Sequence[Book], words_table: Path, ngrams_table: Path) -> None:
    library = sorted(library, key=lambda book: book.work)
    words, texts = _numbered(library)
    by_work = groupby(zip(library, texts, strict=True), lambda pair: pair[0].work)
    works = [np.concatenate([text for _, text in volumes]) for _, volumes in by_work]
    by_period = np.zeros((len(words), PERIODS), int)
    for book, text in zip(library, texts, strict=True):
        by_period[:, bisect_right(PERIOD_STARTS, book.year)] += np.bincount(text, minlength=len(words))
    numbers, spreads, _ = _shared(works)
    listed = {
        number: spread
        for number, spread in zip(numbers.tolist(), spreads.tolist(), strict=True)
        if PRINTED_WORD.fullmatch(words[number])
    }
    rows = ([words[number], spread, *by_period[number]] for number, spread in listed.items())
    write_packed(words_table, sorted("\t".join(map(str, row)) for row in rows))
    common = set(sorted(listed, key=lambda number: -listed[number])[:_VOCABULARY])
    write_packed(ngrams_table, _ngram_lines(words, works, common))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    gc.disable()
    count(split_library(parser.parse_args().library)[0], WORDS_TABLE, NGRAMS_TABLE)


if __name__ == "__main__":
    main()
