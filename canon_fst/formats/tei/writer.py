"""Modern forms added to a TEI file, as <w norm> or as <choice>."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

import cython

from canon_fst.errors import warn
from canon_fst.formats.flow import Span
from canon_fst.formats.results import by_part
from canon_fst.formats.source import Document, Splice
from canon_fst.formats.spacing import is_joined, modern_between
from canon_fst.formats.tei.document import Tei
from canon_fst.formats.tei.editorial import OUR_ID
from canon_fst.formats.tei.elements import DTA_CHOICE
from canon_fst.formats.tei.fragments import IN_SENTENCE, IN_WORD, Fragment, Fragmenter
from canon_fst.formats.tei.minimal import identity, new_document, word_attributes
from canon_fst.formats.tei.reader import TeiPart
from canon_fst.formats.tei.record import record, record_place
from canon_fst.formats.xml.tree import Element, add_attributes, attribute_text, escape
from canon_fst.io.spool import Spool
from canon_fst.text.builder import TextBuilder
from canon_fst.text.document import Candidate, Normalized

_WORD_LEVEL, _SENTENCE_LEVEL = 1, 2
# Keeps the place of the record. No XML has this sign.
_RECORD = "\0"
_MOST_OPENINGS = 100_000

_Edits = Callable[[TeiPart, Normalized], list[Splice]]


def write_words(results: Iterable[Normalized], document: Document, with_ids: bool = False) -> Iterator[str]:
    """`with_ids` adds xml:id, join, prev and next, as in the DTA's linguistic TEI."""
    if not isinstance(document.markup, Tei):
        return new_document(results, document, with_ids)
    if not with_ids:
        _name_the_dta_style(document, "<w>")
        return _written(results, document, _Words(None).edits)
    results = list(results)  # The IDs of the whole file must be known.
    prefix = _free_prefix("".join(part.reader().tree.source.text for part in document.parts))
    return _written(results, document, _Words(prefix).edits)


def write_choices(results: Iterable[Normalized], document: Document, is_dta: bool = False) -> Iterator[str]:
    if not is_dta:
        _name_the_dta_style(document, "resp on <reg>")
    mark = f'{"corresp" if is_dta else "resp"}="#{OUR_ID}"'
    if not document.markup.has_header:
        mark = f'type="{OUR_ID}"'  # There is nothing to point to.
    return _written(results, document, partial(_choices, mark, DTA_CHOICE if is_dta else "choice"), is_dta)


write_dta = partial(write_choices, is_dta=True)


def _name_the_dta_style(document: Document, forbidden: str) -> None:
    if document.markup.is_dta:
        warn(f"{document.name}: the DTA base format has no {forbidden}; --to tei-dta stays valid in it")


def _written(
    results: Iterable[Normalized], document: Document, edits: _Edits, is_dta: bool = False
) -> Iterator[str]:
    """The header names the profiles, which are known only at the end, so the rest waits in a spool."""
    profiles: list[str] = []

    def noted() -> Iterator[Normalized]:
        for result in results:
            if result.profile not in profiles:
                profiles.append(result.profile)
            yield result

    spool, prefix = Spool(), ""
    for part, normalized in by_part(noted(), document.parts, document.name):
        own = edits(part, normalized)
        if part.part.is_first:
            place, prefix = record_place(part.tree, _RECORD)
            own += [*part.tree.declaring_utf8(), *place]
        spool.extend(part.part.pieces(own))
        del part, normalized, own  # The next part must not be read beside this one.
    for chunk in spool:
        yield chunk.replace(_RECORD, record(profiles, prefix, is_dta)) if _RECORD in chunk else chunk


class _Words:
    def __init__(self, id_prefix: str | None) -> None:
        self._id_prefix = id_prefix
        self._word_count = self._sentence_count = 0

    def edits(self, part: TeiPart, normalized: Normalized) -> list[Splice]:
        passage, edits = normalized.passage, list[Splice]()
        in_words, in_sentences = Fragmenter(part, IN_WORD, "w"), Fragmenter(part, IN_SENTENCE, "w")
        is_simple = self._id_prefix is None and not normalized.annotations
        runs = in_words.plain_runs() if is_simple else []
        run_starts = [run.start for run in runs]
        begin = index = 0
        for _, end in passage.sentences():
            while index < end:
                number = bisect_right(run_starts, passage.starts[index]) - 1
                stop = bisect_right(passage.ends, runs[number].end, index, end) if number >= 0 else index
                if stop > index and passage.protected.get(index) != "editorial":
                    is_sentence = (index, stop) == (begin, end) and runs[number].holds_sentences
                    edits.append(
                        _plain_words(part, normalized, index, stop, runs[number].prefix, is_sentence)
                    )
                    begin = end if is_sentence else begin
                else:
                    stop = _word_end(part, normalized, index, with_joins=False)
                    edits += self._word(part, normalized, index, stop, in_words)
                index = stop
            # One entity can hold the end of a sentence and the start of the next.
            if index == end and begin < end:
                edits += self._sentence(normalized, begin, end, in_sentences)
                begin = end
        self._word_count += len(passage.words)
        return edits

    def _word(
        self, part: TeiPart, normalized: Normalized, begin: int, end: int, in_words: Fragmenter
    ) -> Iterable[Splice]:
        passage = normalized.passage
        if passage.protected.get(begin) == "editorial":
            return ()
        span = passage.starts[begin], passage.ends[end - 1]
        attributes = word_attributes(normalized, begin, modern_between(normalized, *span))
        if self._id_prefix is not None:
            name = f"{self._id_prefix}w{self._word_count + begin + 1:x}"
            attributes = identity(normalized, begin, end, name) | attributes
        given = part.flow.pieces_in(span[0], span[0] + 1)[0].node
        if isinstance(given, Element) and given.name in ("w", "pc"):
            is_first_part = given.name == "w" and given.get("part") not in ("M", "F")
            return [add_attributes(given, attributes)] if is_first_part else ()
        fragments = in_words.fragments(*span)
        allowed = [fragment for fragment in fragments if in_words.holds(fragment.parent, "w")]
        if len(allowed) < len(fragments):
            attributes["part"] = "Y"  # TEI's sign for a piece whose place in the whole is not given.
        return _wrap(allowed, "w", attributes, _WORD_LEVEL)

    def _sentence(
        self, normalized: Normalized, begin: int, end: int, in_sentences: Fragmenter
    ) -> Iterable[Splice]:
        passage = normalized.passage
        self._sentence_count += 1
        if all(passage.protected.get(index) == "editorial" for index in range(begin, end)):
            return ()
        attributes = (
            {} if self._id_prefix is None else {"xml:id": f"{self._id_prefix}s{self._sentence_count:x}"}
        )
        fragments = [
            fragment
            for fragment in in_sentences.fragments(passage.starts[begin], passage.ends[end - 1])
            if in_sentences.holds_sentences(fragment.parent)
        ]
        return _wrap(fragments, "s", attributes, _SENTENCE_LEVEL)


