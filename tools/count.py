"""Normalize a library of old prints with the present model, and count what the next model is built from.

    python -m tools.count LIBRARY SCRATCH

SCRATCH keeps the normalized books; empty it when the model has changed. Type labels overrule the model.
A word in doubt is not counted, and neither is a labelled stretch, since the weights are fitted on those.
"""

import argparse
import gc
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from canon_fst.model.lexicon import NOUN_TAGS
from canon_fst.model.ngram import BEGIN, END
from canon_fst.model.spelling import WORD, case_of, recase
from canon_fst.normalize.context.classes import PUNCTUATION, tag_shares, word_class
from canon_fst.normalize.pipeline import Pipeline, Settings, first_positions
from canon_fst.text.alphabet import SPLIT
from canon_fst.text.endings import added_ending
from canon_fst.text.passages import text_passages
from lexicon.frequency import COUNTS_TABLE
from lexicon.labels import Mark, Sense, labelled_stretches
from lm.respelling import SPELLINGS_TABLE
from lm.words import TRIGRAMS_TABLE
from tools.labels.types import types_with_todays_sense
from tools.library import Book, books, write_packed

# What fewer works share is no figure about the language, but part of a text.
_FEWEST_WORKS = 3
_SURE = 0.8
# The library has three times as many words after this year as before it. Frequencies even that out.
_OLD_UNTIL, _OLD_WEIGHT = 1750, 3
# From this year on, capitals are nearly today's.
_CAPITALS_FROM = 1780
# Rarer words are counted as their class, which says more about their neighbours than they can.
_VOCABULARY = 16_000
_FEWEST_TRIGRAMS = 4
_OTHER_CASE = 0.001
_GAP = ""
_LISTED = ("lexicon", "rewrite", "entry")


class Use(NamedTuple):
    """A token as the model read it."""

    key: str
    modern: str
    is_sure: bool
    is_known: bool
    is_first: bool
    is_printed_large: bool


_SENTENCE_END = Use("", END, True, False, False, False)


@cache
def _pipeline() -> Pipeline:
    return Pipeline(Settings())


def normalize(book: Book, scratch: Path) -> Path:
    """Store the book's distinct uses, and each token's use and offset."""
    if (path := scratch / f"{book.name}.npz").exists():
        return path
    speller, numbers, tokens, offsets = _pipeline().analyzer.speller, {_SENTENCE_END: 0}, [], []

    @cache
    def key_of(token: str) -> str:
        return speller.key(word) if WORD.fullmatch(word := speller.transliterate(token)) else ""

    for passage in text_passages([book.text()]):
        passage.year = book.year
        result, firsts, ends = _pipeline().run(passage), first_positions(passage), set(passage.sentence_ends)
        for at, (token, chosen) in enumerate(zip(passage.words, result.chosen, strict=True)):
            is_first = at in firsts or passage.text[passage.starts[at] - 1] == "\n"
            is_sure, is_known = result.confidences[at] >= _SURE, chosen.source in _LISTED
            use = Use(key_of(token), chosen.text, is_sure, is_known, is_first, token[0].isupper())
            added = [numbers.setdefault(use, len(numbers)), 0][: 1 + (at + 1 in ends)]
            tokens += added
            offsets += [passage.offset + passage.starts[at]] * len(added)
    np.savez(
        path, uses=json.dumps(list(numbers)).encode(), tokens=np.array(tokens), offsets=np.array(offsets)
    )
    return path


def _overruled(use: Use, senses: Sequence[Sense]) -> Use:
    if senses[0].mark is Mark.UNCLEAR:
        return use._replace(is_sure=False)
    # A form that editors would merely allow must not grow common, unless the preferred one adds an ending.
    allowed = (
        sense.forms[: None if added_ending(use.key, sense.forms[0].lower()) else 1] for sense in senses
    )
    if any(use.modern.lower() in map(str.lower, forms) for forms in allowed):
        return use._replace(is_sure=use.is_sure or len(senses) == 1)
    modern = senses[0].forms[0]
    modern = recase(modern.lower(), "X") if use.is_printed_large else modern
    return use._replace(modern=modern, is_sure=len(senses) == 1, is_known=senses[0].mark is Mark.WORD)


class Counted(NamedTuple):
    book: Book
    uses: list[Use]
    tokens: np.ndarray


def _read(library: Sequence[Book], paths: Iterable[Path]) -> Iterator[Counted]:
    lexicon = _pipeline().analyzer.proposer.lexicon
    labels, stretches = (
        {key: senses for key, _, senses in types_with_todays_sense(lexicon)},
        list(labelled_stretches()),
    )
    for book, path in zip(library, paths, strict=True):
        with np.load(path) as stored:
            uses = [Use(*fields) for fields in json.loads(stored["uses"].item())]
            tokens, offsets = stored["tokens"].astype(np.int32), stored["offsets"]
        for stretch in stretches:
            if stretch.book == book.name:
                tokens[(offsets >= stretch.start) & (offsets < stretch.end)] = len(uses)
        uses = [_overruled(use, labels[use.key]) if use.key in labels else use for use in uses]
        yield Counted(book, [*uses, _SENTENCE_END._replace(modern=_GAP, is_sure=False)], tokens)


def _sure_uses(counted: Sequence[Counted]) -> Iterator[tuple[Book, Use, int]]:
    for book, uses, tokens in counted:
        counts = np.bincount(tokens, minlength=len(uses)).tolist()
        yield from ((book, use, n) for use, n in zip(uses, counts, strict=True) if n and use.is_sure)


