"""The words of a text, grouped into the questions that one decision settles."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from canon_fst.formats.spacing import is_joined
from canon_fst.text.document import SURE, Candidate, Normalized

# These are left alone on purpose, so they are no doubts.
SPARED = ("name", "foreign", "editorial")
_RIVALS = 4
# The model is wrong about this often where it is sure.
_LEAST_DOUBT = 0.002
# Many slight doubts about one word are worth a look, unless they are as slight as those about `der`.
_SLIGHT = 0.25


class Place(NamedTuple):
    number: int
    """Of the token in the whole document."""
    old: str
    chosen: Candidate
    confidence: float
    candidates: tuple[Candidate, ...]


class Question(NamedTuple):
    old: str
    plain: str
    """The transliteration, in lower case."""
    form: str
    """What stands in its places, capitals aside."""
    size: int
    doubt: float
    """The chance that `form` is wrong."""
    is_doubtful: bool
    is_local: bool
    """Whether the context decides, so that the answer says nothing of other words."""
    rivals: tuple[str, ...]

    @property
    def log_doubt(self) -> float:
        return math.log(max(self.doubt, _LEAST_DOUBT))


def is_doubtful(chosen: Candidate, confidence: float, below: float = SURE) -> bool:
    return chosen.source not in SPARED and (confidence < below or chosen.source == "unknown")


def is_word(token: str) -> bool:
    return token.lstrip("'’")[:1].isalpha()


def tokens_at(normalized: Normalized, index: int) -> list[str]:
    """One token, or those that were joined into one word."""
    end = index + 1
    while is_joined(normalized, end):
        end += 1
    return normalized.passage.words[index:end]


def word_places(normalized: Normalized, first_number: int) -> Iterator[Place]:
    for index, (word, chosen) in enumerate(zip(normalized.passage.words, normalized.chosen, strict=True)):
        if is_word(word) and not is_joined(normalized, index):
            old, confidence = " ".join(tokens_at(normalized, index)), normalized.confidences[index]
            yield Place(first_number + index, old, chosen, confidence, normalized.candidates[index])


def ask(
    places: Iterable[Place], transliterate: Callable[[str], str], below: float = SURE
) -> tuple[list[Question], list[list[int]]]:
    """The questions, and the token numbers of each. Every place is in exactly one."""
    by_word = defaultdict[str, list[Place]](list)
    for place in places:
        by_word[place.old].append(place)
    questions, numbers = [], []
    for old, all_places in by_word.items():
        plain = transliterate(old).lower()
        for group, is_open, is_local in _groups(all_places, below):
            form = Counter(place.chosen.text for place in group).most_common(1)[0][0]
            doubt = round(sum(1 - place.confidence for place in group) / len(group), 3)
            others = dict.fromkeys(candidate.text for candidate in group[0].candidates)
            rivals = tuple(text for text in others if text.lower() != form.lower())[:_RIVALS]
            questions.append(Question(old, plain, form, len(group), doubt, is_open, is_local, rivals))
            numbers.append([place.number for place in group])
    return questions, numbers


def _groups(places: list[Place], below: float) -> Iterator[tuple[list[Place], bool, bool]]:
    """The places of one word in groups, each with whether it is doubtful and whether it is local."""
    by_form = defaultdict[str, list[Place]](list)
    for place in places:
        by_form[place.chosen.text.lower()].append(place)
    for alike in by_form.values():
        is_local = len(by_form) > 1
        doubtful = [place for place in alike if is_doubtful(place.chosen, place.confidence, below)]
        unspared = [place for place in alike if place.chosen.source not in SPARED]
        errors = sum(1 - place.confidence for place in unspared)
        is_open = 2 * len(doubtful) > len(alike) or errors > (1 - below) * max(1, _SLIGHT * len(alike))
        if 2 * len(unspared) < len(alike):
            yield alike, False, is_local  # A name in most places is taken for one in the rest.
        elif is_open and not is_local:
            yield alike, True, False
        else:
            yield from (([place], True, True) for place in doubtful)
            if sure := [place for place in alike if not is_doubtful(place.chosen, place.confidence, below)]:
                yield sure, False, is_local