def _plain_words(
    part: TeiPart, normalized: Normalized, begin: int, end: int, prefix: str, is_sentence: bool
) -> Splice:
    """One edit for tokens that need no fragments, as most do."""
    text: str = part.tree.source.text
    places: list[Span] = normalized.passage.places
    chosen: list[Candidate] = normalized.chosen
    closing, openings = f"</{prefix}w>", _openings(prefix)
    markup: TextBuilder = TextBuilder()
    markup.add(f"<{prefix}s>" if is_sentence else "")
    offset: cython.Py_ssize_t = part.flow.offset
    first: cython.Py_ssize_t = places[begin][0] - offset
    position: cython.Py_ssize_t = first
    start: cython.Py_ssize_t
    stop: cython.Py_ssize_t
    index: cython.Py_ssize_t
    for index in range(begin, end):
        start, stop = places[index]
        markup.add(text, position, start - offset)
        markup.add(openings[chosen[index].text])
        markup.add(text, start - offset, stop - offset)
        markup.add(closing)
        position = stop - offset
    markup.add(f"</{prefix}s>" if is_sentence else "")
    return Splice(first, position, markup.text(), 10 - _WORD_LEVEL)


class _Openings(dict[str, str]):
    """Start tags by modern form. A book repeats its words."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def __missing__(self, modern: str) -> str:
        if len(self) > _MOST_OPENINGS:
            self.clear()
        self[modern] = opening = f'<{self._prefix}w norm="{escape(modern)}">'
        return opening


_openings = lru_cache(4)(_Openings)


def _choices(mark: str, needed: str, part: TeiPart, normalized: Normalized) -> list[Splice]:
    passage, chosen, in_words = normalized.passage, normalized.chosen, Fragmenter(part, IN_WORD, needed)
    edits: list[Splice] = []
    end = 0
    for index, word in enumerate(passage.words):
        if index < end or chosen[index].text == word:
            continue
        begin = index
        while begin > end and (_shares_piece(part, normalized, begin) or is_joined(normalized, begin)):
            begin -= 1
        end = _word_end(part, normalized, index, with_joins=True)
        start, stop = passage.starts[begin], passage.ends[end - 1]
        modern = modern_between(normalized, start, stop)
        if modern in (passage.text[start:stop], " ".join(passage.words[begin:end])):
            continue
        fragments = in_words.fragments(start, stop)
        if any(
            each.is_inside("orig", "reg", "w") or not in_words.holds(each.parent, needed)
            for each in fragments
        ):
            continue
        if any(isinstance(each.first, Element) and each.first.name == "w" for each in fragments):
            continue
        for fragment in fragments:
            prefix = fragment.parent.prefix
            closing = f"</{prefix}orig><{prefix}reg {mark}>{escape(modern)}</{prefix}reg></{prefix}choice>"
            edits += fragment.wrap(f"<{prefix}choice><{prefix}orig>", closing, _WORD_LEVEL)
            modern = ""
    return edits


def _word_end(part: TeiPart, normalized: Normalized, index: int, with_joins: bool) -> int:
    """Where the tokens end that get one element with this one."""
    end = index + 1
    while _shares_piece(part, normalized, end) or (with_joins and is_joined(normalized, end)):
        end += 1
    return end


def _shares_piece(part: TeiPart, normalized: Normalized, index: int) -> bool:
    """With the token before it. No tag can part the tokens of one entity or one <g>."""
    passage = normalized.passage
    if not 0 < index < len(passage.words):
        return False
    piece = part.flow.pieces_in(passage.starts[index], passage.starts[index] + 1)[0]
    return not piece.is_literal and piece.at < passage.ends[index - 1]


def _free_prefix(text: str) -> str:
    """Keeps new IDs apart from those that the file has."""
    prefix = ""
    while re.search(f"""xml:id\\s*=\\s*["']{prefix}[ws][0-9a-f]""", text):
        prefix += "c"
    return prefix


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
