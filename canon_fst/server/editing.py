"""Jobs for the page: a text as the editor works on it, and the order of its open questions."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from pydantic import TypeAdapter, ValidationError

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.guess import guess_format
from canon_fst.formats.source import Document
from canon_fst.formats.spacing import gap_before, is_joined
from canon_fst.io.files import InMemory, read_text
from canon_fst.jobs.loop import Steps
from canon_fst.normalize.review.agenda import Agenda, Answer
from canon_fst.normalize.review.corrections import (
    OTHERS_APPLIED,
    Marking,
    OtherText,
    read_corrections,
    regroup,
)
from canon_fst.normalize.review.questions import (
    Place,
    Question,
    ask,
    is_doubtful,
    is_word,
    tokens_at,
    word_places,
)
from canon_fst.server.config import Choices, Refusal
from canon_fst.server.documents import to_json
from canon_fst.server.service import Service
from canon_fst.text.document import Normalized

_READING = "original", "tokens", "isWord", "modern", "source", "doubtful", "candidates", "profile"
_QUESTIONS, _ANSWERS = TypeAdapter(list[Question]), TypeAdapter(list[Answer])
# A worker keeps what it has learnt about this many documents, so that an answer costs only its own lesson.
_AGENDAS = 2


def preview(
    service: Service,
    file: InMemory,
    is_pasted: bool,
    encoding: str | None,
    choices: Choices,
    work: InMemory | None,
) -> bytes:
    """A book repeats its words, so tokens point into a list of readings."""
    reader = "text" if is_pasted else None
    if is_pasted:
        with suppress(CanonError):  # Markup of an unknown kind is just text here.
            reader = guess_format(file.name, next(read_text(file, encoding), ""))
    document, marking = formats.read(file, reader, encoding), Marking([], {}, "")
    if work:
        corrections = read_corrections(work)
        try:
            marking = corrections.mark(document)
        except OtherText as error:
            raise Refusal(409, str(error)) from None
        document.passages = iter(marking.passages)
        choices = choices._replace(profile=choices.profile or corrections.profile)
    pipeline = service.pipeline(choices)
    readings: dict[tuple[object, ...], int] = {}
    places: list[Place] = []
    sentences, count = [], 0
    for normalized in Steps(pipeline, regroup).over(document):
        passage = normalized.passage
        for begin, end in passage.sentences():
            tokens = []
            for index in (index for index in range(begin, end) if not is_joined(normalized, index)):
                reading = readings.setdefault(_reading(normalized, index), len(readings))
                tokens.append((count + index, gap_before(passage, index) if index > begin else "", reading))
            sentences += [tokens] if tokens else []
        places += word_places(normalized, count)
        count += len(passage.words)
    questions, numbers = ask(places, pipeline.analyzer.speller.transliterate)
    return to_json(
        {
            "format": document.format,
            "profile": choices.profile,
            "usualOutput": formats.choose_writer(document, None, False),
            "outputs": list(_outputs(document)),
            "readings": [dict(zip(_READING, reading, strict=True)) for reading in readings],
            "sentences": sentences,
            "questions": questions,
            "places": numbers,
            "corrections": [(number, correction.new) for number, correction in marking.located.items()],
            "note": marking.note and marking.note + OTHERS_APPLIED,
        }
    )


def _reading(normalized: Normalized, index: int) -> tuple[object, ...]:
    passage, chosen, tokens = normalized.passage, normalized.chosen[index], tokens_at(normalized, index)
    printed = passage.text[passage.starts[index] : passage.ends[index + len(tokens) - 1]]
    return (
        printed if passage.is_running_text else " ".join(tokens),
        tuple(tokens),
        is_word(tokens[0]),
        chosen.text,
        chosen.source,
        is_doubtful(chosen, normalized.confidences[index]),
        tuple((each.text, round(math.exp(-each.cost), 2)) for each in normalized.candidates[index]),
        normalized.profile,
    )


def _outputs(document: Document) -> Iterator[tuple[str, str]]:
    for name, writer in formats.WRITERS.items():
        with suppress(CanonError):
            yield formats.choose_writer(document, name, False), writer.extension


def agenda(service: Service, questions: bytes, answers: bytes) -> bytes:
    """The page sends back the questions of its preview, so any worker can answer, also after a restart."""
    try:
        planner, given = _agenda(service, questions), _ANSWERS.validate_json(answers)
    except ValidationError as error:
        raise CanonError(f"not the questions and answers of the page: {error.errors()[0]['msg']}") from None
    if not all(0 <= answer.question < len(planner.questions) for answer in given):
        raise CanonError("answers: one of them has no question")
    return to_json(planner.after(given))


@lru_cache(_AGENDAS)
def _agenda(service: Service, questions: bytes) -> Agenda:
    asked = _QUESTIONS.validate_json(questions)
    if not all(question.size > 0 and 0 <= question.doubt <= 1 for question in asked):
        raise CanonError("questions: each needs a size above 0 and a doubt from 0 to 1")
    return Agenda(asked, service.pipeline(Choices()).analyzer.proposer.lexicon)
