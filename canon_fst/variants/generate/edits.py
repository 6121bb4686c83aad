"""The words within an edit distance (7.1.2): the lazy search over an editor and a word list."""

from collections.abc import Collection
from itertools import count

import pynini

from canon_fst.fst.arrays import flatten
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.fst.strings import Fst, add_path, word_list

_ALL_HITS = 1 << 30


class EditIndex:
    def __init__(
        self,
        words: Collection[str],
        *,
        transpositions: bool = False,
        merges: bool = False,
        repetitions: bool = False,
    ) -> None:
        self._letters = set().union(*words)
        # Letters that no listed word has are all alike to the editor.
        self._other = next(letter for letter in map(chr, count(0xF0000)) if letter not in self._letters)
        editor = _editor(sorted(self._letters), self._other, transpositions, merges, repetitions)
        listed = word_list((word, 0) for word in words).minimize()
        self._search = KBest([Machine(*flatten(fst)) for fst in (editor, listed)])

    def within(self, word: str, distance: int) -> dict[str, int]:
        if not self._letters.issuperset(word):
            word = "".join(letter if letter in self._letters else self._other for letter in word)
        return {hit: round(cost) for hit, cost in self._search.best(word, _ALL_HITS, distance)}


def _editor(letters: list[str], other: str, transpositions: bool, merges: bool, repetitions: bool) -> Fst:
    """An edit reads first and writes afterwards, so that no arc is needed for each pair of letters."""
    fst = pynini.Fst()
    rest, write_one, write_two, read_second = (fst.add_state() for _ in range(4))
    fst.set_start(rest).set_final(rest)
    for letter in [*letters, other]:
        add_path(fst, rest, rest, letter, "", 1)
        add_path(fst, rest, write_one, letter, "", 1)
        if merges:
            add_path(fst, rest, write_two, letter, "", 1)
            add_path(fst, rest, read_second, letter, "", 1)
            add_path(fst, read_second, write_one, letter, "")
    for letter in letters:
        add_path(fst, rest, rest, letter, letter)
        add_path(fst, rest, rest, "", letter, 1)
        add_path(fst, write_one, rest, "", letter)
        add_path(fst, write_two, write_one, "", letter)
        if transpositions:
            held, owed = fst.add_state(), fst.add_state()
            add_path(fst, rest, held, letter, "", 1)
            for second in letters:
                add_path(fst, held, owed, second, second)
            add_path(fst, owed, rest, "", letter)
        if repetitions:
            matched = fst.add_state()
            add_path(fst, rest, matched, letter, letter)
            for target in (matched, rest):
                add_path(fst, matched, target, letter, "")
                add_path(fst, matched, target, "", letter)
    return fst.connect()
