"""Retrieval through a real index, as Jurish (2010) measures it: python -m benchmarks.retrieval CORPORA

CORPORA holds prints/dev/*.tsv, with the columns old, modern, class and other right forms. Each book is
indexed as running text, and each right form of a labelled word is a query.
"""

import argparse
import tempfile
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables import Row, print_table
from canon_fst import cli
from canon_fst.search import Index
from canon_fst.search.terms import fold, words_of

_RELATIONS = ("canonical", "modern")


class Word(NamedTuple):
    file: str
    start: int
    old: str
    right: tuple[str, ...]
    """The label, and then the other right forms."""


def _write_book(table: Path, book: Path) -> Iterator[Word]:
    text = ""
    for line in table.read_text("utf-8").splitlines():
        old, modern, kind, others = (*line.split("\t"), "", "", "")[:4]
        if kind in ("word", "kept") and words_of(modern):
            forms = (modern, *filter(None, others.split("|")))
            yield Word(str(book), len(text), old, tuple(" ".join(words_of(fold(form))) for form in forms))
        text += f"{old} " if old else "\n\n"
    book.write_text(text, "utf-8")


def _retrieving(index: Index, words: list[Word], by: str) -> dict[Word, set[str]]:
    """The queries that find each word. Matches in the unlabelled context count for nothing."""
    found = defaultdict(set)
    ends = [(word.file, word.start + len(word.old)) for word in words]
    for query in sorted({form for word in words for form in word.right}):
        for line in index.search(query, by=by, limit=None, context=0).lines:
            at = bisect_right(ends, (line.file, line.start))
            while at < len(words) and words[at][:2] < (line.file, line.end):
                found[words[at]].add(query)
                at += 1
    return found


def _figures(words: list[Word], found: dict[Word, set[str]], is_strict: bool) -> Iterator[str]:
    """A word is relevant to one query: its label, or else another right form that finds it."""
    labels = {word.right[0] for word in words}
    relevant, retrieved = Counter[tuple[str, ...]](), Counter[tuple[str, ...]]()
    for word in words:
        kind, right = (fold(word.old), word.right[0]), word.right[: 1 if is_strict else None]
        relevant[*kind, kind[1]] += 1
        retrieved[*kind, kind[1]] += bool(found[word] & set(right))
        for query in (found[word] & labels) - set(right):
            # `du` is meant to find `haſtu`, and `zu geben` both of its words.
            if not any(f" {query} " in f" {form} " or f" {form} " in f" {query} " for form in right):
                retrieved[*kind, query] += 1
    hits, retrieved = relevant & retrieved, +retrieved
    for size in (len, Counter.total):
        shares = size(hits) / size(retrieved), size(hits) / size(relevant)
        yield from (f"{100 * share:.2f}" for share in (*shares, 2 / (1 / shares[0] + 1 / shares[1])))


def retrieval(corpora: Path, folder: Path) -> Iterator[Row]:
    tables = sorted((corpora / "prints" / "dev").glob("*.tsv"))
    words = [word for table in tables for word in _write_book(table, folder / f"{table.stem}.txt")]
    if cli.main(["index", str(folder), "-o", str(folder / "prints.db"), "--no-lemmas"]):
        raise SystemExit("indexing failed")
    yield "`--by`", "Type P", "Type R", "Type F", "Token P", "Token R", "Token F", "Token F, label only"
    with Index(folder / "prints.db") as index:
        for by in _RELATIONS:
            found = _retrieving(index, words, by)
            yield f"`{by}`", *_figures(words, found, False), list(_figures(words, found, True))[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    with tempfile.TemporaryDirectory() as folder:
        print_table(retrieval(parser.parse_args().corpora, Path(folder).resolve()))


if __name__ == "__main__":
    main()
