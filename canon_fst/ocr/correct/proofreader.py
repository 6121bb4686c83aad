"""From one section of text to its repairs."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from canon_fst.errors import CanonError
from canon_fst.formats.layout.sheet import Recognized
from canon_fst.formats.layout.volume import Volume
from canon_fst.formats.source import Document, Splice
from canon_fst.fst.arrays import read_archive
from canon_fst.jobs.pool import in_order
from canon_fst.model.folder import TRAINED_RULES, Model
from canon_fst.model.rules import read_rules
from canon_fst.ocr.channel.confusions import confusions_of
from canon_fst.ocr.channel.folder import read_folder
from canon_fst.ocr.channel.knowledge import Knowledge, trained_knowledge, with_old_words
from canon_fst.ocr.channel.readings import ReadingSearch, worth_searching
from canon_fst.ocr.correct.context import Models
from canon_fst.ocr.correct.features import find_doubts
from canon_fst.ocr.correct.judge import Judge
from canon_fst.ocr.correct.opinions import leanings
from canon_fst.ocr.correct.rewriting import rewrite
from canon_fst.ocr.correct.section import Section
from canon_fst.ocr.correct.units import UnitFinder
from canon_fst.ocr.letters import Letters
from canon_fst.ocr.settings import FORMATS, ROUNDS, CorrectionSettings
from canon_fst.ocr.suggest.patterns import own_patterns, read_default_patterns, with_rules
from canon_fst.text.document import Passage

# Enough text for a profile, and little enough to bound the memory and to follow a collection's books.
SECTION_CHARACTERS = 250_000
# The lexicon has most pairs of letters, as abbreviations.
_SHORT_WORD = 2


class Repair(NamedTuple):
    """The correction of one unit, with an edit for each of its lines that changes."""

    start: int
    end: int
    edits: list[Splice]
    confidence: float


# Edits and their confidence.
_Change = tuple[list[Splice], float]


class Checked(NamedTuple):
    """A section with its repairs, whose offsets count from its start."""

    passages: list[Passage]
    text: str
    repairs: list[Repair]


class Proofreader:
    def __init__(self, settings: CorrectionSettings, knowledge: Knowledge | None = None) -> None:
        """`knowledge` takes the place of the channel that ships."""
        self._model = model = Model()
        normalizer = model if settings.normalizer is None else Model(settings.normalizer)
        self.letters, self._settings = Letters(model), settings
        knowledge = knowledge or Knowledge(confusions_of(read_archive(model.file("ocr.far"))["channel"]))
        if settings.model is not None:
            knowledge = trained_knowledge(knowledge, read_folder(settings.model))
        patterns = read_default_patterns(model.file("ocr_patterns.tsv"))
        if normalizer.is_trained:
            knowledge = with_old_words(knowledge, normalizer, self.letters)
            patterns = with_rules(patterns, read_rules(normalizer.file(TRAINED_RULES)))
        if settings.patterns is None:
            old_words = {pattern: cost for pattern, cost in patterns.items() if pattern.is_whole_word}
            patterns = worth_searching(patterns, knowledge.confusions)
        else:
            old_words, patterns = (
                {},
                own_patterns(settings.patterns, patterns, self.letters.fold, settings.encoding),
            )
        self._knowledge, self._finder = knowledge, UnitFinder(self.letters)
        self.reader = ReadingSearch(model, normalizer, knowledge.confusions, patterns, old_words)
        self.models = Models(model, normalizer, self.reader.lexicon)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker that is not forked loads its own."""
        return Proofreader, (self._settings,)

    @cached_property
    def _judge(self) -> Judge:
        return Judge.read(self._model.file("ocr_weights.tsv"))

    def section(self, text: str, rounds: int = ROUNDS, recognized: Sequence[Recognized] = ()) -> Section:
        return Section(text, recognized, self._finder, self.reader, self._knowledge, rounds)

    def edits(self, section: Section, index: int, row: int) -> list[Splice]:
        """What gives a unit one of the estimate's readings."""
        unit, trace = section.units[index], section.estimate.readings[row].confusions
        return list(
            rewrite(section.text, unit, trace, self.reader.confusions, self.letters, section.typeface)
        )

    def check(
        self, passages: Iterable[Passage], volume: Volume | None = None, jobs: int = 1
    ) -> Iterator[Checked]:
        """`volume` has the engine's own opinions, and knows what was corrected by hand."""
        waiting = deque[tuple[list[Passage], str]]()
        if volume:
            volume.is_consulted = True

        def task(group: list[Passage]) -> tuple[str, list[Recognized]]:
            offset, text = group[0].offset, "".join(passage.text for passage in group)
            waiting.append((group, text))
            recognized = volume.recognized(offset, offset + len(text)) if volume else []
            return text, [
                each._replace(start=each.start - offset, end=each.end - offset) for each in recognized
            ]

        tasks = map(task, sections(passages))
        opening = list(islice(tasks, 2))
        for repairs in in_order(self._repairs, chain(opening, tasks), jobs if opening[1:] else 1):
            group, text = waiting.popleft()
            at = group[0].offset
            if volume:
                repairs = [each for each in repairs if not volume.is_settled(at + each.start, at + each.end)]
            yield Checked(group, text, repairs)
            if volume:
                volume.forget(at + len(text))

    def _repairs(self, task: tuple[str, list[Recognized]]) -> list[Repair]:
        text, recognized = task
        section = self.section(text, recognized=recognized)
        changes = dict(self._remembered(section)) | dict(self._judged(section))
        units = section.units
        return [Repair(units[index].start, units[index].end, *changes[index]) for index in sorted(changes)]

    def _judged(self, section: Section) -> Iterator[tuple[int, _Change]]:
        """Below a confidence of one half, several changes of a unit can qualify. The likeliest comes last."""
        doubts = find_doubts(section, self.models)
        forms = [section.estimate.readings[row].printed for row in doubts.rows.tolist()]
        chances = self._judge.chances(doubts, leanings(section.opinions, doubts.units, forms))
        sure = np.flatnonzero(chances >= self._settings.confidence)
        for at in sure[np.argsort(chances[sure], kind="stable")]:
            if edits := self.edits(section, doubts.units[at], doubts.rows[at]):
                yield int(doubts.units[at]), (edits, float(chances[at]))

    def _remembered(self, section: Section) -> Iterator[tuple[int, _Change]]:
        """Words that one's own lines kept correcting in one way, if the text is of their kind."""
        replacements, text = self._knowledge.replacements, section.text
        for index, unit in enumerate(section.units if replacements and section.is_like_own_lines else ()):
            found = replacements.get(read := text[unit.start : unit.end])
            stands_alone = not text[unit.start - 1 : unit.start].strip()
            if found and stands_alone and found.confidence >= self._settings.confidence:
                printed = section.typeface.own_letters(found.printed)
                # Only its context can tell whether `eilt` is `ein`, and that is for the judge.
                entry, _ = self.reader.lexicon.look_up(unit.key.lower())
                if printed != read and not (entry and entry.is_word and len(read) > _SHORT_WORD):
                    yield index, ([Splice(unit.start, unit.end, printed)], found.confidence)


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
