"""The Word file again, with modern spelling in the text and all else as it was."""

import re
from collections.abc import Callable, Iterator
from itertools import count

from canon_fst.formats.docx.changes import by_stretch, changed_words
from canon_fst.formats.docx.reader import Docx, Stretch, properties
from canon_fst.formats.source import Document, Source, Splice
from canon_fst.formats.xml.tree import Element, Tree, escape
from canon_fst.text.document import Normalized

AUTHOR = "canon-fst"
_ID = re.compile(r"""(\s[\w.-]+:id\s*=\s*["'])(\d{1,9})(?=["'])""")

_Rewrite = Callable[[Tree, Stretch, list[Splice]], Splice]


def write(normalized: Normalized, document: Document) -> Iterator[bytes]:
    yield _written(normalized, document.markup, _outright)


def write_tracked(normalized: Normalized, document: Document) -> Iterator[bytes]:
    yield _written(normalized, document.markup, _Tracker(document.markup).rewrite)


def _written(normalized: Normalized, docx: Docx, rewrite: _Rewrite) -> bytes:
    edits, replaced = list(changed_words(normalized)), {}
    for part, story in docx.stories.items():
        changes = by_stretch(story, edits, story.flow.at)
        if splices := [rewrite(story.tree, stretch, own) for stretch, own in changes]:
            replaced[part] = "".join(story.tree.edited(splices)).encode(errors="replace")
    return docx.package.repacked(replaced)


def _text(prefix: str, name: str, text: str) -> str:
    return f'<{prefix}{name} xml:space="preserve">{escape(text)}</{prefix}{name}>'


def _start_tag(tree: Tree, element: Element) -> str:
    return tree.source.text[element.start : element.content_start]


def _outright(_tree: Tree, stretch: Stretch, edits: list[Splice]) -> Splice:
    element, text = stretch.element, "".join(Source("", stretch.text).edited(edits))
    return Splice(element.start, element.end, _text(element.prefix, "t", text))


class _Tracker:
    """Cuts a run around each change, and gives every piece the run's formatting."""

    def __init__(self, docx: Docx) -> None:
        texts = (story.tree.source.text for story in docx.stories.values())
        self._ids = count(
            1 + max((int(found[2]) for text in texts for found in _ID.finditer(text)), default=0)
        )

    def _copy(self, markup: str) -> str:
        """No two tracked changes may share a number."""
        return _ID.sub(lambda found: f"{found[1]}{next(self._ids)}", markup)

    def _revision(self, run: Element, name: str, content: str) -> str:
        declared = "" if run.prefix else f' xmlns:w="{run.namespace}"'
        own = run.prefix or "w:"
        attributes = f'{declared} {own}id="{next(self._ids)}" {own}author="{AUTHOR}"'
        return f"<{run.prefix}{name}{attributes}>{content}</{run.prefix}{name}>"

    def rewrite(self, tree: Tree, stretch: Stretch, edits: list[Splice]) -> Splice:
        element, run = stretch.element, stretch.element.parent
        assert run and run.parent
        prefix, closing = run.prefix, f"</{run.prefix}r>"
        formatting = "".join(tree.source.text[each.start : each.end] for each in properties(run, "rPr"))

        def opening() -> str:
            return _start_tag(tree, run) + self._copy(formatting)

        def new_run(name: str, text: str) -> str:
            return opening() + _text(prefix, name, text) + closing if text else ""

        pieces, position = [], 0
        for start, end, new, _ in edits:
            pieces.append(new_run("t", stretch.text[position:start]))
            pieces.append(self._revision(run, "del", new_run("delText", stretch.text[start:end])))
            if new:
                pieces.append(self._beside(tree, run.parent, self._revision(run, "ins", new_run("t", new))))
            position = end
        pieces.append(new_run("t", stretch.text[position:]))
        is_first = element.start == run.content_start + len(formatting)
        start, before = (run.start, "") if is_first else (element.start, closing)
        end, after = (run.end, "") if element.end == run.content_end else (element.end, opening())
        return Splice(start, end, before + "".join(pieces) + after)

    def _beside(self, tree: Tree, around: Element, insertion: str) -> str:
        """An insertion does not stand inside another author's, so that one is interrupted."""
        if around.name not in ("ins", "moveTo"):
            return insertion
        return f"</{around.prefix}{around.name}>{insertion}{self._copy(_start_tag(tree, around))}"
