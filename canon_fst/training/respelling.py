"""An edition's spelling habits, as a joint n-gram model of old and modern letters."""

from collections.abc import Iterable
from pathlib import Path

from canon_fst.fst.arrays import write_archive
from canon_fst.model.ngram import estimate
from canon_fst.model.ngram_files import write_arpa
from canon_fst.model.respelling import letter_pairs
from canon_fst.model.respelling_compiler import transducer
from canon_fst.model.spelling import Speller
from canon_fst.normalize.candidates.memory import modern_key
from canon_fst.text.alphabet import KEY_LETTERS, LETTERS, SPLIT

_ORDER = 5
# With more pairs than this, what occurs once adds much to the model's size and little to its worth.
_MOST_UNPRUNED = 3000


def keyed(pairs: Iterable[tuple[str, str]], speller: Speller) -> list[tuple[str, str]]:
    """The distinct pairs of words, as search key and modern key."""
    keys = {(speller.key(speller.transliterate(old)), modern_key(modern)) for old, modern in pairs}
    return sorted(
        (key, modern)
        for key, modern in keys
        if key and not key.strip(KEY_LETTERS) and not modern.strip(LETTERS + SPLIT)
    )


def write_habits(keys: list[tuple[str, str]], machine: Path, ngrams: Path) -> None:
    # The alphabet is a word of its own, so that any letter may stay.
    words = [letter_pairs(*pair).split() for pair in keys] + [list(LETTERS)]
    model = estimate(words, _ORDER, int(len(keys) > _MOST_UNPRUNED))
    write_arpa(ngrams, model)
    write_archive(machine, {"respell": transducer(model)})
