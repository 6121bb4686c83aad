"""A text that a file holds in elements or in an attribute, to be read in parts and changed by the letter."""

import re
from collections.abc import Iterable, Iterator, Sequence

from canon_fst.formats.flow import Flow
from canon_fst.formats.source import Splice
from canon_fst.formats.xml.tree import REFERENCE, Element, Text, Tree, escape

_SIGN = re.compile(f"(?s){REFERENCE.pattern}|.")
_CDATA_SIGN = re.compile("(?s).")

# Start and end in the file, and the node if it is not an attribute's value.
_Run = tuple[int, int, Text | None]


class Field:
    __slots__ = ("_runs", "_tree", "text")

    def __init__(self, tree: Tree, runs: Iterable[_Run] = ()) -> None:
        self._tree, self._runs, self.text = tree, list(runs), ""
        for start, end, node in self._runs:
            raw = tree.source.text[start:end]
            self.text += (
                raw if "&" not in raw or (node and node.is_cdata) else REFERENCE.sub(tree.resolve, raw)
            )

    @classmethod
    def of_nodes(cls, tree: Tree, nodes: Iterable[Text]) -> "Field":
        return cls(tree, ((node.start, node.end, node) for node in nodes))

    @classmethod
    def of_attribute(cls, tree: Tree, element: Element, name: str) -> "Field":
        return cls(tree, [(*tree.attribute_span(element, name), None)])

    def add_to(self, flow: Flow, has_lines: bool = False) -> None:
        for start, end, node in self._runs:
            flow.add_raw(self._tree, (start, end), node, has_lines)

    def part(self, start: int, end: int) -> "Field":
        """By offsets into `text`. An entity belongs to the part in which it begins."""
        runs: list[_Run] = []
        for at, _, run in self._signs():
            if start <= at < end:
                is_continued = runs and runs[-1][1] == run[0]
                runs.append((runs.pop()[0], *run[1:]) if is_continued else run)
        return Field(self._tree, runs)

    def stripped(self) -> "Field":
        if self.text == self.text.strip():
            return self
        return self.part(len(self.text) - len(self.text.lstrip()), len(self.text.rstrip()))

    def place(self) -> tuple[int, int]:
        return self._runs[0][0], self._runs[-1][1]

    def rewritten(self, results: Sequence[str]) -> Iterator[Splice]:
        """`results` says what each character of `text` becomes. The others keep their bytes."""
        for at, old, (start, end, node) in self._signs():
            if (new := "".join(results[at : at + len(old)])) != old:
                if node is None:
                    new = escape(new).replace("'", "&apos;")
                elif not node.is_cdata:
                    new = escape(new).replace("&#10;", "\n")
                yield Splice(start, end, new)

    def replaced(self, text: str) -> Iterator[Splice]:
        return self.rewritten([text])

    def _signs(self) -> Iterator[tuple[int, str, _Run]]:
        """Each character or reference: its offset in `text`, its text and its place."""
        at = 0
        for start, end, node in self._runs:
            pattern = _CDATA_SIGN if node and node.is_cdata else _SIGN
            for found in pattern.finditer(self._tree.source.text, start, end):
                sign = self._tree.resolve(found) if found.lastindex else found[0]
                yield at, sign, (*found.span(), node)
                at += len(sign)


def set_attribute(tree: Tree, element: Element, name: str, value: str) -> Iterator[Splice]:
    """Only if the element has it."""
    if element.get(name) not in ("", value):
        start, end = tree.attribute_span(element, name)
        if start < end:
            yield Splice(start, end, escape(value).replace("'", "&apos;"))


def removal(tree: Tree, element: Element) -> Splice:
    return Splice(element.start - len(tree.indent_of(element)), element.end, "")
