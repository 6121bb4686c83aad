"""One token a line in the first column, and an empty line after each sentence."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from canon_fst.errors import warn
from canon_fst.formats import limits
from canon_fst.formats.source import count_lines
from canon_fst.io.files import split_lines
from canon_fst.text.document import PASSAGE_TOKENS, Normalized, Passage, merge_short

_ROW = re.compile(r"\S+( \S+)?\t")
_QUOTED = re.compile(r'"((?:[^"]|"")+)"')
_LINES_TO_GUESS_FROM = 50
# A modern form, a lemma or a tag has one word or two, and `Case=Nom` is none.
_RUNNING_TEXT = re.compile(r"[^\W\d]\S* +(?:[^\s=]+ +)+?[^\W\d]")
# A title row or a rare remark does not make running text of a list.
_MOST_ROWS_WITH_TEXT = 0.02
_NUMBER_OR_SPEAKER = re.compile(r"[^\t\d]*+\d|[^\t]*\w[.:]\t")
_LONGEST_ROW = 300
# In characters. Long or empty rows end a passage before it has its number of tokens.
_LONGEST_PASSAGE = 2_000_000


def looks_like(opening: str) -> bool:
    """Verses and speeches have a tab in each line too, but their words stand after it."""
    if not all(map(_ROW.match, _sample(opening))):
        return False
    lines = [line for line in opening.splitlines() if line.strip()]
    lines = lines[:-1] if len(lines) > _LINES_TO_GUESS_FROM else lines  # The last may be cut off.
    with_text = sum(1 for line in lines if _has_text(line) or (" " in line and not _ROW.match(line)))
    labels = sum(1 for line in lines if _NUMBER_OR_SPEAKER.match(line))
    return len(lines) > 1 and with_text <= _MOST_ROWS_WITH_TEXT * len(lines) and 2 * labels <= len(lines)


def _has_text(cells: str) -> bool:
    return cells.count(" ") > 1 and _RUNNING_TEXT.search(cells[:_LONGEST_ROW]) is not None


def _sample(opening: str) -> list[str]:
    return [line for line in opening.splitlines()[:_LINES_TO_GUESS_FROM] if line.strip()]


def _export_separator(opening: str) -> str | None:
    """A spreadsheet's export has semicolons or commas in every row, or quotes every cell."""
    lines = [line for line in _sample(opening) if line.strip(" ;,")]
    if len(lines) < 2:
        return None
    if any("\t" in line for line in lines):
        return "\t" if all(_QUOTED.fullmatch(line.partition("\t")[0]) for line in lines) else None
    return next((sign for sign in ";," if all(sign in line for line in lines)), None)


def _exported_cell(line: str, separator: str) -> tuple[str, int]:
    """The first cell's value, and its length in the line."""
    if quoted := _QUOTED.match(line):
        return quoted[1].replace('""', '"'), quoted.end()
    cell = line.rstrip("\r\n").partition(separator)[0]
    return cell, len(cell)


def read(chunks: Iterable[str], name: str = "") -> Iterator[Passage]:
    token_count = length = cut_count = 0

    def stretch_of(sentence: Passage) -> int:
        nonlocal token_count, length, cut_count
        if token_count >= PASSAGE_TOKENS or length >= _LONGEST_PASSAGE:
            token_count, length, cut_count = 0, 0, cut_count + (length >= _LONGEST_PASSAGE)
        token_count, length = token_count + len(sentence.words), length + len(sentence.text)
        return cut_count

    stretches = groupby(_sentences(_in_short_rows(chunks, name), name), stretch_of)
    return chain.from_iterable(merge_short(sentences) for _, sentences in stretches)


def _in_short_rows(chunks: Iterable[str], name: str) -> Iterator[str]:
    line, length = 1, 0
    for chunk in chunks:
        line, last_end = line + count_lines(chunk), max(map(chunk.rfind, "\r\n"))
        length = length + len(chunk) if last_end < 0 else len(chunk) - last_end
        if length > limits.LONGEST_PART:
            raise limits.too_long(name, line, limits.LONGEST_PART, "a row")
        yield chunk


def _sentences(chunks: Iterable[str], name: str) -> Iterator[Passage]:
    sentence, lines, length, has_warned = Passage(), list[str](), 0, False
    chunks = iter(chunks)
    opening = next(chunks, "")
    separator = _export_separator(opening)
    for number, line in enumerate(split_lines(chain([opening], chunks)), 1):
        if separator:
            token, width = _exported_cell(line, separator)
            token = token.replace("\t", " ")  # It would start a new column in the output.
        else:
            width = len(token := line.rstrip("\r\n").partition("\t")[0])
        if " " in line and not has_warned and _has_text(line[width:]):
            has_warned = True
            warn(
                f"{name}:{number}: has text after the first column, and only that column is read; "
                "pass --from text to read everything"
            )
        is_token = token.strip() or line.strip(separator and separator + '" \t\r\n')
        if (
            (is_token and sentence.sentence_ends)
            or len(sentence.words) == PASSAGE_TOKENS
            or length >= _LONGEST_PASSAGE
        ):
            sentence.text = "".join(lines)
            yield sentence
            sentence, lines, length = Passage(offset=sentence.offset + length), [], 0
        if is_token:
            sentence.words.append(token)
            sentence.starts.append(length)
            sentence.ends.append(length + width)
        else:
            sentence.sentence_ends.append(len(sentence.words))
        lines.append(line)
        length += len(line)
    if lines:
        sentence.text = "".join(lines)
        yield sentence


def write(normalized: Normalized, _file: str = "") -> str:
    """Token, modern form, source, and perhaps lemma and tag. Token input comes back line for line."""
    passage = normalized.passage
    lines = [
        f"{word}\t{chosen.text}\t{chosen.source}\n"
        for word, chosen in zip(passage.words, normalized.chosen, strict=True)
    ]
    for index, (lemma, tag) in enumerate(normalized.annotations):
        lines[index] = f"{lines[index][:-1]}\t{lemma}\t{tag}\n"
    pieces = []
    for number, (begin, end) in enumerate(passage.sentences()):
        pieces += lines[begin:end]
        if number < len(passage.sentence_ends):
            pieces.append("\n")
    return "".join(pieces)
