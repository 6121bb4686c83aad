"""The file of an editor's decisions, and how it is laid over a normalized text.

A place is known by the words around it and not by a number, so the file still fits after the text or
its markup has been changed elsewhere. The page writes the file, in server/static/draft.js.
"""

import json
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from canon_fst.errors import CanonError, warn
from canon_fst.formats.source import Document
from canon_fst.formats.spacing import is_joined
from canon_fst.io.files import InMemory, StrPath, display_name, read_text
from canon_fst.io.store import check_version
from canon_fst.normalize.review.questions import tokens_at
from canon_fst.text.document import Candidate, Normalized, Passage

FORMAT, VERSION = "canon-fst corrections", 1
OTHERS_APPLIED = "; the others were applied"
_NEIGHBOURS = 3
# If fewer of the places are found, this is another text and not a revised one.
_SAME_TEXT = 0.8
# A form has no tab and no line break, which would break the formats that have rows.
_PART = r"[^\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+"
_FORM = re.compile(f"(?=.{{1,200}}$){_PART}( {_PART})*")


class OtherText(CanonError):
    """The corrections were made for another text."""


class Correction(NamedTuple):
    before: str
    old: str
    after: str
    new: str
    repeat: tuple[int, int]
    """Where the text repeats itself: which of how many such places this is, from 1."""

    def __str__(self) -> str:
        return f"{self.before} [{self.old}] {self.after}".strip()


class Located(NamedTuple):
    new: str
    tokens: int
    """More than one if they are joined."""


@dataclass
class _Marked(Passage):
    """Takes its corrections along to whichever process normalizes it."""

    corrections: dict[int, Located] = field(default_factory=dict)


class Marking(NamedTuple):
    passages: Sequence[Passage]
    located: dict[int, Located]
    note: str


class Corrections(NamedTuple):
    name: str
    text: str
    """The name of the file that they were made for."""
    profile: str | None
    entries: tuple[Correction, ...]

    def locate(self, words: Sequence[str], document: str) -> tuple[dict[int, Located], str]:
        """By token number, in the order of the file, and a note if some have no place."""
        sizes = defaultdict[str, set[int]](set)
        for entry in self.entries:
            sizes[entry.old].add(1)  # A token that came in a table may have a space.
            sizes[entry.old.partition(" ")[0]].add(entry.old.count(" ") + 1)
        places = defaultdict[tuple[str, ...], list[tuple[int, int]]](list)
        for at, word in enumerate(words):
            for size in sizes.get(word, ()):
                cuts = max(0, at - _NEIGHBOURS), at, at + size, at + size + _NEIGHBOURS
                places[tuple(" ".join(words[cuts[n] : cuts[n + 1]]) for n in range(3))].append((at, size))
        located, lost = {}, []
        for entry in self.entries:
            if len(alike := places[entry[:3]]) == entry.repeat[1]:
                at, size = alike[entry.repeat[0] - 1]
                located[at] = Located(entry.new, size)
            else:
                lost.append(entry)
        if not lost:
            return located, ""
        missing = f"{document} lacks {len(lost):,} of its {len(self.entries):,} places, such as '{lost[0]}'"
        if len(self.entries) - len(lost) < _SAME_TEXT * len(self.entries):
            is_namesake = Path(document).name == self.text
            cause = f"belongs to another text ({self.text})" + ", or quotes it inexactly" * is_namesake
            raise OtherText(f"{self.name}: {cause}; {missing}")
        return located, f"{self.name}: {missing}"

    def mark(self, document: Document) -> Marking:
        """Reads the whole document, so that a wrong file is refused before anything is written."""
        passages = [_Marked(**vars(passage)) for passage in document.passages] or [_Marked()]
        located, note = self.locate([word for passage in passages for word in passage.words], document.name)
        firsts = list(accumulate((len(passage.words) for passage in passages), initial=0))
        for number, correction in located.items():
            at = bisect_right(firsts, number) - 1
            passages[at].corrections[number - firsts[at]] = correction
        return Marking(passages, located, note)

    # These three make it the preparation of a batch request.

    def passages(self, document: Document) -> Iterator[Passage]:
        marking = self.mark(document)
        if marking.note:
            warn(marking.note + OTHERS_APPLIED)
        return iter(marking.passages)

    def restore(self, normalized: Normalized) -> Normalized:
        for index, correction in _marks(normalized):
            _put(normalized, index, correction)
        return normalized

    def dependencies(self) -> Iterable[StrPath | None]:
        return ()  # The entries are part of the request.


def regroup(normalized: Normalized) -> Normalized:
    """Applies only those corrections whose tokens the model has joined otherwise than the editor saw them."""
    for index, correction in _marks(normalized):
        if is_joined(normalized, index) or len(tokens_at(normalized, index)) != correction.tokens:
            _put(normalized, index, correction)
    return normalized


def _marks(normalized: Normalized) -> list[tuple[int, Located]]:
    return sorted(normalized.passage.corrections.items()) if isinstance(normalized.passage, _Marked) else []


def _put(normalized: Normalized, index: int, correction: Located) -> None:
    words, chosen = normalized.passage.words, normalized.chosen
    end = min(index + correction.tokens, len(words))
    # Another model may join what the editor saw apart. The other half must not get lost.
    for other in [index - 1] * is_joined(normalized, index) + [end] * is_joined(normalized, end):
        chosen[other], normalized.confidences[other] = Candidate(words[other], 0.0, "unknown"), 0.0
    joined = [Candidate("", 0.0, "joined")] * (end - index - 1)
    chosen[index:end] = [Candidate(correction.new, 0.0, "exception"), *joined]
    normalized.confidences[index:end] = [1.0] * (end - index)


def read_corrections(path: StrPath | InMemory) -> Corrections:
    name = display_name(path)
    try:
        content = json.loads("".join(read_text(path, "utf-8")))
    except (ValueError, RecursionError) as error:
        line = cause = ""
        if isinstance(error, json.JSONDecodeError):
            line, cause = f":{error.lineno}", f" ({error.msg}, at column {error.colno})"
        raise CanonError(
            f"{name}{line}: not a whole file of corrections as the page saves it{cause}; "
            "a table of old and new forms goes to --exceptions"
        ) from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise CanonError(f"{name}: not a file of corrections as the page saves it")
    check_version(Path(name), "file of corrections", content.get("version"), [VERSION])
    listed, profile = content.get("corrections"), content.get("profile")
    if not isinstance(listed, list) or not isinstance(profile, str | None):
        raise CanonError(f"{name}: 'corrections' must be a list, and 'profile' a name or null")
    entries = tuple(_entry(f"{name}: correction {number}", each) for number, each in enumerate(listed, 1))
    return Corrections(name, str(content.get("text", "unnamed")), profile, entries)


def _entry(place: str, fields: Any) -> Correction:
    match fields:
        case {"before": str(before), "old": str(old), "after": str(after), "new": str(new)}:
            if not _FORM.fullmatch(new):
                raise CanonError(f"{place}: 'new' must be 1 to 200 letters or signs, with single spaces only")
            match fields.get("repeat", [1, 1]):
                case [int(which), int(total)] if 1 <= which <= total:
                    return Correction(before, old, after, new, (which, total))
            raise CanonError(f"{place}: 'repeat' must be two numbers, such as [2, 3] for the second of three")
    raise CanonError(f"{place}: needs the texts 'before', 'old', 'after' and 'new'")
