"""Jobs on whole texts."""

import json
import math
from collections.abc import Iterator
from contextlib import suppress

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.guess import guess_format
from canon_fst.formats.plain.side_by_side import is_doubtful
from canon_fst.formats.source import Document
from canon_fst.formats.spacing import gap_before, is_joined
from canon_fst.io.files import InMemory, read_text
from canon_fst.jobs.loop import Steps, write_document
from canon_fst.server.config import Choices
from canon_fst.server.service import Service
from canon_fst.text.document import Candidate, Normalized


def to_json(value: object, indent: int | None = None) -> bytes:
    separators = None if indent else (",", ":")
    return json.dumps(value, ensure_ascii=False, indent=indent, separators=separators).encode(
        errors="replace"
    )


def normalize(service: Service, text: InMemory, choices: Choices) -> bytes:
    modern, lines = [], []
    for normalized in Steps(service.pipeline(choices)).over(formats.read(text, "text", "utf-8")):
        modern.append(str(formats.render("text", normalized, text.name)))
        lines += str(formats.render("jsonl", normalized, text.name)).split("\n")[:-1]
    return b'{"modern":%b,"tokens":[%b]}' % (to_json("".join(modern)), ",".join(lines).encode())


def convert(
    service: Service,
    file: InMemory,
    reader: str | None,
    writer: str | None,
    encoding: str | None,
    choices: Choices,
    annotate: bool,
    corrections: dict[int, str],
) -> tuple[str, bytes]:
    """The name of the output's format, and the output."""
    document = formats.read(file, reader, encoding)
    name = formats.choose_writer(document, writer, annotate)
    count = 0

    def correct(normalized: Normalized) -> Normalized:
        nonlocal count
        for number in corrections.keys() & range(count, count + len(normalized.chosen)):
            normalized.chosen[number - count] = Candidate(corrections[number], 0.0, "exception")
            normalized.confidences[number - count] = 1.0
        count += len(normalized.chosen)
        return normalized

    steps = Steps(service.pipeline(choices), correct, service.annotator if annotate else None)
    output = "".join(write_document(document, name, steps.over(document)))
    if (last := max(corrections, default=-1)) >= count:
        raise CanonError(f"corrections: there is no token {last}, since the document has {count}")
    return name, output.encode(errors="replace")


def preview(
    service: Service, file: InMemory, is_pasted: bool, encoding: str | None, choices: Choices
) -> bytes:
    """For the page. A book repeats its words, so tokens point into a list of readings."""
    reader = "text" if is_pasted else None
    if is_pasted:
        with suppress(CanonError):  # Markup of an unknown kind is just text here.
            reader = guess_format(file.name, next(read_text(file, encoding), ""))
    document = formats.read(file, reader, encoding)
    readings: dict[tuple[object, ...], int] = {}
    sentences, count = [], 0
    for normalized in Steps(service.pipeline(choices)).over(document):
        passage, profile = normalized.passage, normalized.profile
        for begin, end in passage.sentences():
            tokens = []
            for index in (index for index in range(begin, end) if not is_joined(normalized, index)):
                reading = readings.setdefault((*_reading(normalized, index), profile), len(readings))
                gap = gap_before(passage, index) if index > begin else ""
                tokens.append((count + index, gap, reading))
            sentences += [tokens] if tokens else []
        count += len(passage.words)
    names = "original", "word", "modern", "source", "doubtful", "candidates", "profile"
    return to_json(
        {
            "format": document.format,
            "usualOutput": formats.choose_writer(document, None, False),
            "outputs": list(_outputs(document)),
            "readings": [dict(zip(names, reading, strict=True)) for reading in readings],
            "sentences": sentences,
        }
    )


def _reading(normalized: Normalized, index: int) -> tuple[object, ...]:
    passage, chosen, last = normalized.passage, normalized.chosen[index], index
    while is_joined(normalized, last + 1):
        last += 1
    word = " ".join(passage.words[index : last + 1])
    original = passage.text[passage.starts[index] : passage.ends[last]] if passage.is_running_text else word
    candidates = tuple((each.text, round(math.exp(-each.cost), 2)) for each in normalized.candidates[index])
    return original, word, chosen.text, chosen.source, is_doubtful(normalized, index), candidates


def _outputs(document: Document) -> Iterator[tuple[str, str]]:
    for name, writer in formats.WRITERS.items():
        with suppress(CanonError):
            yield formats.choose_writer(document, name, False), writer.extension
