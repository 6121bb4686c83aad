"""Lookup in the transducers of FAR archives."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.fst.arrays import read_archive
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.io.files import StrPath


class Archive:
    """The named machines of one FAR."""

    def __init__(self, path: StrPath) -> None:
        self._path = path
        self._layouts = read_archive(Path(path))

    def __getitem__(self, name: str) -> Machine:
        if name not in self._layouts:
            raise CanonError(f"{self._path}: has no FST '{name}', only {', '.join(self._layouts)}")
        return Machine(*self._layouts[name])


class Hit(NamedTuple):
    text: str
    cost: float


class Cascade:
    """Tropical transducers that are applied in turn and composed only as far as a lookup needs.

    `stages` lists (FAR file, FST name). `token_type` is the one that the FSTs were compiled with.
    """

    def __init__(
        self, stages: Sequence[tuple[StrPath, str]], *, token_type: Literal["utf8", "byte"] = "utf8"
    ) -> None:
        if not stages:
            raise CanonError("a cascade needs at least one FST")
        if token_type not in ("utf8", "byte"):
            raise CanonError(f"unknown token type '{token_type}'; choose utf8 or byte")
        archives = {path: Archive(path) for path in {path for path, _ in stages}}
        self._search = KBest([archives[path][name] for path, name in stages])
        self._reads_bytes = token_type == "byte"

    def lookup(
        self, text: str, k: int = 1, *, cutoff: float = math.inf, max_extractions: int = 1_000_000
    ) -> list[Hit]:
        """The k cheapest distinct outputs that cost at most `cutoff`, cheapest first.

        After `max_extractions` steps the search stops and returns what it has.
        """
        if k < 1:
            raise CanonError(f"k must be at least 1, not {k}")
        if not self._reads_bytes:
            return [Hit(*hit) for hit in self._search.best(text, k, cutoff, max_extractions)]
        hits = self._search.best(text.encode().decode("latin-1"), k, cutoff, max_extractions)
        return [
            Hit(output.encode("latin-1", "replace").decode(errors="replace"), cost) for output, cost in hits
        ]
