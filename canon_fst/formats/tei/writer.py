"""Modern forms added to a TEI file, as <w norm> or as <choice>."""

import re
from collections.abc import Iterator

from canon_fst.formats.source import Document, Splice
from canon_fst.formats.spacing import gap_before, is_joined, modern_between
from canon_fst.formats.tei.fragments import IN_SENTENCE, IN_WORD, Fragment, Fragmenter
from canon_fst.formats.tei.reader import ADDED_BY_US, Tei
from canon_fst.formats.xml.tree import Element, add_attributes, attribute_text, escape
from canon_fst.io.files import LINE_END
from canon_fst.text.document import Normalized

_WORD_LEVEL, _SENTENCE_LEVEL = 1, 2
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>{name}</title></titleStmt>
<publicationStmt><p>Unpublished</p></publicationStmt>
<sourceDesc><p>Converted by canon-fst from a file in {format} format</p></sourceDesc>
</fileDesc></teiHeader>
<text><body>
<p>"""


def write_words(normalized: Normalized, document: Document, with_ids: bool = False) -> Iterator[str]:
    """`with_ids` adds xml:id, join, prev and next, as in the DTA's linguistic TEI."""
    if not isinstance(tei := document.markup, Tei):
        return _new_document(normalized, document, with_ids)
    prefix = _free_prefix(tei.tree.source.text) if with_ids else ""
    passage, edits = normalized.passage, []
    in_words, in_sentences = Fragmenter(tei, IN_WORD), Fragmenter(tei, IN_SENTENCE)
    word_ends = set()
    for begin, end in _words(tei, normalized, with_joins=False):
        word_ends.add(end)
        span = passage.starts[begin], passage.ends[end - 1]
        attributes = _attributes(normalized, begin, modern_between(normalized, *span))
        if with_ids:
            attributes = _identity(normalized, begin, end, prefix) | attributes
        if given := _given_word(tei, span[0]):
            edits += [add_attributes(given, attributes)] if given.name == "w" else []
        else:
            edits += _wrap(in_words.fragments(*span), "w", attributes, _WORD_LEVEL)
    begin = 0
    for number, end in enumerate(filter(word_ends.__contains__, passage.sentence_ends), 1):
        attributes = {"xml:id": f"{prefix}s{number:x}"} if with_ids else {}
        fragments = in_sentences.fragments(passage.starts[begin], passage.ends[end - 1])
        edits += _wrap(
            [each for each in fragments if not _is_inside(each, "s", "w")], "s", attributes, _SENTENCE_LEVEL
        )
        begin = end
    return tei.tree.edited(edits)


def write_choices(normalized: Normalized, document: Document) -> Iterator[str]:
    tei: Tei = document.markup
    passage, in_words = normalized.passage, Fragmenter(tei, IN_WORD)
    edits: list[Splice] = []
    for begin, end in _words(tei, normalized, with_joins=True):
        start, stop = passage.starts[begin], passage.ends[end - 1]
        modern = modern_between(normalized, start, stop)
        if modern in (passage.text[start:stop], " ".join(passage.words[begin:end])):
            continue
        fragments = in_words.fragments(start, stop)
        if any(_is_inside(fragment, "orig", "reg", "w") for fragment in fragments):
            continue
        for fragment in fragments:
            prefix = fragment.parent.prefix
            reg = f'<{prefix}reg resp="{ADDED_BY_US}">{escape(modern)}</{prefix}reg>'
            closing = f"</{prefix}orig>{reg}</{prefix}choice>"
            edits += fragment.wrap(f"<{prefix}choice><{prefix}orig>", closing, _WORD_LEVEL)
            modern = ""
    return tei.tree.edited(edits)


def _attributes(normalized: Normalized, index: int, modern: str) -> dict[str, str]:
    lemma, tag = normalized.annotations[index] if normalized.annotations else ("", "")
    return {"norm": modern, "lemma": lemma, "pos": tag} if tag else {"norm": modern}


def _free_prefix(text: str) -> str:
    """Keeps new IDs apart from those that the file has."""
    prefix = ""
    while re.search(f"""xml:id\\s*=\\s*["']{prefix}[ws][0-9a-f]""", text):
        prefix += "c"
    return prefix


def _identity(normalized: Normalized, begin: int, end: int, prefix: str = "") -> dict[str, str]:
    passage = normalized.passage
    left, right = (0 < at < len(passage.words) and not gap_before(passage, at) for at in (begin, end))
    join = {"join": "both" if left and right else "left" if left else "right"} if left or right else {}
    return {"xml:id": f"{prefix}w{begin + 1:x}", **join}


def _new_document(normalized: Normalized, document: Document, with_ids: bool) -> Iterator[str]:
    passage = normalized.passage
    yield _HEAD.format(name=escape(document.name), format=document.format)
    for number, (begin, end) in enumerate(passage.sentences(), 1):
        opening = f'<s xml:id="s{number:x}">' if with_ids else "<s>"
        for index in range(begin, end):
            gap = gap_before(passage, index) if index else ""
            if index == begin:
                yield "</p>\n<p>" if len(LINE_END.findall(gap)) > 1 else _with_line_breaks(gap)
            yield opening if index == begin else _with_line_breaks(gap)
            identity = _identity(normalized, index, index + 1) if with_ids else {}
            attributes = attribute_text(
                identity | _attributes(normalized, index, normalized.chosen[index].text)
            )
            original = passage.text[passage.starts[index] : passage.ends[index]]
            yield f"<w{attributes}>{_with_line_breaks(original)}</w>"
        yield "</s>" if begin < end else ""
    yield "</p>\n</body></text>\n</TEI>\n"


def _with_line_breaks(text: str) -> str:
    return "<lb/>\n".join(map(escape, LINE_END.split(text.replace("\f", " "))))


def _words(tei: Tei, normalized: Normalized, with_joins: bool) -> Iterator[tuple[int, int]]:
    """Ranges of tokens that get one element. No tag can part the tokens of one entity or one <g>."""
    passage, begin = normalized.passage, 0
    for end in range(1, len(passage.words)):
        touches = passage.places[end][0] < passage.places[end - 1][1]
        shares_piece = (
            touches and len(tei.flow.pieces_in(passage.ends[end - 1] - 1, passage.starts[end] + 1)) == 1
        )
        if not shares_piece and not (with_joins and is_joined(normalized, end)):
            yield begin, end
            begin = end
    if passage.words:
        yield begin, len(passage.words)


def _given_word(tei: Tei, start: int) -> Element | None:
    node = tei.flow.pieces_in(start, start + 1)[0].node
    return node if isinstance(node, Element) and node.name in ("w", "pc") else None


def _is_inside(fragment: Fragment, *names: str) -> bool:
    return any(element.name in names for element in fragment.parent.lineage())


def _wrap(fragments: list[Fragment], name: str, attributes: dict[str, str], level: int) -> Iterator[Splice]:
    """The first fragment carries the attributes."""
    for number, fragment in enumerate(fragments):
        own = attributes if number == 0 else {}
        if len(fragments) > 1:
            own = own | {"part": "I" if number == 0 else "F" if number == len(fragments) - 1 else "M"}
            if first := attributes.get("xml:id"):
                own |= _links(first, number, len(fragments))
        tag = fragment.parent.prefix + name
        yield from fragment.wrap(f"<{tag}{attribute_text(own)}>", f"</{tag}>", level)


def _links(first: str, number: int, count: int) -> dict[str, str]:
    links = (("xml:id", "", number), ("prev", "#", number - 1), ("next", "#", number + 1))
    return {name: sign + (f"{first}_{at}" if at else first) for name, sign, at in links if 0 <= at < count}
