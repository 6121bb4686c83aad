"""From one section of text to its repairs."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.formats.source import Document, Splice
from canon_fst.model.folder import Model
from canon_fst.ocr.channel.confusions import read_confusions
from canon_fst.ocr.channel.folder import read_folder
from canon_fst.ocr.channel.knowledge import Knowledge, default_knowledge, trained_knowledge
from canon_fst.ocr.channel.readings import ReadingSearch
from canon_fst.ocr.correct.context import Models
from canon_fst.ocr.correct.features import find_doubts
from canon_fst.ocr.correct.judge import Judge
from canon_fst.ocr.correct.rewriting import Typeface, rewrite
from canon_fst.ocr.correct.section import Section
from canon_fst.ocr.correct.units import UnitFinder
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.settings import FORMATS, ROUNDS, CorrectionSettings
from canon_fst.ocr.suggest.patterns import own_patterns, read_default_patterns
from canon_fst.text.document import Passage

# Enough text for a profile, and little enough to bound the memory and to follow a collection's books.
SECTION_CHARACTERS = 250_000


class Repair(NamedTuple):
    """The correction of one unit, with an edit for each of its lines that changes."""

    start: int
    end: int
    edits: list[Splice]
    confidence: float


class Proofreader:
    def __init__(self, settings: CorrectionSettings, knowledge: Knowledge | None = None) -> None:
        """`knowledge` takes the place of the tables that ship."""
        self._model = model = Model()
        self.letters, self._confidence = Letters(model), settings.confidence
        tables = (read_confusions(model.file(f"ocr_{name}.tsv")) for name in ("confusions", "learnt"))
        self._knowledge = knowledge or default_knowledge(*tables)
        if settings.model is not None:
            self._knowledge = trained_knowledge(self._knowledge, read_folder(settings.model))
        patterns = read_default_patterns(model.file("ocr_patterns.tsv"))
        if settings.patterns is not None:
            patterns = own_patterns(settings.patterns, patterns, self.letters.fold, settings.encoding)
        self.reader = ReadingSearch(model, self._knowledge.confusions, patterns)
        self._finder, self.models = UnitFinder(self.letters), Models(model, self.reader.lexicon)

    @cached_property
    def _judge(self) -> Judge:
        return Judge.read(self._model.file("ocr_weights.tsv"))

    def section(self, text: str, rounds: int = ROUNDS) -> Section:
        return Section(text, self._finder, self.reader, self._knowledge, rounds)

    def edits(self, section: Section, index: int, row: int, typeface: Typeface) -> list[Splice]:
        """What gives a unit one of the estimate's readings."""
        unit, trace = section.units[index], section.estimate.readings[row].confusions
        return list(rewrite(section.text, unit, trace, self.reader.confusions, self.letters, typeface))

    def repairs(self, text: str) -> Iterator[Repair]:
        section, typeface = self.section(text), Typeface.of(text)
        doubts = find_doubts(section, self.models)
        chances = self._judge.chances(doubts)
        sure = np.flatnonzero(chances >= self._confidence)
        # Below one half, several changes of a unit can qualify. The likeliest comes last and stays.
        best = {int(doubts.units[at]): at for at in sure[np.argsort(chances[sure], kind="stable")]}
        for index, at in sorted(best.items()):
            if edits := self.edits(section, index, doubts.rows[at], typeface):
                yield Repair(section.units[index].start, section.units[index].end, edits, float(chances[at]))


def check_format(document: Document) -> None:
    if document.format not in FORMATS:
        raise CanonError(
            f"{document.name}: is {document.format}, but OCR is read as {', '.join(FORMATS)}; "
            "if it is plain text, pass --from text"
        )


def sections(passages: Iterable[Passage]) -> Iterator[list[Passage]]:
    """A short remainder joins the section before it."""
    full: list[Passage] = []
    growing: list[Passage] = []
    length = 0
    for passage in passages:
        growing.append(passage)
        length += len(passage.text)
        if full and 2 * length >= SECTION_CHARACTERS:
            yield full
            full = []
        if length >= SECTION_CHARACTERS:
            full, growing, length = growing, [], 0
    if full or growing:
        yield full + growing
