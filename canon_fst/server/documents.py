"""Jobs on whole texts."""

import json

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory, encoded
from canon_fst.jobs.loop import Steps, write_document
from canon_fst.normalize.review.corrections import Corrections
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
    corrections: dict[int, str] | Corrections,
) -> tuple[str, bytes]:
    """The name of the output's format, and the output."""
    document = formats.read(file, reader, encoding)
    name = formats.choose_writer(document, writer, annotate)
    count, numbered = 0, {} if isinstance(corrections, Corrections) else corrections
    if isinstance(corrections, Corrections):
        marking = corrections.mark(document)
        if marking.note:  # The answer is the file itself, and has no room for a warning.
            raise CanonError(f"{marking.note}; load it on the page, and save it again")
        document.passages = iter(marking.passages)
        choices = choices._replace(profile=choices.profile or corrections.profile)

    def correct(normalized: Normalized) -> Normalized:
        nonlocal count
        for number in numbered.keys() & range(count, count + len(normalized.chosen)):
            normalized.chosen[number - count] = Candidate(numbered[number], 0.0, "exception")
            normalized.confidences[number - count] = 1.0
        count += len(normalized.chosen)
        return corrections.restore(normalized) if isinstance(corrections, Corrections) else normalized

    steps = Steps(service.pipeline(choices), correct, service.annotator if annotate else None)
    output = b"".join(map(encoded, write_document(document, name, steps.over(document))))
    if (last := max(numbered, default=-1)) >= count:
        raise CanonError(f"corrections: there is no token {last}, since the document has {count}")
    return name, output
