"""Simplification (chapter 6): the rules that correspondences give, and their transducer."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import pynini

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import flatten, read_fsts, write_archive
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.fst.strings import Fst, any_string, table
from canon_fst.io.files import StrPath, read_bytes
from canon_fst.model.spelling import recase
from canon_fst.variants.data.corpus import form_of
from canon_fst.variants.data.inventory import Pair
from canon_fst.variants.generate.correspondences import read_correspondences

# The name of the archive's one FST carries the format's version.
_NAME, _FORMAT = "simplify", 1
# OpenFst's two kinds of archive.
_FAR_MAGIC = tuple(number.to_bytes(4, "little") for number in (2125656924, 5656924))


class Simplifier:
    """Maps spellings that correspond, such as `gh` and `g` or `i` and `y`, to one of them."""

    def __init__(self, correspondences: Iterable[tuple[str, str]] = ()) -> None:
        self._use(_compile(ordered_rules(correspondences)))

    @classmethod
    def load(cls, path: StrPath, *, encoding: str | None = None) -> "Simplifier":
        """From a table of correspondences, or from the FAR that `save` wrote."""
        if not (Path(path).is_file() and next(read_bytes(path), b"").startswith(_FAR_MAGIC)):
            return cls(read_correspondences(path, encoding))
        fsts = read_fsts(Path(path))
        if (name := f"{_NAME}-{_FORMAT}") not in fsts:
            if any(other.startswith(f"{_NAME}-") for other in fsts):
                raise CanonError(f"{path}: the rules have a newer format than {_FORMAT}; upgrade canon-fst")
            raise CanonError(f"{path}: holds no simplification rules; make them with `variants compile`")
        simplifier = cls()
        simplifier._use(fsts[name])
        return simplifier

    def save(self, path: StrPath) -> None:
        write_archive(Path(path), {f"{_NAME}-{_FORMAT}": self._fst})

    def simplify(self, word: str) -> str:
        """Keeps the word's capitals. A word that no rule changes comes back as it is."""
        form = unicodedata.normalize("NFC", word).lower()
        simple = self._apply(form)
        return word if simple == form else recase(simple, word)

    def _to_bytes(self) -> bytes:
        return self._fst.write_to_string()

    @classmethod
    def _from_bytes(cls, content: bytes) -> "Simplifier":
        simplifier = cls()
        simplifier._use(pynini.Fst.read_from_string(content))
        return simplifier

    def _use(self, fst: Fst) -> None:
        self._fst, search = fst, KBest([Machine(*flatten(fst))])
        letters = {chr(arc.ilabel) for state in fst.states() for arc in fst.arcs(state)} - {"\0"}
        # No rule reaches across a letter that none mentions, so the FST need not know such letters.
        runs = re.compile(f"[{re.escape(''.join(sorted(letters)))}]+" if letters else "(?!)")

        @lru_cache(1 << 17)
        def rewrite(run: str) -> str:
            hits = search.best(run, max_extractions=1000 * len(run))
            return hits[0][0] if hits else run

        self._apply = lambda form: runs.sub(lambda run: rewrite(run[0]), form)


def ordered_rules(correspondences: Iterable[tuple[str, str]]) -> list[Pair]:
    """All spellings that correspond become one of them. Longer ones are replaced first."""
    classes: dict[str, set[str]] = {}
    for sides in correspondences:
        left, right = map(form_of, sides)
        if not left or not right:
            raise CanonError(f"the correspondence {sides} has an empty side; add a letter to both")
        merged = classes.get(left, {left}) | classes.get(right, {right})
        classes |= dict.fromkeys(merged, merged)
    targets = {side: max(group, key=_rank) for side, group in classes.items()}
    rules = [(side, target) for side, target in targets.items() if side != target]
    return sorted(rules, key=lambda rule: (-len(rule[0]), rule))


def _rank(side: str) -> tuple[int, bool, bool, str]:
    """The shortest side wins, then a plain letter, then the alphabetically last."""
    return -len(side), side.isalpha(), side.isascii(), side


def _compile(rules: list[Pair]) -> Fst:
    anything = any_string("".join(old + new for old, new in rules))
    stages = [pynini.cdrewrite(table([(old, new, 0)]), "", "", anything) for old, new in rules] or [anything]
    # Composing neighbours keeps the machines small for longest.
    while len(stages) > 1:
        stages = [
            pynini.compose(stages[at], stages[at + 1].arcsort()).optimize()
            if at + 1 < len(stages)
            else stages[at]
            for at in range(0, len(stages), 2)
        ]
    return stages[0]
