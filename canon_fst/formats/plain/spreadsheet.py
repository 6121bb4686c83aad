"""CSV in which a spreadsheet takes every word for text."""

import csv
import io
import re

from canon_fst.text.document import Normalized

# The byte order mark tells Excel that this is UTF-8.
FRAME = ("\ufefffile,start,end,original,modern,source,flagged,confidence,ends_sentence,lemma,tag\r\n", "")

# Formulas, truth values, and numbers that would come back changed. Where the list separator
# is the semicolon, a cell may also begin after one.
_NEEDS_APOSTROPHE = re.compile(
    r"(?:^|(?<=;))(?=\s*[=+\-@＝＋－＠])|^(?=['\t\r]|(?:wahr|falsch|true|false)$|(?!(?:0|[1-9]\d{0,10})$)\d)",
    re.IGNORECASE,
)


def write(normalized: Normalized, file: str) -> str:
    output = io.StringIO()
    rows = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC)
    sentence_ends, file = set(normalized.passage.sentence_ends), _as_text(file)
    for index, (word, token) in enumerate(zip(normalized.passage.words, normalized.tokens(), strict=True)):
        annotation = normalized.annotations[index] if normalized.annotations else ("", "")
        forms = _as_text(word), _as_text(token.modern)
        marks = int(token.flagged), round(token.confidence, 3), int(index + 1 in sentence_ends)
        rows.writerow(
            [file, token.start, token.end, *forms, token.source, *marks, *map(_as_text, annotation)]
        )
    return output.getvalue()


def _as_text(cell: str) -> str:
    return _NEEDS_APOSTROPHE.sub("'", cell)
