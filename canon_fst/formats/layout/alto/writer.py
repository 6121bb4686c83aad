"""The modern form as an ALTERNATIVE of each String."""

from collections.abc import Callable, Iterable, Iterator

from canon_fst.formats.flow import Span
from canon_fst.formats.layout.alto.reader import PURPOSE, Alto
from canon_fst.formats.layout.volume import write_sheets
from canon_fst.formats.source import Document, Splice
from canon_fst.formats.xml.tree import append_child, escape
from canon_fst.text.document import Normalized


def write(results: Iterable[Normalized], document: Document) -> Iterator[str]:
    return write_sheets(results, document, modernized)


def modernized(alto: Alto, modern: Callable[[Span], str]) -> Iterator[str]:
    edits = []
    for string, span in alto.spans.items():
        if any(other.get("PURPOSE") == PURPOSE for other in string.elements("ALTERNATIVE")):
            continue
        tag = string.prefix + "ALTERNATIVE"
        markup = f'<{tag} PURPOSE="{PURPOSE}">{escape(modern(span))}</{tag}>'
        # The schema wants alternatives before glyphs.
        glyphs = string.elements("Glyph")
        edits.append(
            Splice(glyphs[0].start, glyphs[0].start, markup) if glyphs else append_child(string, markup)
        )
    return alto.tree.edited(edits)
