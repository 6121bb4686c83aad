"""The tables of docs/search.md: python -m benchmarks.queries CORPORA [--index PATH]

CORPORA holds raw/, a folder of books. With --index, that index is brought up to date and kept.
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from canon_fst.io.files import read_bytes
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search import Index
from canon_fst.search.generation import Generator
from canon_fst.search.index import summarize, vocabulary
from canon_fst.search.terms import fold

_COMMON = ("der", "die", "und", "zu", "in", "sein", "ich", "das", "nicht", "werden")
_PHRASES = ("in der", "und die", "zum Teil", "in der Tat", "es ist nicht", "der und die und das")
_SAMPLE, _FEWEST_TOKENS = 200, 20


def _index(raw: Path, path: Path, *flags: str) -> float:
    command = [sys.executable, "-m", "canon_fst", "index", str(raw), "-o", str(path), *flags]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        sys.exit("indexing failed")
    return usage.ru_utime + usage.ru_stime


def _timing(name: str, query: Callable[[str], object], texts: Sequence[str]) -> str:
    """Each query is asked once, so that no cache of ours has its answer."""
    processor, clock = [], []
    for text in texts:
        before = time.process_time(), time.perf_counter()
        query(text)
        processor.append(1000 * (time.process_time() - before[0]))
        clock.append(1000 * (time.perf_counter() - before[1]))
    figures = statistics.median(processor), max(processor), statistics.median(clock), max(clock)
    return f"| {name} | {len(texts)} | " + " | ".join(f"{figure:.1f}" for figure in figures) + " |"


def _timings(index: Index, words: list[str]) -> Iterator[str]:
    yield "| Query | Queries | Median, CPU ms | Slowest, CPU ms | Median, clock ms | Slowest, clock ms |"
    yield "|---|---|---|---|---|---|"
    yield _timing(f"Words with {_FEWEST_TOKENS} tokens or more", index.search, words)
    yield _timing("The commonest words", index.search, _COMMON)
    yield _timing("Phrases of common words", index.search, _PHRASES)
    for by in ("sound", "rewrite", *["lemma"] * summarize(index).has_lemmas):
        yield _timing(f"`--by {by}`", partial(index.search, by=by), [*_COMMON, *_PHRASES, *words])
    yield _timing("`expand`", index.expand, [*_COMMON, *_PHRASES, *words])
    yield _timing("Spellings by year", index.timeline, [*_COMMON, *_PHRASES, *words])


def _is_listed(pipeline: Pipeline, word: str) -> bool:
    entry, _ = pipeline.analyzer.proposer.lexicon.look_up(word)
    return entry is not None and entry.kind == "word"


def _generation(pipeline: Pipeline, index: Index, words: list[str]) -> Iterator[str]:
    """Of a word's tokens in other letters than today's, the share that generated spellings find."""
    generator, transliterate = Generator(pipeline), pipeline.analyzer.speller.transliterate
    attested = {
        word: old
        for word in words
        if (
            old := [
                (text, each.count or 0)
                for each in index.expand(word)
                if (text := fold(transliterate(each.text))) != word
            ]
        )
    }
    yield "| Generated spellings | Words | Old tokens found, mean % |\n|---|---|---|"
    for limit in (3, 5, 10, 30):
        shares = []
        for word, old in attested.items():
            found = {spelling.text for spelling in generator.expand(word, limit=limit)}
            shares.append(sum(count for text, count in old if text in found) / sum(count for _, count in old))
        yield f"| {limit} | {len(shares)} | {100 * statistics.mean(shares):.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--index", type=Path, metavar="PATH")
    arguments = parser.parse_args()
    raw, chance = arguments.corpora / "raw", random.Random(0)
    pipeline = Pipeline(Settings(method="rw"))
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.index or Path(folder, "raw.db")
        seconds = _index(raw, path, "--no-lemmas"), _index(raw, path), _index(raw, path)
        with Index(path) as index:
            summary = summarize(index)
            size = sum(len(chunk) for book in raw.iterdir() for chunk in read_bytes(book))
            print("| Files | Words | Text, MB | Index, MB | Indexing, CPU s | Lemmas, CPU s | Again, CPU s |")
            print("|---|---|---|---|---|---|---|")
            cells = [f"{figure:.0f}" for figure in (size / 1e6, path.stat().st_size / 1e6, *seconds)]
            print(f"| {summary.files} | {summary.words:,} | {' | '.join(cells)} |\n")
            listed = [word for word in vocabulary(index, ()) if _is_listed(pipeline, word)]
            types = chance.sample(listed, min(len(listed), 10_000))
            counts = {word: sum(each.count or 0 for each in index.expand(word)) for word in types}
            frequent = [word for word in types if counts[word] >= _FEWEST_TOKENS]
        with Index(path) as index:
            print(*_timings(index, frequent[:_SAMPLE]), "", *_generation(pipeline, index, frequent), sep="\n")


if __name__ == "__main__":
    main()