def word_counts(counted: Sequence[Counted]) -> Iterator[str]:
    """Each modern key's weighted count, and how often it has a capital and a small letter inside a line."""
    counts, cases, works = Counter[str](), Counter[tuple[str, bool]](), defaultdict(set)
    for book, use, count in _sure_uses(counted):
        for key in use.modern.lower().split() if use.key else ():
            counts[key] += count * (_OLD_WEIGHT if book.year < _OLD_UNTIL else 1)
            works[key].add(book.work)
            if book.year >= _CAPITALS_FROM and not use.is_first:
                cases[key, use.is_printed_large] += count
    for key in sorted(counts):
        if len(works[key]) >= _FEWEST_WORKS:
            yield f"{key}\t{counts[key]}\t{cases[key, True]}\t{cases[key, False]}"


def spellings(counted: Sequence[Counted]) -> Iterator[str]:
    """Each printed key with the listed word that it mostly stands for, and its old and later works."""
    works: dict[str, dict[str, set[tuple[bool, str]]]] = defaultdict(lambda: defaultdict(set))
    for book, use, _ in _sure_uses(counted):
        if use.key and use.is_known:
            works[use.key][use.modern.lower().replace(" ", SPLIT)].add((book.year < _OLD_UNTIL, book.work))
    for key, moderns in sorted(works.items()):
        modern, found = max(moderns.items(), key=lambda item: (len(item[1]), item[0]))
        if len(found) >= _FEWEST_WORKS:
            old = sum(is_old for is_old, _ in found)
            yield f"{key}\t{modern}\t{old}\t{len(found) - old}"


def trigram_counts(counted: Sequence[Counted]) -> Iterator[str]:
    """Words and classes, their pairs and their triples, each with its count."""
    pipeline = _pipeline()
    genders = dict(map(str.split, pipeline.model.file("genders.txt").read_text("utf-8").splitlines()))

    @cache
    def read(word: str, is_first: bool) -> tuple[str, str]:
        """The word in the case of its likeliest tag, and its class."""
        lower = PUNCTUATION.get(word) or word.lower()
        entry, _ = pipeline.analyzer.proposer.lexicon.look_up(lower.rpartition("-")[2])
        shares = tag_shares(
            word, entry if entry and not entry.is_only_seen else None, case_of(word, is_first), _OTHER_CASE
        )
        tag, _ = max(shares, key=lambda pair: pair[1])
        return lower.capitalize() if tag in NOUN_TAGS else lower, word_class(lower, tag, genders)

    seen, users = Counter[str](), defaultdict(set)
    for book, use, count in _sure_uses(counted):
        for word in use.modern.split():
            seen[token := read(word, use.is_first)[0]] += count
            users[token].add(book.work)
    shared = [word for word, _ in seen.most_common() if len(users[word]) >= 3 * _FEWEST_WORKS]
    vocabulary = {word for word in shared[:_VOCABULARY] if not word[0].isdigit()}
    numbers = {_GAP: 0, BEGIN: 1, END: 2}

    def numbered(use: Use) -> list[int]:
        if use.modern == END:
            return [numbers[END], numbers[BEGIN]]
        # A class is right even where the word is in doubt.
        pairs = (read(word, use.is_first) for word in use.modern.split())
        names = [name if word not in vocabulary else word if use.is_sure else _GAP for word, name in pairs]
        return [numbers.setdefault(name, len(numbers)) for name in names] or [0] * (not use.is_sure)

    streams: dict[str, list[int]] = defaultdict(list)
    for book, uses, tokens in counted:
        each = list(map(numbered, uses))
        streams[book.work] += [0, *(number for use in tokens.tolist() for number in each[use])]
    names, arrays = list(numbers), [np.array(stream) for stream in streams.values()]
    for length in (1, 2, 3):
        rows = _shared_ngrams(arrays, length, len(names))
        yield from sorted(f"{' '.join(names[word] for word in ngram)}\t{count}" for *ngram, count in rows)


def _shared_ngrams(streams: Sequence[np.ndarray], length: int, size: int) -> list[list[int]]:
    shape, found = (size,) * length, []
    for stream in streams:
        ngrams = np.lib.stride_tricks.sliding_window_view(stream, length)
        ngrams = ngrams[
            (ngrams > 0).all(axis=1) & (ngrams[:, 1:] != 1).all(axis=1)
        ]  # No gap, no BEGIN inside.
        found.append(np.unique(np.ravel_multi_index(tuple(ngrams.T), shape), return_counts=True))
    keys, counts = map(np.concatenate, zip(*found, strict=True))
    keys, members, works = np.unique(keys, return_inverse=True, return_counts=True)
    totals = np.bincount(members, counts).astype(np.int64)
    is_kept = (works >= _FEWEST_WORKS) & (totals >= _FEWEST_TRIGRAMS)
    return np.column_stack([*np.unravel_index(keys[is_kept], shape), totals[is_kept]]).tolist()


def count(library: Sequence[Book], scratch: Path, jobs: int = 1) -> tuple[list[str], list[str], list[str]]:
    scratch.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(jobs) as workers:
        counted = list(_read(library, workers.map(partial(normalize, scratch=scratch), library)))
    return list(word_counts(counted)), list(spellings(counted)), list(trigram_counts(counted))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    gc.disable()
    tables = count(books(arguments.library), arguments.scratch, arguments.jobs)
    for path, lines in zip((COUNTS_TABLE, SPELLINGS_TABLE, TRIGRAMS_TABLE), tables, strict=True):
        write_packed(path, lines)


if __name__ == "__main__":
    main()
