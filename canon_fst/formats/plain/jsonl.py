"""JSON Lines: one object for each token, with offsets, candidates and costs.

An encoder would take three times as long as normalizing, so the lines are put together from pieces.
"""

from functools import lru_cache
from json.encoder import encode_basestring as quoted

import cython

from canon_fst.text.builder import TextBuilder
from canon_fst.text.document import Candidate, Normalized

_THOUSANDTHS = [repr(number / 1000) for number in range(1001)]
_LONGEST_CACHED = 40


def write(normalized: Normalized, file: str) -> str:
    passage = normalized.passage
    text: str = passage.text
    starts: list[int] = passage.starts
    ends: list[int] = passage.ends
    places: list[tuple[int, int]] = passage.places
    chosen: list[Candidate] = normalized.chosen
    confidences: list[float] = normalized.confidences
    candidates: list[tuple[Candidate, ...]] = normalized.candidates
    annotations, sentence_ends = normalized.annotations, set(passage.sentence_ends)
    opening = f'{{"file": {quoted(file)}, "start": '
    profile = f', "profile": {quoted(normalized.profile)}, "ends_sentence": '
    goes_on, stops = profile + "false", profile + "true"
    lines: TextBuilder = TextBuilder()
    offset: cython.Py_ssize_t = passage.offset
    index: cython.Py_ssize_t
    for index in range(len(starts)):
        start: cython.Py_ssize_t = starts[index]
        end: cython.Py_ssize_t = ends[index]
        confidence: float = confidences[index]
        thousandths: cython.int = cython.cast(cython.int, 1000 * confidence + 0.5)
        fields = _cached_fields if end - start <= _LONGEST_CACHED else _fields
        before, after = fields(text[start:end], chosen[index], candidates[index])
        start, end = places[index] if places else (offset + start, offset + end)
        lines.add(opening)
        lines.add_number(start)
        lines.add(', "end": ')
        lines.add_number(end)
        lines.add(before)
        lines.add(_THOUSANDTHS[thousandths])
        lines.add(stops if index + 1 in sentence_ends else goes_on)
        lines.add(after)
        if annotations:
            lemma, tag = annotations[index]
            lines.add(f', "lemma": {quoted(lemma)}, "tag": {quoted(tag)}')
        lines.add("}\n")
    return lines.text()


def _fields(original: str, chosen: Candidate, candidates: tuple[Candidate, ...]) -> tuple[str, str]:
    """What is the same wherever a word stands: the fields before its confidence, and those after it."""
    is_flagged = "true" if chosen.source == "unknown" else "false"
    listed = [
        f'{{"text": {quoted(text)}, "cost": {round(cost, 3) + 0.0}, "source": {quoted(source)}}}'
        for text, cost, source in candidates
    ]
    return (
        f', "original": {quoted(original)}, "modern": {quoted(chosen.text)}, '
        f'"source": {quoted(chosen.source)}, "flagged": {is_flagged}, "confidence": ',
        f', "candidates": [{", ".join(listed)}]',
    )


_cached_fields = lru_cache(30_000)(_fields)
