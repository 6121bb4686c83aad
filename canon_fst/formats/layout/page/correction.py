"""Corrections carried into every level of a PAGE file, so that the levels still agree."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from canon_fst.formats.flow import Span
from canon_fst.formats.layout.page.order import TEXT_REGIONS, nested_regions, parts_of
from canon_fst.formats.layout.page.outlines import joined_outline
from canon_fst.formats.layout.page.readings import fields, indexes_of, reading_markup, readings
from canon_fst.formats.layout.page.tags import moved_tags
from canon_fst.formats.layout.page.upgrade import schema_year
from canon_fst.formats.layout.sheet import SOFTWARE, STEP, release, share
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import removal, set_attribute
from canon_fst.formats.xml.tree import Element, append_child

if TYPE_CHECKING:
    from canon_fst.formats.layout.page.reader import Page

_FIRST_WITH_STEPS = 2018


def corrected(page: "Page", corrections: Corrections) -> Iterator[Splice]:
    named = {name for relation in page.relations for name in (relation.source, relation.target)}
    for element, span in page.spans.items():
        if element.name == "TextLine" and corrections.touching(span):
            yield from _text(page, element, span, corrections)
            for words in page.joined(element.elements("Word"), corrections):
                # A word that a relation names must stay.
                if len(words) > 1 and named.isdisjoint(word.get("id") for word in words[1:]):
                    yield from _merged(page, words, corrections)
                else:
                    for word in words:
                        yield from _text(page, word, page.spans[word], corrections)
                        yield from _glyphs(page, [word], corrections)
    for region in (each for outer in page.root.elements("Page") for each in nested_regions(outer)):
        inner = [page.spans[each] for each in (region, *nested_regions(region)) if each in page.spans]
        if region.name in TEXT_REGIONS and inner:
            yield from _text(page, region, (min(inner)[0], max(inner)[1]), corrections)


def _text(page: "Page", element: Element, span: Span, corrections: Corrections) -> Iterator[Splice]:
    if not corrections.touching(span):
        return
    found = readings(element)
    # Without indexes OCR-D takes the first for the main one, whatever its confidence.
    first = [] if indexes_of(found) else sorted(found, key=lambda each: each.start)[:1]
    for reading in dict.fromkeys([*found[:1], *first]):
        if not (held := fields(page.tree, reading)):
            continue
        field = held[0]
        results = corrections.results(field.text, span)
        if (new := "".join(results)) == field.text:
            continue
        yield from field.rewritten(results)
        for plain in held[1:]:
            if plain.text == _plain(field.text) != field.text:
                yield from plain.replaced(_plain(new))
            else:
                yield from corrections.applied(plain, span)
        if reading is found[0]:
            yield from set_attribute(page.tree, element, "custom", moved_tags(element, field.text, results))
            if element.name in ("Word", "Glyph"):
                yield from _confidence(page, found, corrections.confidence(span))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("\u0364", "\u0308"))


def _confidence(page: "Page", found: list[Element], confidence: float | None) -> Iterator[Splice]:
    if confidence is not None:
        if len(found) > 1 and not indexes_of(found):  # The main reading must stay the most confident.
            confidence = max(confidence, share(found[0].get("conf")) or 0)
        yield from set_attribute(page.tree, found[0], "conf", f"{confidence:.4f}")


def _glyphs(page: "Page", words: list[Element], corrections: Corrections) -> Iterator[Splice]:
    """Of words that become one box. Glyphs that cannot spell it, as with a space, lose their text."""
    span, last = (page.spans[words[0]][0], page.spans[words[-1]][1]), words[-1]
    glyphs = [glyph for word in words for glyph in parts_of(word)]
    if not glyphs or not corrections.touching(span):
        return
    new = corrections.corrected(span)
    is_split = new.count(" ") > sum(page.text[slice(*page.spans[word])].count(" ") for word in words)
    if is_split or not all(map(parts_of, words)):
        yield from (removal(page.tree, each) for glyph in glyphs for each in glyph.outermost("TextEquiv"))
        if not page.own_text(last) and not page.own_text(last.parent or last):
            position = _after(last, "Coords", "Glyph")
            yield Splice(position, position, reading_markup(last, new, {}))
            yield from (removal(page.tree, empty) for empty in last.elements("TextEquiv"))
        return
    for glyph, place in (placed for word in words for placed in page.glyphs(word)):
        yield from _text(page, glyph, place, corrections)
        for grapheme in filter(page.spans.__contains__, glyph.outermost("Grapheme", "GraphemeGroup")):
            yield from _text(page, grapheme, page.spans[grapheme], corrections)


def _merged(page: "Page", words: list[Element], corrections: Corrections) -> Iterator[Splice]:
    """One Word with the start tag of the first, the glyphs of all, and the rest of the last."""
    tree, last = page.tree, words[-1]
    span = page.spans[words[0]][0], page.spans[last][1]
    outlines = [coords.get("points") for word in words for coords in word.elements("Coords")]
    line = "".join(coords.get("points") for coords in (last.parent or last).elements("Coords"))
    for coords in words[0].elements("Coords"):
        yield from set_attribute(tree, coords, "points", joined_outline(outlines, line))
    for word, following in pairwise(words):
        yield Splice(_after(word, "Coords", "Glyph"), _after(following, "Coords"), "")
    yield from _glyphs(page, words, corrections)
    if page.own_text(last):
        found = readings(last)
        for field in fields(tree, found[0]):
            yield from field.replaced(corrections.corrected(span))
        yield from _confidence(page, found[:1], corrections.confidence(span))
        yield from (removal(tree, other) for other in last.elements("TextEquiv") if other is not found[0])


def _after(word: Element, *names: str) -> int:
    return max((child.end for child in word.elements(*names)), default=word.content_start)


def recorded_step(page: "Page") -> list[Splice]:
    """As a MetadataItem, or in the comments where the schema is too old for that."""
    for metadata in page.root.elements("Metadata"):
        prefix, children = metadata.prefix, metadata.elements()
        indent = page.tree.indent_of(children[-1]) if children else ""
        if schema_year(page.root) >= _FIRST_WITH_STEPS:
            item = (
                f'<{prefix}MetadataItem type="processingStep" name="recognition/post-correction" '
                f'value="{SOFTWARE}"><{prefix}Labels><{prefix}Label type="version" value="{release()}"/>'
                f"</{prefix}Labels></{prefix}MetadataItem>"
            )
            return [append_child(metadata, indent + item)]
        note = f"{STEP} by {SOFTWARE} {release()}"
        for comments in metadata.elements("Comments"):
            return [append_child(comments, "\n" * bool(page.tree.text_of(comments)) + note)]
        for change in metadata.elements("LastChange"):
            return [Splice(change.end, change.end, f"{indent}<{prefix}Comments>{note}</{prefix}Comments>")]
    return []
