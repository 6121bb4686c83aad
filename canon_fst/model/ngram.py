"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), written as ARPA."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.files import write_atomically

BEGIN, END, UNKNOWN = "<s>", "</s>", "<unk>"
# KenLM needs at least bigrams, and its package is compiled for at most six words.
ORDERS = range(2, 7)
# For corpora too small to estimate discounts from.
_FALLBACK_DISCOUNTS = (0.0, 0.5, 1.0, 1.5)
_NEVER = -99.0

Ngram = tuple[str, ...]


def estimate(sentences: Iterable[Sequence[str]], order: int = 3, prune: int = 0) -> list[dict[Ngram, float]]:
    """P(last word | the others) for the n-grams of each length, shortest first.

    `prune` drops n-grams of two or more words that occur at most that often.
    """
    counts = _count(sentences, order)
    if not counts[0]:
        raise CanonError("the corpus has no words")
    tables: list[dict[Ngram, float]] = []
    for length, seen in enumerate(counts, 1):
        adjusted = seen if length == order else _continuations(seen, counts[length])
        if length == 1:
            adjusted[UNKNOWN,] += 0
        discounts = _discounts(adjusted.values())
        totals: dict[Ngram, float] = defaultdict(float)
        spare: dict[Ngram, float] = defaultdict(float)
        for ngram, count in adjusted.items():
            totals[ngram[:-1]] += count
            spare[ngram[:-1]] += discounts[min(count, 3)]
        table = {}
        for ngram, count in adjusted.items():
            if length == 1 or seen[ngram] > prune:
                lower = tables[-1][ngram[1:]] if tables else 1 / len(adjusted)
                kept = count - discounts[min(count, 3)]
                table[ngram] = (kept + spare[ngram[:-1]] * lower) / totals[ngram[:-1]]
        tables.append(table)
    return tables


def _count(sentences: Iterable[Sequence[str]], order: int) -> list[Counter[Ngram]]:
    counts: list[Counter[Ngram]] = [Counter() for _ in range(order)]
    shared: dict[str, str] = {BEGIN: UNKNOWN, END: UNKNOWN}
    for sentence in filter(None, sentences):
        words = [BEGIN, *(shared.setdefault(word, word) for word in sentence), END]
        counts[0].update(zip(words[1:]))
        for length in range(2, order + 1):
            counts[length - 1].update(zip(*(words[start:] for start in range(length)), strict=False))
    return counts


def _continuations(seen: Counter[Ngram], longer: Counter[Ngram]) -> Counter[Ngram]:
    """How many different words precede each n-gram. After BEGIN, which nothing precedes, the count stays."""
    adjusted = Counter(ngram[1:] for ngram in longer)
    adjusted.update({ngram: count for ngram, count in seen.items() if ngram[0] == BEGIN})
    return adjusted


def _discounts(counts: Iterable[int]) -> tuple[float, ...]:
    """What is taken from a count of 0, 1, 2 and 3 or more."""
    types = Counter(counts)
    if not all(types[count] for count in (1, 2, 3)):
        return _FALLBACK_DISCOUNTS
    ratio = types[1] / (types[1] + 2 * types[2])
    discounts = [count - (count + 1) * ratio * types[count + 1] / types[count] for count in (1, 2, 3)]
    return (
        (0.0, *discounts)
        if all(0 < d < count for count, d in enumerate(discounts, 1))
        else _FALLBACK_DISCOUNTS
    )


def write_arpa(path: Path, tables: Sequence[Mapping[Ngram, float]]) -> None:
    """Backoff weights are computed so that every context sums to one."""
    with write_atomically(path) as stream:
        stream.writelines(
            f"{line}\n".encode() for line in _arpa_lines([{(BEGIN,): 0.0, **tables[0]}, *tables[1:]])
        )


def _arpa_lines(tables: Sequence[Mapping[Ngram, float]]) -> Iterator[str]:
    yield "\\data\\"
    for length, table in enumerate(tables, 1):
        yield f"ngram {length}={len(table)}"
    for length, table in enumerate(tables, 1):
        yield f"\n\\{length}-grams:"
        backoffs = _backoffs(table, tables[length]) if length < len(tables) else {}
        for ngram, probability in table.items():
            line = f"{math.log10(probability) if probability else _NEVER:.5f}\t{' '.join(ngram)}"
            yield f"{line}\t{math.log10(backoffs[ngram]):.5f}" if ngram in backoffs else line
    yield "\n\\end\\"


def _backoffs(table: Mapping[Ngram, float], longer: Mapping[Ngram, float]) -> dict[Ngram, float]:
    left: dict[Ngram, float] = defaultdict(lambda: 1.0)
    left_below: dict[Ngram, float] = defaultdict(lambda: 1.0)
    for ngram, probability in longer.items():
        left[ngram[:-1]] -= probability
        left_below[ngram[:-1]] -= table[ngram[1:]]
    tiny = 1e-12
    return {context: max(mass, tiny) / max(left_below[context], tiny) for context, mass in left.items()}
