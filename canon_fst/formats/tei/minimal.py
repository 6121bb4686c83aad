"""A new TEI document, for input in another format."""

from collections import deque
from collections.abc import Iterator

from canon_fst.formats.source import Document
from canon_fst.formats.spacing import gap_before
from canon_fst.formats.tei.record import record
from canon_fst.formats.xml.tree import attribute_text, escape
from canon_fst.io.files import LINE_END
from canon_fst.text.document import Normalized

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>{name}</title></titleStmt>
<publicationStmt><p>Unpublished</p></publicationStmt>
<sourceDesc><p>Converted by canon-fst from a file in {format} format</p></sourceDesc>
</fileDesc><encodingDesc>{record}</encodingDesc></teiHeader>
<text><body>
<p>"""


def new_document(
    normalized: Normalized, document: Document, profiles: list[str], with_ids: bool
) -> Iterator[str]:
    passage = normalized.passage
    yield _HEAD.format(name=escape(document.name), format=document.format, record=record(profiles))
    pages = deque(document.markup.page_breaks() if hasattr(document.markup, "page_breaks") else ())
    for number, (begin, end) in enumerate(passage.sentences(), 1):
        opening = f'<s xml:id="s{number:x}">' if with_ids else "<s>"
        for index in range(begin, end):
            gap = gap_before(passage, index) if index else ""
            if index == begin:
                yield "</p>\n<p>" if len(LINE_END.findall(gap)) > 1 else _with_line_breaks(gap)
            yield opening if index == begin else _with_line_breaks(gap)
            yield _page_breaks(pages, passage.starts[index])
            own = identity(normalized, index, index + 1, f"w{index + 1:x}") if with_ids else {}
            attributes = attribute_text(
                own | word_attributes(normalized, index, normalized.chosen[index].text)
            )
            start, stop = passage.starts[index], passage.ends[index]
            yield f"<w{attributes}>"
            while pages and (turn := pages[0][0]) < stop:
                yield _with_line_breaks(passage.text[start:turn]) + _page_breaks(pages, turn)
                start = turn
            yield f"{_with_line_breaks(passage.text[start:stop])}</w>"
        yield "</s>" if begin < end else ""
    yield "</p>\n</body></text>\n</TEI>\n"


def _page_breaks(pages: deque[tuple[int, str]], position: int) -> str:
    """Takes the pages of a book that begin up to here."""
    markup = ""
    while pages and pages[0][0] <= position:
        markup += f'<pb n="{escape(pages.popleft()[1])}"/>'
    return markup


def word_attributes(normalized: Normalized, index: int, modern: str) -> dict[str, str]:
    lemma, tag = normalized.annotations[index] if normalized.annotations else ("", "")
    return {"norm": modern, "lemma": lemma, "pos": tag} if tag else {"norm": modern}


def identity(normalized: Normalized, begin: int, end: int, name: str) -> dict[str, str]:
    passage = normalized.passage
    left, right = (0 < at < len(passage.words) and not gap_before(passage, at) for at in (begin, end))
    join = {"join": "both" if left and right else "left" if left else "right"} if left or right else {}
    return {"xml:id": name, **join}


def _with_line_breaks(text: str) -> str:
    return "<lb/>\n".join(map(escape, LINE_END.split(text.replace("\f", " "))))
