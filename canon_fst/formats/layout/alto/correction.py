"""Corrections carried into the strings of an ALTO file, with their glyphs, whole words and confidences."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

from canon_fst.formats.flow import Span
from canon_fst.formats.layout.sheet import SOFTWARE, STEP, number, release
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.corrections import Corrections
from canon_fst.formats.xml.fields import Field, removal, set_attribute
from canon_fst.formats.xml.tree import Element, append_child, attribute_text, escape

if TYPE_CHECKING:
    from canon_fst.formats.layout.alto.reader import Alto

# CC rates each character from 0, which is sure, to this.
MOST_DOUBT = 9
_FIRST_WITH_PROCESSING = 4


def doubts(string: Element) -> list[str]:
    """The digits of CC, if there is one for each character."""
    digits = "".join(string.get("CC").split())
    return list(digits) if len(digits) == len(string.get("CONTENT")) and digits.isdecimal() else []


def corrected(alto: "Alto", corrections: Corrections) -> Iterator[Splice]:
    wholes = {half: (alto.spans[pair[0]][0], alto.spans[pair[1]][1]) for pair in alto.halves for half in pair}
    changed = (string.parent for string, span in alto.spans.items() if corrections.touching(span))
    for line in filter(None, dict.fromkeys(changed)):
        for strings in alto.joined(line.elements("String"), corrections):
            parts = (part for string in strings for part in (string, *string.elements("Glyph")))
            is_bound = any(part.get("ID") in alto.order or part.get("SUBS_TYPE") for part in parts)
            if len(strings) > 1 and not is_bound:
                yield _merged(alto, strings, corrections)
            else:
                yield from (edit for string in strings for edit in _string(alto, string, corrections))
    for half, span in wholes.items():
        yield from corrections.applied(Field.of_attribute(alto.tree, half, "SUBS_CONTENT"), span)


def _string(alto: "Alto", string: Element, corrections: Corrections) -> Iterator[Splice]:
    tree, span = alto.tree, alto.spans[string]
    field = Field.of_attribute(tree, string, "CONTENT")
    results = corrections.results(field.text, span) if corrections.touching(span) else list(field.text)
    if field.text.strip():
        if "".join(results) == field.text:
            return
        yield from field.rewritten(results)
    elif (new := corrections.corrected(span)) == alto.text[slice(*span)]:
        return
    else:  # Only the glyphs held the text.
        yield Splice(*field.place(), escape(new).replace("'", "&apos;"))
    confidence = corrections.confidence(span)
    if confidence is not None:
        yield from set_attribute(tree, string, "WC", f"{confidence:.4f}")
    yield from set_attribute(tree, string, "CC", _new_doubts(string, results, confidence))
    glyphs = [(glyph, _glyph_text(place, corrections)) for glyph, place in alto.glyphs(string)]
    # A Glyph holds exactly one character.
    if all(len(new) == 1 for _, new in glyphs) and "".join(new for _, new in glyphs) == unicodedata.normalize(
        "NFC", corrections.corrected(span)
    ):
        for glyph, new in glyphs:
            if new != glyph.get("CONTENT"):
                yield from set_attribute(tree, glyph, "CONTENT", new)
                if confidence is not None:
                    yield from set_attribute(tree, glyph, "GC", f"{confidence:.4f}")
    else:
        yield from (removal(tree, glyph) for glyph, _ in glyphs)


def _glyph_text(span: Span | None, corrections: Corrections) -> str:
    return unicodedata.normalize("NFC", corrections.corrected(span)) if span else ""


def _new_doubts(string: Element, results: list[str], confidence: float | None) -> str:
    if not (old := doubts(string)):
        return string.get("CC")
    ours = None if confidence is None else str(round(MOST_DOUBT * (1 - confidence)))
    digits = (
        (doubt if result == sign else ours or doubt) * len(result)
        for sign, result, doubt in zip(string.get("CONTENT"), results, old, strict=False)
    )
    return (" " if " " in string.get("CC") else "").join("".join(digits))


def _merged(alto: "Alto", strings: list[Element], corrections: Corrections) -> Splice:
    """One String around all the boxes. Shapes, glyphs and alternatives were those of the parts."""
    first, span = strings[0], (alto.spans[strings[0]][0], alto.spans[strings[-1]][1])
    attributes = first.attributes | {"CONTENT": corrections.corrected(span)}
    attributes.pop("CC", None)
    if "WC" in attributes and (confidence := corrections.confidence(span)) is not None:
        attributes["WC"] = f"{confidence:.4f}"
    for position, size in (("HPOS", "WIDTH"), ("VPOS", "HEIGHT")):
        boxes = [(number(string.get(position)), number(string.get(size))) for string in strings]
        edges = [
            (start, start + length) for start, length in boxes if start is not None and length is not None
        ]
        if len(edges) == len(strings):
            start, end = min(start for start, _ in edges), max(end for _, end in edges)
            attributes |= {position: f"{start:.10g}", size: f"{end - start:.10g}"}
    return Splice(first.start, strings[-1].end, f"<{first.prefix}String{attribute_text(attributes)}/>")


def recorded_step(alto: "Alto") -> list[Splice]:
    tree, prefix = alto.tree, alto.root.prefix

    def element(name: str, content: str, attributes: str = "") -> str:
        return f"<{prefix}{name}{attributes}>{content}</{prefix}{name}>"

    software = element("softwareName", SOFTWARE) + element("softwareVersion", release())
    step = element("processingStepDescription", STEP) + element("processingSoftware", software)
    names = (f"{SOFTWARE}-{serial}" for serial in count(1))
    identity = f' ID="{next(name for name in names if name not in tree.source.text)}"'
    version = re.search(r"ns-v(\d)", alto.root.namespace)
    for description in alto.root.elements("Description"):
        parent, earlier = description, description.elements("OCRProcessing")
        if version and int(version[1]) >= _FIRST_WITH_PROCESSING:
            markup = element(
                "Processing", element("processingCategory", "contentModification") + step, identity
            )
        elif earlier:
            parent, markup = earlier[-1], element("postProcessingStep", step)
        else:
            markup = element("OCRProcessing", element("ocrProcessingStep", step), identity)
        return [append_child(parent, "".join(map(tree.indent_of, parent.elements()[-1:])) + markup)]
    return []
