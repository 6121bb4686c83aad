"""Choose the words that the build analyses ahead of time: those that many works of a library print.

python -m tools.common_words LIBRARY
"""

import argparse
import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from canon_fst.model.spelling import WORD, case_of
from canon_fst.normalize.candidates.analysis import LONGEST_WORD
from canon_fst.normalize.pipeline import Pipeline, Settings, first_positions
from canon_fst.text.alphabet import CASES, PERIODS
from canon_fst.text.passages import text_passages
from lexicon.common import COMMON_TABLE
from tools.library import Book, books, write_packed

_FEWEST_WORKS = 2
# What a work of another profile counts for a period. The library has few early books.
_SHARES = {
    "early": {"early": 1, "upper-german": 1, "middle": 0.4},
    "middle": {"middle": 1, "early": 0.4, "late": 0.25},
    "late": {"late": 1, "middle": 0.2},
}


def common_words(library: Iterable[Book]) -> Iterator[str]:
    """Each transliterated word, and for each period the cases in which it is common."""
    pipeline = Pipeline(Settings())
    analyzer, works = pipeline.analyzer, defaultdict(set)

    @cache
    def words_of(token: str) -> list[str]:
        return WORD.findall(analyzer.speller.transliterate(token))

    for book in library:
        uses: set[tuple[str, bool, str]] = set()
        for passage in text_passages([book.text()]):
            profile, firsts = pipeline.profile_of(passage.words), first_positions(passage)
            uses.update((token, at in firsts, profile) for at, token in enumerate(passage.words))
        for token, is_first, profile in uses:
            for at, word in enumerate(words_of(token)):
                works[word, case_of(word, is_first and not at), profile].add(book.work)

    def is_common(word: str, case: str, period: str) -> bool:
        counts = (share * len(works.get((word, case, other), ())) for other, share in _SHARES[period].items())
        return sum(counts) >= _FEWEST_WORKS

    for word in sorted({word for word, _, _ in works}):
        cells = ["".join(case for case in CASES if is_common(word, case, period)) for period in PERIODS]
        if any(cells) and len(word) <= LONGEST_WORD and analyzer.is_searched(word):
            yield "\t".join([word, *cells])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path)
    gc.disable()
    write_packed(COMMON_TABLE, common_words(books(parser.parse_args().library)))


if __name__ == "__main__":
    main()
