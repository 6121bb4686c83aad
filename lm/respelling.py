"""A joint n-gram model of old and modern letters (Bisani and Ney 2008)."""

from collections.abc import Iterator
from pathlib import Path

from canon_fst.model.ngram import NgramModel, estimate
from canon_fst.model.respelling import letter_pairs
from canon_fst.text.alphabet import LETTERS, SPLIT
from lexicon.labels import Mark, labelled_types
from lexicon.sources import packed_lines

# Made by `python -m tools.count`: printed key, modern key, and the number of works before 1750 and after.
SPELLINGS_TABLE = Path(__file__).with_name("spellings.tsv.xz")

_ORDER, _PRUNE = 6, 1
# A spelling that only later books have is nearly always today's, and needs this many to teach anything.
_FEWEST_LATER_WORKS = 6


def printed_spellings() -> Iterator[tuple[str, str, int, int]]:
    for key, modern, old, later in map(str.split, packed_lines(SPELLINGS_TABLE)):
        yield key, modern, int(old), int(later)


def pair_model() -> NgramModel:
    pairs = {
        key: modern for key, modern, old, later in printed_spellings() if old or later >= _FEWEST_LATER_WORKS
    }
    for key, _, ((mark, forms), *_) in labelled_types():
        pairs.pop(key, None)
        if mark is Mark.WORD:
            # The plainest of the right forms: with no ending added, and in one piece if it may be.
            keys = [form.lower().replace(" ", SPLIT) for form in forms]
            pairs[key] = min(keys, key=lambda modern: (modern[-1] != key[-1], SPLIT in modern))
    german = (pair for pair in sorted(pairs.items()) if set(pair[1]) <= set(LETTERS + SPLIT))
    return estimate((letter_pairs(*pair).split() for pair in german), _ORDER, _PRUNE)
