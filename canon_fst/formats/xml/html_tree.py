"""HTML that need not be well-formed, as the same tree as XML."""

import re
from html.parser import HTMLParser

from canon_fst.formats.source import Source
from canon_fst.formats.xml.tree import Element, Tree

_VOID = frozenset(["area", "base", "br", "col", "hr", "img", "input", "link", "meta", "wbr"])


def parse_html(source: Source) -> Tree:
    parser = _Parser(source)
    try:
        parser.feed(source.text)
        parser.close()
    except AssertionError as error:  # How html.parser refuses a broken declaration.
        raise source.error(parser.position(), f"malformed HTML: {error}") from None
    parser.end_text()
    return parser.tree


class _Parser(HTMLParser):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.tree = Tree(source)
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", source.text))]
        self._text_start: int | None = None

    def position(self) -> int:
        line, column = self.getpos()
        return self._line_starts[line - 1] + column

    def end_text(self) -> int:
        position = self.position()
        if self._text_start is not None:
            self.tree.add_text(self._text_start, position)
        self._text_start = None
        return position

    def handle_data(self, data: str) -> None:
        if self._text_start is None:
            self._text_start = self.position()

    def handle_comment(self, data: str) -> None:
        self.end_text()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("p", "div") and self.tree.current.name == "p":
            self.handle_endtag("p")
        start = self.end_text()
        end = start + len(self.get_starttag_text() or "")
        self.tree.open(Element(tag, {name: value or "" for name, value in attrs}, start, end))
        if tag in _VOID:
            self.tree.close(end, end)

    def handle_endtag(self, tag: str) -> None:
        position = self.end_text()
        names = [element.name for element in self.tree.current.lineage()]
        for _ in range(names.index(tag) + 1 if tag in names else 0):
            self.tree.close(position, position)
