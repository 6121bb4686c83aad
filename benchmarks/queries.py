"""Indexing and searching a library: python -m benchmarks.queries CORPORA [--every N] [--keep DIR] [--jobs N]

CORPORA holds library/, a folder of books packed with xz. With --keep, the unpacked books and the index stay
in that folder, and a later run only brings them up to date.
"""

import argparse
import lzma
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks import lucene
from benchmarks.tables import Row, print_table
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.search import Index
from canon_fst.search.generation import Generator
from canon_fst.search.index import summarize, vocabulary
from canon_fst.search.terms import fold, words_of
from canon_fst.text.tokenizer import find_tokens

_COMMON = ("der", "die", "und", "zu", "in", "sein", "ich", "das", "nicht", "werden")
_PHRASES = ("in der", "und die", "zum Teil", "in der Tat", "es ist nicht", "der und die und das")
_WILDCARDS = ("Frei*", "Wissen*", "*heit", "*schaft", "*stadt*", "in der Tat*")
_BOOKS_FOR_RECALL, _PLACES_A_BOOK, _PHRASE_TOKENS = 20, 50, 4
_SAMPLE, _FEWEST_TOKENS = 200, 20


def _command(*arguments: object) -> tuple[float, float]:
    """Seconds of CPU, those of workers included, and by the clock."""
    command, start = [sys.executable, "-m", "canon_fst", *map(str, arguments)], time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ), 0)
    if status:
        sys.exit(f"{arguments[0]} failed")
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - start


def _indexing(books: Path, path: Path, jobs: int) -> Iterator[Row]:
    yield "Step", "Files", "Words", "Text, MB", "Index, MB", "CPU s", "Clock s"
    size = sum(book.stat().st_size for book in books.iterdir())
    for step, flags in (("Indexing", ["--no-lemmas"]), ("Adding lemmas", []), ("Again, unchanged", [])):
        seconds = _command("index", books, "-o", path, "--jobs", jobs, *flags)
        with Index(path) as index:
            summary = summarize(index)
        figures = summary.files, summary.words, size / 1e6, path.stat().st_size / 1e6, *seconds
        yield step, *map("{:,.0f}".format, figures)


def _recall(index: Index, books: Path, chance: random.Random) -> Iterator[Row]:
    """Distinct words, and phrases, are typed as they are printed, and must be found in their place."""
    found: dict[str, list[bool]] = {"Words": [], "Phrases": []}
    for book in chance.sample(every := sorted(books.iterdir()), min(len(every), _BOOKS_FOR_RECALL)):
        text = book.read_bytes().decode()
        words, starts, ends = find_tokens(text)
        types = list({word: at for at, word in enumerate(words[:-_PHRASE_TOKENS]) if words_of(word)}.values())
        for at in chance.sample(types, min(len(types), _PLACES_A_BOOK)):
            for kind, last in (("Words", at), ("Phrases", at + _PHRASE_TOKENS - 1)):
                query = text[starts[at] : ends[last]].replace("*", " ")
                lines = index.search(query, files=book, limit=None, context=0).lines
                found[kind].append(any(line.start <= starts[at] < line.end for line in lines))
    yield "Typed as printed", "Queries", "Missed"
    yield from ((kind, len(results), results.count(False)) for kind, results in found.items())


def _synonyms(path: Path) -> Iterator[Row]:
    synonyms = path.with_name("synonyms.txt")
    seconds, _ = _command("expand", "--index", path, "--to", "synonyms", "-o", synonyms)
    yield "Rules", "Export, CPU s", "Lucene's tokenizer", "Words with synonyms"
    rules = synonyms.read_bytes().count(b"\n")
    yield from (
        (f"{rules:,}", round(seconds), name, f"{count:,}") for name, count in lucene.load(synonyms).items()
    )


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
    yield _timing("`--compounds`", partial(index.search, compounds=True), words)
    yield _timing(
        "`--since 1700 --until 1800`",
        partial(index.search, since=1700, until=1800),
        [*_COMMON, *_PHRASES, *words],
    )
    yield _timing("Wildcards", index.search, _WILDCARDS)
    yield _timing("The nearest words to a misspelt one", index.nearest, [word[:-1] + "q" for word in words])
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
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth book")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    parser.add_argument("--jobs", type=int, default=2, metavar="N")
    arguments = parser.parse_args()
    pipeline, chance = Pipeline(Settings(method="rw")), random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch)).resolve()
        books, path = folder / "books", folder / "books.db"
        books.mkdir(parents=True, exist_ok=True)
        for packed in sorted((arguments.corpora / "library").glob("*.xz"))[:: arguments.every]:
            (books / packed.stem).write_bytes(lzma.decompress(packed.read_bytes()))
        print_table(_indexing(books, path, arguments.jobs))
        with Index(path) as index:
            listed = [word for word in vocabulary(index, ()) if _is_listed(pipeline, word)]
            types = chance.sample(listed, min(len(listed), 10_000))
            counts = {word: sum(each.count or 0 for each in index.expand(word)) for word in types}
            frequent = [word for word in types if counts[word] >= _FEWEST_TOKENS]
        with Index(path) as index:
            print(*_timings(index, frequent[:_SAMPLE]), "", sep="\n", flush=True)
            print_table(_recall(index, books, chance))
            print(*_generation(pipeline, index, frequent), "", sep="\n", flush=True)
        if lucene.is_installed():
            print_table(_synonyms(path))
        else:
            print(f"The synonyms were not loaded: that {lucene.NEEDS}.", file=sys.stderr)


if __name__ == "__main__":
    main()
