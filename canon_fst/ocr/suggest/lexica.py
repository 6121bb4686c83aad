"""The modern lexicon, as an automaton for each direction of reading."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.fst.acceptors import ENDING, minimal_acceptor
from canon_fst.fst.arrays import Layout, flatten
from canon_fst.fst.strings import Fst, word_list
from canon_fst.io.files import StrPath
from canon_fst.ocr.suggest.patterns import lines_of
from canon_fst.text.alphabet import FIRST_ENTRY, LINK, LOWER, SPLIT, SUFFIX

_LONGEST_WORD = 100


def backward_lexicon(keys: Iterable[str]) -> Fst:
    """Each key reversed and followed by a role, as in the lexicon itself."""
    reversed_keys = sorted(key[::-1] for key in keys)
    endings = np.zeros(len(reversed_keys), ENDING)
    endings["key"], endings["label"] = np.arange(len(endings)), ord(LOWER)
    return minimal_acceptor(reversed_keys, endings)


def own_lexicon(
    source: StrPath | Iterable[str], fold: Callable[[str], str], encoding: str | None
) -> tuple[Layout, Layout]:
    """From a word a line, perhaps with its count after a tab."""
    name, lines = lines_of(source, "lexicon", encoding)
    counts: dict[str, float] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        word, count = (*line.split("\t"), "1")[:2]
        key = fold(word.strip()).lower()
        if not key.isprintable() or {LINK, SPLIT, SUFFIX} & set(key) or ord(max(key)) >= FIRST_ENTRY:
            raise CanonError(f"{name}:{number}: '{word[:40]}' has a sign that no word can have")
        if len(key) > _LONGEST_WORD:
            raise CanonError(f"{name}:{number}: more than {_LONGEST_WORD} letters; expected a word a line")
        if not count.strip().isdecimal() or len(count) > 18:
            raise CanonError(f"{name}:{number}: the count '{count[:40]}' is not a whole number")
        counts[key] = counts.get(key, 0) + max(1, int(count))
    if not counts:
        raise CanonError(f"{name}: has no words")
    total = sum(counts.values())
    forward = word_list((key + LOWER, round(math.log(total / count), 1)) for key, count in counts.items())
    backward = word_list((key[::-1] + LOWER, 0) for key in counts)
    return flatten(forward.minimize()), flatten(backward.minimize())
