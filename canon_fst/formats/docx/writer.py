"""The Word file again, with modern spelling in the text and all else as it was."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, count, starmap

from canon_fst.formats.docx.changes import by_stretch, changed_words
from canon_fst.formats.docx.reader import Docx, Stretch, properties
from canon_fst.formats.source import Document, Source, Splice, cut_up, spliced
from canon_fst.formats.xml.tree import Element, Tree, escape
from canon_fst.text.document import Normalized

AUTHOR = "canon-fst"
_ID = re.compile(r"""(\s[\w.-]+:id\s*=\s*["'])(\d{1,9})(?=["'])""")

_Rewrite = Callable[[Tree, Stretch, list[Splice]], Iterator[Splice]]


def write(results: Iterable[Normalized], document: Document) -> Iterator[bytes]:
    return _written(results, document.markup, _outright)


def write_tracked(results: Iterable[Normalized], document: Document) -> Iterator[bytes]:
    return _written(results, document.markup, _Tracker(document.markup).rewrite)


def _written(results: Iterable[Normalized], docx: Docx, rewrite: _Rewrite) -> Iterator[bytes]:
    edits, replaced = list(chain.from_iterable(map(changed_words, results))), {}
    for part, story in docx.stories.items():
        if changes := sorted(by_stretch(story, edits, story.flow.at), key=lambda each: each[0].element.start):
            # Made only when they are written, since tracked changes are many times as long as the text.
            splices = chain.from_iterable(starmap(partial(rewrite, story.tree), changes))
            replaced[part] = spliced(
                cut_up(story.tree.source.text), chain(story.tree.declaring_utf8(), splices)
            )
    return docx.package.repacked(replaced)


def _text(prefix: str, name: str, text: str) -> str:
    return f'<{prefix}{name} xml:space="preserve">{escape(text)}</{prefix}{name}>'


def _start_tag(tree: Tree, element: Element) -> str:
    return tree.source.text[element.start : element.content_start]


def _outright(_tree: Tree, stretch: Stretch, edits: list[Splice]) -> Iterator[Splice]:
    element, text = stretch.element, "".join(Source("", stretch.text).edited(edits))
    yield Splice(element.start, element.end, _text(element.prefix, "t", text))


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

    def rewrite(self, tree: Tree, stretch: Stretch, edits: list[Splice]) -> Iterator[Splice]:
        element, run = stretch.element, stretch.element.parent
        assert run and run.parent
        prefix, closing = run.prefix, f"</{run.prefix}r>"
        formatting = "".join(tree.source.text[each.start : each.end] for each in properties(run, "rPr"))

        def opening() -> str:
            return _start_tag(tree, run) + self._copy(formatting)

        def new_run(name: str, text: str) -> str:
            return opening() + _text(prefix, name, text) + closing if text else ""

        is_first = element.start == run.content_start + len(formatting)
        is_last = element.end == run.content_end
        at = run.end if is_last else element.end
        yield Splice(run.start, at, "") if is_first else Splice(element.start, at, closing)
        position = 0
        for start, end, new, _ in edits:
            markup = new_run("t", stretch.text[position:start])
            markup += self._revision(run, "del", new_run("delText", stretch.text[start:end]))
            if new:
                markup += self._beside(tree, run.parent, self._revision(run, "ins", new_run("t", new)))
            yield Splice(at, at, markup)
            position = end
        yield Splice(at, at, new_run("t", stretch.text[position:]) + ("" if is_last else opening()))

    def _beside(self, tree: Tree, around: Element, insertion: str) -> str:
        """An insertion does not stand inside another author's, so that one is interrupted."""
        if around.name not in ("ins", "moveTo"):
            return insertion
        return f"</{around.prefix}{around.name}>{insertion}{self._copy(_start_tag(tree, around))}"
