"""Choose what to label, and write it as sheets: word types by frequency and doubt, and stretches of text.

    python -m tools.labels.sheets LIBRARY SHEETS

A labeller answers each `NAME.in` with a `NAME.out`, as docs/labels.md describes.
"""

import argparse
import json
import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from canon_fst.io.files import write_text
from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.tokenizer import tokenize
from tools.library import Book, books, printed_words

# For books before a year: what one counts for a type, and how many stretches it gives on average.
_AGES = ((1700, 4, 4), (1750, 2, 2), (9999, 0.6, 0.4))
_MOST_BOOKS = 150
# The least doubt for a word that stays although it is not listed, one that stays although only old books
# have it, and one that is changed.
_UNLISTED, _ONLY_OLD, _CHANGED = 0.5, 0.35, 0.06
# Foreign words and abbreviation marks are doubtful more often than they are wrong.
_SELDOM_WRONG = 0.3
_TYPES_A_LINE, _LINES_A_SHEET, _STRETCHES_A_SHEET = 10, 100, 6
_STRETCH, _TRIES = 1600, 30
_SENTENCE_START, _CLAUSE_END = re.compile(r"(?<=[a-z]{3}[.?!])\s+(?=[A-Z])"), re.compile(r"[./,;:](?=\s)")
_GERMAN, _FEWEST_GERMAN = re.compile(r"\b(?:[uv]nn?d|der|die|das|zu)\b"), 8


def _age(year: int) -> tuple[float, float]:
    return next((weight, stretches) for end, weight, stretches in _AGES if year < end)


def ranked_types(library: Sequence[Book], analyzer: Analyzer) -> list[str]:
    spellings, years = defaultdict[str, Counter[str]](Counter), defaultdict[str, list[int]](list)
    for book in library:
        for key, words in printed_words(book, analyzer.speller):
            spellings[key].update(words)
            years[key].append(book.year)
    ranked = []
    for key, found in years.items():
        word = spellings[key].most_common(1)[0][0]
        if len(found) > 1 and analyzer.is_searched(word):
            analysis = analyzer.analyze(word, False, "middle")
            entry, _ = analyzer.proposer.lexicon.look_up(key)
            least = _UNLISTED if not (entry and entry.is_word) else _ONLY_OLD * (max(found) < _AGES[1][0])
            doubt = 1 - analysis.coverage * math.exp(-analysis.options[0].cost)
            doubt = max(doubt, least if analysis.best == key else _CHANGED)
            doubt *= _SELDOM_WRONG if analysis.is_foreign or not key.isalpha() else 1
            ranked.append((-doubt * min(_MOST_BOOKS, sum(_age(year)[0] for year in found)), word))
    return [word for _, word in sorted(ranked)]


def stretches(book: Book, rng: random.Random) -> Iterator[tuple[int, int, str]]:
    """One from each equal part of the book: running German, from a sentence's start to a clause's end."""
    count = int(_age(book.year)[1] + rng.random())
    text = book.text() if count else ""
    for part in range(count):
        for _ in range(_TRIES):
            first = _SENTENCE_START.search(text, int((part + rng.random()) * len(text) / count))
            last = first and _CLAUSE_END.search(text, first.end() + _STRETCH)
            if first and last and len(_GERMAN.findall(text, first.end(), last.end())) >= _FEWEST_GERMAN:
                yield first.end(), last.end(), text[first.end() : last.end()]
                break


def write_sheets(library: Sequence[Book], folder: Path, most_types: int) -> None:
    analyzer, rng = Pipeline(Settings()).analyzer, random.Random(12)
    folder.mkdir(parents=True, exist_ok=True)
    words = ranked_types(library, analyzer)[:most_types]
    lines = [" ".join(words[at : at + _TYPES_A_LINE]) for at in range(0, len(words), _TYPES_A_LINE)]
    _write(folder, "types", [f"{number} {line}\n" for number, line in enumerate(lines, 1)], _LINES_A_SHEET)
    chosen = [(book, *stretch) for book in library for stretch in stretches(book, rng)]
    write_text(folder / "index.json", json.dumps([(book.name, start, end) for book, start, end, _ in chosen]))
    texts = [
        f"#{number} {book.year}\n{' '.join(map(analyzer.speller.transliterate, tokenize(text).words))}\n"
        for number, (book, _, _, text) in enumerate(chosen)
    ]
    _write(folder, "text", texts, _STRETCHES_A_SHEET)


def _write(folder: Path, name: str, items: list[str], size: int) -> None:
    for at in range(0, len(items), size):
        write_text(folder / f"{name}-{at // size + 1:03}.in", "".join(items[at : at + size]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    parser.add_argument("sheets", type=Path)
    parser.add_argument("--types", type=int, default=42_000)
    arguments = parser.parse_args()
    write_sheets(books(arguments.library), arguments.sheets, arguments.types)


if __name__ == "__main__":
    main()
