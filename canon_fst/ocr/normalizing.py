"""Raw OCR through correction and normalization, with every token still pointing into the raw text."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from canon_fst.formats.source import Document, Source, Splice
from canon_fst.io.files import StrPath
from canon_fst.ocr.correct.proofreader import Checked, Proofreader, check_format
from canon_fst.ocr.job import CorrectionJob
from canon_fst.ocr.settings import CorrectionSettings
from canon_fst.text.document import Candidate, Normalized, Passage
from canon_fst.text.tokenizer import mend, tokenize

SOURCE = "ocr"


class _Group(NamedTuple):
    """The corrected tokens that come from one stretch of the raw text."""

    first: int
    end: int
    confidence: float | None
    """Of the correction, if there was one."""


@dataclass
class _Corrected(Passage):
    raw: Passage = field(default_factory=Passage)
    """Has a token for each group."""
    groups: list[_Group] = field(default_factory=list)


# The hook travels to worker processes, which never correct anything, so it does not hold the proofreader.
_proofreader = lru_cache(1)(Proofreader)


class OcrPreparation(NamedTuple):
    """The hook of a batch request."""

    settings: CorrectionSettings
    jobs: int = 1

    def dependencies(self) -> Iterable[StrPath | None]:
        return CorrectionJob(self.settings).dependencies()

    def passages(self, document: Document) -> Iterator[Passage]:
        proofreader = _proofreader(self.settings)
        check_format(document)
        return _corrected_passages(proofreader.check(document.passages, document.markup, self.jobs), document)

    def restore(self, normalized: Normalized) -> Normalized:
        passage = normalized.passage
        if not isinstance(passage, _Corrected):
            return normalized
        restored = Normalized(passage.raw, [], [], [], profile=normalized.profile)
        for first, end, confidence in passage.groups:
            chosen, candidates = normalized.chosen[first], normalized.candidates[first]
            if end - first > 1:
                chosen = _as_one(normalized, first, end)
                candidates = (chosen,)
            if confidence is not None and chosen.source not in ("unknown", "joined"):
                chosen = chosen._replace(source=SOURCE)
            restored.chosen.append(chosen)
            restored.candidates.append(candidates)
            restored.confidences.append((confidence or 1) * math.prod(normalized.confidences[first:end]))
        return restored


def _as_one(normalized: Normalized, first: int, end: int) -> Candidate:
    passage, text = normalized.passage, ""
    parts = [
        (index, chosen) for index, chosen in enumerate(normalized.chosen[first:end], first) if chosen.text
    ]
    for index, chosen in parts:
        text += " " * bool(text and passage.starts[index] > passage.ends[index - 1]) + chosen.text
    is_flagged = any(chosen.source == "unknown" for _, chosen in parts)
    return Candidate(text, 0.0, "unknown" if is_flagged else SOURCE if text else "joined")


def _corrected_passages(checked: Iterator[Checked], document: Document) -> Iterator[Passage]:
    for group, _, repairs in checked:
        edits = [(edit, repair.confidence) for repair in repairs for edit in repair.edits]
        for passage in group:
            begin = passage.offset - group[0].offset
            inside = [
                (Splice(start - begin, end - begin, new), confidence)
                for (start, end, new, _), confidence in edits
                if begin <= start and end <= begin + len(passage.text)
            ]
            yield _corrected(passage, inside, document) if inside else passage


class _Origin(NamedTuple):
    """Where a corrected token was in the raw text."""

    start: int
    end: int
    confidence: float | None


def _corrected(passage: Passage, repairs: Sequence[tuple[Splice, float]], document: Document) -> _Corrected:
    tokens = tokenize("".join(Source("", passage.text).edited(edit for edit, _ in repairs)), passage.offset)
    raw, groups = Passage(text=passage.text, offset=passage.offset, is_running_text=True), list[_Group]()
    for index, (start, end, confidence) in enumerate(_origins(tokens, repairs)):
        word, first = tokens.words[index], index
        if confidence is not None:
            if raw.ends and start < raw.ends[-1]:  # One repair has made several tokens.
                start, first = raw.starts.pop(), groups.pop().first
                del raw.ends[-1], raw.words[-1]
            word = " ".join(mend(passage.text[start:end]).split())
        raw.words.append(word)
        raw.starts.append(start)
        raw.ends.append(end)
        groups.append(_Group(first, index + 1, confidence))
    firsts = [group.first for group in groups]
    raw.sentence_ends = sorted({bisect_left(firsts, end) for end in tokens.sentence_ends})
    if document.markup:
        spans = zip(raw.starts, raw.ends, strict=True)
        raw.places = [document.markup.place(raw.offset + start, raw.offset + end) for start, end in spans]
    return _Corrected(**vars(tokens), raw=raw, groups=groups)


def _origins(tokens: Passage, repairs: Sequence[tuple[Splice, float]]) -> Iterator[_Origin]:
    """A token that begins or ends inside an edit takes in all that the edit has replaced."""
    edits = [edit for edit, _ in repairs]
    # How much longer the text has grown before each edit, and where the edits stand in the corrected text.
    growths = [0, *accumulate(len(edit.text) - (edit.end - edit.start) for edit in edits)]
    new_starts = [edit.start + growth for edit, growth in zip(edits, growths, strict=False)]
    new_ends = [edit.end + growth for edit, growth in zip(edits, growths[1:], strict=True)]
    for start, end in zip(tokens.starts, tokens.ends, strict=True):
        first, after = bisect_right(new_ends, start), bisect_left(new_starts, end)
        origin = _Origin(start - growths[first], end - growths[after], None)
        if first < after:
            origin = _Origin(
                edits[first].start if start >= new_starts[first] else origin.start,
                edits[after - 1].end if end <= new_ends[after - 1] else origin.end,
                repairs[first][1],
            )
        yield origin
