"""Reading text."""

import re

import cython

from canon_fst.formats.spacing import modern_pieces
from canon_fst.io.files import LINE_END
from canon_fst.text.builder import TextBuilder
from canon_fst.text.document import Normalized

_NEXT_SPACE = re.compile(r"[ \t]*[\r\n]|[ \t]+")


def write(normalized: Normalized, _file: str = "") -> str:
    return _in_place(normalized) if normalized.passage.is_running_text else _from_tokens(normalized)


def _in_place(normalized: Normalized) -> str:
    """What is between tokens stays. A line break inside a mended or joined word moves to the next space."""
    text: str = normalized.passage.text
    words: list[str] = normalized.passage.words
    starts: list[int] = normalized.passage.starts
    ends: list[int] = normalized.passage.ends
    moderns: list[str] = normalized.forms()
    written: TextBuilder = TextBuilder()
    line_end: str = ""
    word: str
    index: cython.Py_ssize_t
    position: cython.Py_ssize_t = 0
    for index, word in enumerate(words):
        start: cython.Py_ssize_t = starts[index]
        end: cython.Py_ssize_t = ends[index]
        modern: str = moderns[index]
        if modern is not word and not modern:
            kept = text[position:start].rstrip()
            line_end = found[0] if (found := LINE_END.search(text, position + len(kept), end)) else line_end
            written.add(kept)
            position = end
            continue
        if line_end and (space := _NEXT_SPACE.search(text, position, start)):
            if not space[0].endswith(("\r", "\n")):
                written.add(text[position : space.start()] + line_end)
                position = space.end()
            line_end = ""
        if end - start != len(word):
            line_end = found[0] if (found := LINE_END.search(text, start, end)) else line_end
        elif modern == word and not line_end:
            continue
        written.add(text, position, start)
        written.add(modern)
        position = end
    written.add(text, position)
    return written.text()


def _from_tokens(normalized: Normalized) -> str:
    """Input that has no spacing of its own becomes a sentence a line."""
    lines = []
    for begin, end in normalized.passage.sentences():
        if begin < end:
            lines.append("".join(gap + form for _, gap, form in modern_pieces(normalized, begin, end)) + "\n")
    return "".join(lines)
