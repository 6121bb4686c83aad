"""Results as text."""

import dataclasses
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from canon_fst.search.results import Line, Spelling
from canon_fst.search.terms import fold

_SYNONYM_SYNTAX = re.compile(r"[\\,=#]")
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f]")


def json_lines(rows: Iterable[Line | Spelling], **more: str) -> Iterator[str]:
    for row in rows:
        yield json.dumps(more | dataclasses.asdict(row), ensure_ascii=False) + "\n"


def _table_row(*cells: object) -> str:
    return "\t".join("" if cell is None else _SPACES.sub(" ", str(cell)) for cell in cells) + "\n"


def line_table(lines: Iterable[Line]) -> Iterator[str]:
    return (_table_row(*dataclasses.astuple(line)) for line in lines)


def spelling_table(spellings: Iterable[Spelling]) -> Iterator[str]:
    return (_table_row(spelling.text, spelling.modern, spelling.count) for spelling in spellings)


def _width(text: str) -> int:
    return sum(not unicodedata.combining(sign) for sign in text)


def concordance(lines: Sequence[Line]) -> Iterator[str]:
    """The matches stand in one column."""
    places = [
        f"{_SPACES.sub(' ', line.file)}{f' p. {line.page}' if line.page else ''} {line.start}-{line.end}"
        for line in lines
    ]
    widths = [_width(place + line.left) for place, line in zip(places, lines, strict=True)]
    widest = max(widths, default=0)
    for place, line, width in zip(places, lines, widths, strict=True):
        yield f"{place}  {' ' * (widest - width)}{line.left}[{line.match}]{line.right}\n"


def _is_word_to_lucene(form: str) -> bool:
    """Its tokenizer drops private-use and very new letters, and one form left empty fails the whole file."""
    return any(unicodedata.ucd_3_2_0.category(sign) in ("Lu", "Ll", "Lt", "Lo", "Nd") for sign in form)


def synonym_rule(word: str, spellings: Iterable[Spelling]) -> Iterator[str]:
    """One way only: a search for `wieder` finds `wider`, but not the other way round."""
    forms = dict.fromkeys(" ".join(fold(text).split()) for text in (word, *(each.text for each in spellings)))
    escaped = [_SYNONYM_SYNTAX.sub(r"\\\g<0>", form) for form in forms if _is_word_to_lucene(form)]
    if len(escaped) > 1 and _is_word_to_lucene(word):
        yield f"{escaped[0]} => {', '.join(escaped)}\n"
