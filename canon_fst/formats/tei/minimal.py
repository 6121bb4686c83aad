"""A new TEI document, for input in another format."""

from collections import deque
from collections.abc import Iterable, Iterator

from canon_fst.formats.results import as_one
from canon_fst.formats.source import Document
from canon_fst.formats.spacing import gap_before, usual_gap
from canon_fst.formats.tei.record import record
from canon_fst.formats.xml.tree import attribute_text, escape
from canon_fst.io.files import LINE_END
from canon_fst.io.spool import Spool
from canon_fst.text.document import Normalized, Passage

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>{name}</title></titleStmt>
<publicationStmt><p>Unpublished</p></publicationStmt>
<sourceDesc><p>Converted by canon-fst from a file in {format} format</p></sourceDesc>
</fileDesc><encodingDesc>{record}</encodingDesc></teiHeader>
<text><body>
<p>"""
_LONGEST_GAP = 100_000


def new_document(results: Iterable[Normalized], document: Document, with_ids: bool) -> Iterator[str]:
    """The header names the profiles, which are known only at the end, so the text waits in a spool."""
    body, spool, profiles = _Body(document, with_ids), Spool(), dict[str, None]()
    if with_ids:  # `join` looks at the next token, whichever passage has it.
        results = list(results)
        profiles = dict.fromkeys(each.profile for each in results)
        results = [as_one(results, document.name)]
    for normalized in results:
        profiles[normalized.profile] = None
        spool.extend(body.markup(normalized))
    yield _HEAD.format(name=escape(document.name), format=document.format, record=record(profiles))
    yield from spool
    yield "</s>" * body.is_in_sentence + "</p>\n</body></text>\n</TEI>\n"


class _Body:
    """A sentence, and the gap between two words, may go on from one passage into the next."""

    def __init__(self, document: Document, with_ids: bool) -> None:
        self.is_in_sentence, self._with_ids = False, with_ids
        self._pages = deque(document.markup.page_breaks() if hasattr(document.markup, "page_breaks") else ())
        self._last_word: str | None = None
        self._gap = ""

    def markup(self, normalized: Normalized) -> Iterator[str]:
        passage = normalized.passage
        for number, (begin, end) in enumerate(passage.sentences(), 1):
            for index in range(begin, end):
                gap = gap_before(passage, index) if index else self._first_gap(passage)
                if self.is_in_sentence:
                    yield _with_line_breaks(gap)
                else:
                    yield "</p>\n<p>" if len(LINE_END.findall(gap)) > 1 else _with_line_breaks(gap)
                    yield f'<s xml:id="s{number:x}">' if self._with_ids else "<s>"
                    self.is_in_sentence = True
                yield self._word(normalized, index)
            if self.is_in_sentence and number <= len(passage.sentence_ends):
                yield "</s>"
                self.is_in_sentence = False
        if passage.words:
            self._last_word, self._gap = passage.words[-1], passage.text[passage.ends[-1] :]
        else:
            self._gap = (self._gap + passage.text)[:_LONGEST_GAP]

    def _first_gap(self, passage: Passage) -> str:
        if self._last_word is None:
            return ""
        if passage.is_running_text:
            return self._gap + passage.text[: passage.starts[0]]
        return usual_gap(self._last_word, passage.words[0])

    def _word(self, normalized: Normalized, index: int) -> str:
        passage, pages = normalized.passage, self._pages
        own = identity(normalized, index, index + 1, f"w{index + 1:x}") if self._with_ids else {}
        attributes = attribute_text(own | word_attributes(normalized, index, normalized.chosen[index].text))
        start, stop = passage.starts[index], passage.ends[index]
        markup = f"{_page_breaks(pages, passage.offset + start)}<w{attributes}>"
        while pages and (turn := pages[0][0] - passage.offset) < stop:
            markup += _with_line_breaks(passage.text[start:turn]) + _page_breaks(pages, pages[0][0])
            start = turn
        return f"{markup}{_with_line_breaks(passage.text[start:stop])}</w>"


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
